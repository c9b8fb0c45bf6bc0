"use strict";

// Shows the view that the address names: #sample=S&chromosome=C&from=BASE&to=BASE, or #gene=G.
(() => {
  const view = document.getElementById("view");
  const trail = document.getElementById("trail");

  /** Links to the neighbours of one name in a list. */
  function steps(noun, names, name, placeOf) {
    const [before, after] = [-1, 1].map(step => names[names.indexOf(name) + step]);
    return [before !== undefined && link(placeOf(before), `‹ Previous ${noun}`), after !== undefined && link(placeOf(after), `Next ${noun} ›`)];
  }

  async function show() {
    const place = new URLSearchParams(location.hash.slice(1));
    const [name, chromosome] = [place.get("sample"), place.get("chromosome")];
    view.querySelectorAll(".chart").forEach(chart => Plotly.purge(chart));
    view.replaceChildren();
    scrollTo(0, 0);
    document.title = [chromosome, name, place.get("patient"), Store.cohort.run.name, "ClusterSegmentation"]
      .filter(part => part !== null).join(" · ");
    const isFirstPage = name === null && !place.has("gene") && !place.has("patient");
    trail.replaceChildren(isFirstPage ? "Cohort" : link({}, "Cohort"), GeneView.search(name));
    if (place.has("gene")) return GeneView.show(view, place.get("gene"), place.get("first"));
    if (place.has("patient")) {
      trail.append(element("span", {}, "› ", place.get("patient")));
      return PatientView.show(view, place.get("patient"), chromosome);
    }
    if (name === null) return CohortView.show(view);

    const names = Store.cohort.samples.map(sample => sample.name);
    if (!names.includes(name)) throw new Error(`This report has no sample named “${name}”.`);
    const sample = await Store.load(names.indexOf(name));
    if (chromosome === null) {
      trail.append(element("span", {}, "› ", name), element("span", { className: "steps" }, steps("sample", names, name, other => ({ sample: other }))));
      await SampleView.show(view, sample);
      return Tumour.show(view, sample);
    }

    const chromosomes = SampleView.chromosomes(sample);
    trail.append(element("span", {}, "› ", link({ sample: name }, name), " › ", Format.chromosome(chromosome)), element("span", { className: "steps" },
      steps("sample", names, name, other => ({ sample: other, chromosome })),
      chromosomes.includes(chromosome) && steps("chromosome", chromosomes, chromosome, other => ({ sample: name, chromosome: other }))));
    if (!chromosomes.includes(chromosome)) throw new Error(`This sample has no result for ${Format.chromosome(chromosome)}.`);
    const [from, to] = ["from", "to"].map(end => Number(place.get(end) ?? NaN));
    return ChromosomeView.show(view, sample, chromosome, from < to && Number.isFinite(to - from) ? [from, to] : null);
  }

  // One view at a time: a chart must not be removed while it is being drawn.
  let showing = Promise.resolve();
  function navigate() {
    showing = showing.then(async () => {
      view.ariaBusy = "true";
      await show().catch(error => view.append(element("p", { className: "notice", role: "alert" }, error.message)));
      view.ariaBusy = "false";
    });
  }

  if (Store.cohort) {
    addEventListener("hashchange", navigate);
    navigate();
  }
})();
