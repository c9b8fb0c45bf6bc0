"use strict";

/** The gene search, and the page of a gene: #gene=NAME. It needs `report --genes`. */
const GeneView = {
  levels: ["Deep deletion", "Loss", "Neutral", "Gain", "Amplification"],

  /** The box above every page. */
  search(sample) {
    if (!Store.cohort.genes) return "";
    const box = element("input", { type: "search", placeholder: "Find a gene", ariaLabel: "Find a gene" });
    function go(event) {
      event.preventDefault();
      const gene = box.value.trim();
      if (gene) location.hash = addressOf(sample === null ? { gene } : { gene, first: sample });
    }
    return element("form", { id: "gene-search", onsubmit: go }, box);
  },

  /** Shows every place of a name, or else the names that hold it. The sample `first` leads each table. */
  async show(view, name, first) {
    const genes = (Store.cohort.genes ?? []).map(([name, chromosome, start, end], number) =>
      ({ number, name, chromosome, start, end, key: name.toLowerCase() }));
    if (genes.length === 0) throw new Error("This report has no genes. Make it again with --genes FILE.");
    const found = genes.filter(gene => gene.key === name.toLowerCase());
    if (found.length === 0) {
      const like = [...new Set(genes.filter(gene => gene.key.includes(name.toLowerCase())).map(gene => gene.name))];
      view.append(
        element("h1", {}, `No gene is named “${name}”`),
        like.length === 0 ? "" : element("p", { id: "like" }, "Names that hold it: ",
          like.sort().slice(0, 100).map(gene => [link(first === null ? { gene } : { gene, first }, gene), " "])));
      return;
    }

    view.append(element("h1", {}, found[0].name));
    for (const gene of found.slice(0, 20)) {
      const rows = await GeneView.read(gene);
      rows.sort((a, b) => (b.name === first) - (a.name === first));
      view.append(GeneView.section(gene, rows));
    }
  },

  /** A row for each sample that has a result at the gene. */
  async read(gene) {
    const { geneBlock, samples } = Store.cohort;
    const entries = [];
    Store.geneBlock = changes => entries.push(changes.findLast(([first]) => first <= gene.number % geneBlock));
    const src = `report-data/genes-${Math.floor(gene.number / geneBlock)}.js`;
    await Store.run(src);
    if (entries.length !== samples.length) throw new Error(`${src} is missing. Copy the whole report folder again.`);
    return entries.flatMap(([, ratio, level, broken, total, minor, probability, subclonal, loh], number) =>
      ratio === undefined ? []
        : [{ number, name: samples[number].name, ratio, level, broken, total, minor, probability, subclonal, loh }]);
  },

  section(gene, rows) {
    const margin = Math.max(5 * (gene.end - gene.start), Math.round(Store.cohort.length / 1000));
    const place = { chromosome: gene.chromosome, from: Math.max(1, gene.start - margin), to: gene.end + margin };
    const counts = GeneView.levels.map((level, i) => [level, Format.whole(rows.filter(r => r.level === i - 2).length)]);
    const copies = !Store.cohort.tumours ? [] : [
      { title: "Total", value: row => row.total, show: (n, row) => row.subclonal ? "Subclonal" : Format.real(n) },
      numberColumn("Minor", "minor", Format.real),
      numberColumn("Probability", "probability", Format.probability, "Of the total and the minor copy number"),
      numberColumn("LOH", "loh", loh => loh === null ? "–" : loh ? "Yes" : "No"),
      Tumour.columns()[0],
    ];
    return element("section", { className: "gene" },
      note(`${Format.chromosome(gene.chromosome)}, ${Format.span(gene.start, gene.end)}. `,
        rows.length > 0 ? "Click a sample to see its points around the gene." : "No sample has a result there."),
      rows.length > 0 && [facts(counts), table({
        rows,
        search: row => row.name,
        searchLabel: "Search samples",
        columns: [
          { title: "Sample", words: true, value: row => row.name, show: sample => link({ sample, ...place }, sample) },
          { ...numberColumn("Call", "level", level => GeneView.levels[level + 2]), words: true },
          numberColumn("log₂ ratio", "ratio", ratio => Format.beside(ratio, 1)),
          ...copies,
          numberColumn("P(break)", "broken", p => p < 0.01 ? "< 0.01" : p > 0.99 ? "> 0.99" : p.toFixed(2),
            "The probability that the copy number changes inside the gene"),
        ],
      })]);
  },
};
