"use strict";

/** A patient's samples one above the other, on the same axes. */
const PatientView = {
  /** For a table of samples. There is none unless a sample sheet named patients. */
  columns: () => !Store.cohort.samples.some(sample => sample.patient !== null) ? [] : [{
    title: "Patient",
    words: true,
    value: sample => sample.patient,
    show: patient => patient === null ? "–" : link({ patient }, patient),
  }],

  /** With a chromosome of null, it shows the genome. */
  async show(view, patient, chromosome) {
    const { isJoint, mostStacked } = Store.cohort;
    const members = Store.cohort.samples.filter(sample => sample.patient === patient);
    if (members.length === 0) throw new Error(`This report has no patient named “${patient}”.`);
    const samples = [];
    for (const { number } of members.slice(0, mostStacked)) samples.push(await Store.load(number));

    const finished = sample => sample.profiles.filter(profile => profile.ok);
    const chromosomes = SampleView.chromosomes({ profiles: samples.flatMap(finished) });
    if (chromosome !== null && !chromosomes.includes(chromosome)) {
      throw new Error(`This patient has no result for ${Format.chromosome(chromosome)}.`);
    }

    const rows = samples.map((sample, i) => {
      const profiles = finished(sample).filter(profile => chromosome === null || profile.chromosome === chromosome);
      const range =
        profiles.length > 0 && (chromosome === null ? sample.broad : Cloud.range(profiles[0].core, profiles));
      return { sample, profiles, range, chart: Charts.box(`stacked-${i}`) };
    });
    const choice = (name, text) => name === chromosome ? element("strong", {}, text)
      : link({ patient, ...(name !== null && { chromosome: name }) }, text);
    view.append(element("section", {},
      element("h1", {}, patient, chromosome !== null && `, ${Format.chromosome(chromosome)}`),
      note(`${Format.count(members.length, "sample")}, segmented ${isJoint ? "together" : "apart"}. `,
        members.length > samples.length && `The first ${samples.length} are shown. `,
        "Drag to zoom them all, or click a sample to open its chromosome."),
      element("div", { id: "chromosomes", className: "controls" },
        choice(null, "Genome"), chromosomes.map(name => choice(name, name))),
      rows.map(({ sample, range, chart }) => [
        element("h2", {}, link({ sample: sample.name }, sample.name)),
        range ? chart : note("It has no result here."),
      ])));

    // Ratios share one vertical axis, so that a purer sample shows larger steps. Counts cannot.
    const drawn = rows.filter(row => row.range);
    const shared = drawn.every(row => row.sample.neutral === 0)
      && [Math.min(...drawn.map(row => row.range[0])), Math.max(...drawn.map(row => row.range[1]))];
    for (const { sample, profiles, chart, range } of drawn) {
      await SampleView.draw(chart, genomeAxis(chromosome), sample, profiles, shared || range, 150);
    }
    CohortView.zoomTogether(drawn.map(row => row.chart));
  },
};
