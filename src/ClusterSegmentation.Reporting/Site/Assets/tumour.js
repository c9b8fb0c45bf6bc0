"use strict";

/** What `clusterseg call` adds: purity, ploidy and copy numbers. */
const Tumour = {
  two: value => value === null ? "–" : value.toFixed(2),

  /** For a table of samples. There are none unless the folder has been called. */
  columns() {
    const best = Store.cohort.tumours?.best;
    const column = (title, at, show, hint) => ({ title, hint, value: sample => best[sample.number][at], show });
    return !best ? [] : [
      column("Purity", 0, Tumour.two, "A dash means that it cannot be determined"),
      column("Ploidy", 1, Tumour.two),
      column("P(fit)", 2, Format.probability, "The probability of the best fit"),
    ];
  },

  /** Adds its sections to a sample's page, under its log ratios. */
  async show(view, sample) {
    if (!sample.fits) return;
    const [best] = sample.fits;
    const [genome, landscape] = ["copy-numbers", "landscape"].map(Charts.box);
    const isKnown = best.purity !== null;
    view.querySelector("h2").before(element("section", { id: "tumour" },
      element("h2", {}, isKnown ? "Copy numbers" : "Purity and ploidy cannot be determined"),
      isKnown && facts([
        [best.status === "pinned" ? "Purity (pinned fit)" : "Purity", Tumour.two(best.purity)],
        ["Ploidy", Tumour.two(best.ploidy)],
        ["Probability of this fit", Format.probability(best.probability)],
        ["Subclonal", Format.percent(best.subclonalShare, 0)],
      ]),
      best.warnings.map(warning => element("p", { className: "notice" }, warning)),
      isKnown && [genome, element("h2", {}, "Purity and ploidy")],
      sample.landscape && [
        note("The darker, the likelier. ",
          `White is at least ${Store.cohort.tumours.palest} powers of ten below the best.`),
        element("div", { className: "beside" }, landscape, isKnown && Tumour.fits(sample.fits)),
      ]));
    if (isKnown) await Tumour.drawGenome(genome, sample);
    if (sample.landscape) await Tumour.drawLandscape(landscape, sample);
  },

  fits: rows => table({
    id: "fits",
    rows,
    columns: [
      numberColumn("Fit", "rank"),
      numberColumn("Purity", "purity", Tumour.two),
      {
        title: `${Format.level(Store.cohort.credibility)} interval`,
        value: fit => fit.purityLower,
        show: (lower, fit) => `${Tumour.two(lower)}–${Tumour.two(fit.purityUpper)}`,
      },
      numberColumn("Ploidy", "ploidy", Tumour.two),
      numberColumn("Probability", "probability", Format.probability),
    ],
  }),

  describe: row => (row.subclonal ? "Subclonal" : `Total ${row.total}`)
    + (row.subclonal || row.minor === null ? "" : `, minor ${row.minor}`)
    + (row.subclonal ? "" : `, probability ${Format.probability(row.probability)}`)
    + `\n${Tumour.two(row.copies)} copies as measured`,

  async drawGenome(chart, sample) {
    const genome = genomeAxis();
    const top = sample.top + 0.4;
    const ends = row => [row.start, row.end].map(position => genome.place(row.chromosome, position));
    const level = row => row.subclonal ? row.copies : row.total;
    const bars = (name, color, width, rows, height) => ({
      ...Charts.pieces(rows.filter(row => height(row) <= top).map(row => ends(row).map(x => [x, height(row)]))),

      // The markers keep a focal segment in sight when it is narrower than a pixel.
      name, mode: "lines+markers", line: { width, color }, marker: { size: 3, symbol: "square" },
    });
    const clonal = sample.copies.filter(row => !row.subclonal);
    const above = sample.copies.filter(row => level(row) > top);
    const bands = sample.copies.filter(row => row.loh).map(ends)
      .map(([from, to]) => [[from, -1], [from, top], [to, top], [to, -1]]);
    const traces = [
      { ...Charts.pieces(bands), name: "LOH", fill: "toself", fillcolor: "rgba(0,158,115,0.18)", line: { width: 0 } },
      bars("Total as measured", "#c8c8c8", 8, clonal, row => row.copies),
      bars("Subclonal", Colour.cycle[3], 4, sample.copies.filter(row => row.subclonal), level),
      bars("Minor", Colour.gain, 4, clonal.filter(row => row.minor !== null), row => row.minor),
      bars("Total", Colour.ink, 4, clonal, level),
      {
        type: "scatter", mode: "markers", name: "Above the axis", hoverinfo: "skip",
        x: above.map(row => ends(row)[0]), y: above.map(() => top - 0.15),
        marker: { symbol: "triangle-up", size: 9, color: Colour.ink },
      },
    ];
    const axis = Charts.axis("Copies in a tumour cell", { range: [-0.4, top], dtick: top > 10 ? 2 : 1 });
    await Charts.draw(chart, [...traces.filter(trace => trace.x.length > 0), genome.names()], genome.layout(340, axis));

    chart.classList.add("opens");
    Charts.point(chart, x => {
      const { name, position, text } = genome.find(x);
      const row = sample.copies.find(s => s.chromosome === name && s.start <= position && position <= s.end);
      return !row ? { text } : {
        text: `${text}\n${Tumour.describe(row)}`,
        place: { sample: sample.name, chromosome: name },
      };
    });
  },

  drawLandscape(chart, sample) {
    const { ploidies, shades } = Store.cohort.tumours;
    const [columns, rows] = [sample.landscape.length, sample.landscape[0].length];
    const canvas = element("canvas", { width: columns, height: rows });
    const paint = canvas.getContext("2d");
    sample.landscape.forEach((letters, column) => [...letters].forEach((letter, row) => {
      paint.fillStyle = shades[letter.charCodeAt(0) - "a".charCodeAt(0)];
      paint.fillRect(column, rows - 1 - row, 1, 1);
    }));
    const fits = sample.fits.filter(fit => fit.purity !== null);
    const marks = {
      type: "scatter", mode: "markers+text", textposition: "middle right", cliponaxis: false,
      x: fits.map(fit => fit.ploidy), y: fits.map(fit => fit.purity), text: fits.map(fit => ` <b>${fit.rank}</b>`),
      marker: { size: 7, color: Colour.segment }, hovertemplate: "Purity %{y:.2f}, ploidy %{x:.2f}<extra></extra>",
    };
    return Charts.draw(chart, [marks], Charts.layout(380, {
      margin: { l: 80, r: 20, t: 20, b: 48 },
      xaxis: Charts.axis("Ploidy", { range: ploidies, fixedrange: true }),
      yaxis: Charts.axis("Purity", { range: [0, 1], fixedrange: true }),
      images: [Charts.underlay(canvas, ploidies)],
    }), { modeBarButtons: [["toImage"]] });
  },
};
