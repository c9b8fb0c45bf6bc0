"use strict";

/** The first page. */
const CohortView = {
  async show(view) {
    const cohort = Store.cohort;
    const genome = genomeAxis();
    const [frequency, heat, breakpoints] = ["frequency", "heat-map", "breakpoints"].map(Charts.box);
    let reorder = () => {};
    view.append(element("h1", {}, cohort.run.name), runSection());
    if (cohort.samples.length > 0) view.append(element("h2", {}, "Samples"), CohortView.samples(rows => reorder(rows)));
    if (cohort.run.done === 0) {
      view.append(note("No profile has a result, so there is nothing to draw."));
      return;
    }

    const baseline = cohort.fixedBaseline === null ? "its sample's baseline, the median level" : `the baseline ${Format.real(cohort.fixedBaseline)}`;
    view.append(
      element("h2", {}, "Gains and losses"),
      note(`The share of the samples with a result at each place. A gain lies more than ${cohort.gainThreshold} (log₂) above ${baseline}, `,
        `and a loss more than ${cohort.lossThreshold} below it. `,
        cohort.samples.some(sample => sample.patient !== null) && "Each of a patient's samples counts. ",
        "Drag across a chart to zoom, and double-click to return."),
      frequency,
      element("h2", {}, "Heat map"),
      note(`Segment levels, averaged in bins of ${Format.bases(cohort.length / cohort.heat.bins)}. The rows follow the table's order and search. Click a row to open its sample.`),
      HeatMap.key(),
      heat,
      element("h2", {}, "Recurrent breakpoints"),
      note(`The expected number of changes in each window of ${Format.bases(cohort.windowBases)}, over all samples.`,
        cohort.isJoint && " The samples of a patient were segmented together, so they count as one.",
        !cohort.hasPoints && " The run stored no posteriors, so each counts at its best position."),
      breakpoints,
      cohort.topWindows.length > 0 ? CohortView.topWindows(genome) : note("No window holds a change."));

    const margin = { l: 130, r: 20, t: 56, b: 48 };
    await CohortView.frequency(frequency, genome, margin);
    reorder = await HeatMap.draw(heat, genome, margin);
    await CohortView.breakpoints(breakpoints, genome, margin);
    CohortView.zoomTogether([frequency, heat, breakpoints]);
  },

  samples: onChange => table({
    id: "samples",
    rows: Store.cohort.samples,
    pageSize: 15,
    search: sample => `${sample.name}\n${sample.patient ?? ""}`,
    searchLabel: "Search samples",
    onChange,
    columns: [
      { title: "Sample", words: true, value: sample => sample.name, show: sample => link({ sample }, sample) },
      ...Tumour.columns(),
      numberColumn("Points", "points"),
      numberColumn("Noise sd", "noise", Format.real, "The median over its chromosomes"),
      numberColumn("Segments", "segments"),
      numberColumn("Gained", "gained", Format.percent, "The share of its segments' bases"),
      numberColumn("Lost", "lost", Format.percent, "The share of its segments' bases"),
      ...Store.cohort.samples.some(sample => sample.loh !== null)
        ? [numberColumn("LOH", "loh", Format.percent, Alleles.rule)] : [],
      { title: "Baseline", hint: "The neutral level", value: sample => sample.baseline, show: (baseline, sample) => Format.beside(baseline, sample.noise) },
      numberColumn("Profiles", "done"),
      numberColumn("Failed", "failed", count => element("span", { className: count > 0 ? "failed" : "" }, Format.whole(count))),
      numberColumn("Warnings", "warnings"),
      ...PatientView.columns(),
    ],
  }),

  async frequency(chart, genome, margin) {
    const { measured, gains, losses } = Store.cohort.frequency;
    const width = genome.end / measured.length;
    const percents = counts => counts.map((count, bin) => 100 * count / Math.max(1, measured[bin]));
    const area = (name, counts, sign, color) => ({
      type: "scatter", name, mode: "lines", x0: 0, dx: width, y: [...percents(counts), 0].map(percent => sign * percent),
      line: { shape: "hv", width: 0.5, color }, fill: "tozeroy", fillcolor: color, hoverinfo: "skip",
    });
    const highest = Math.max(...percents(gains), ...percents(losses));
    const top = [10, 20, 50, 100].find(round => round >= highest);
    const tickvals = [-top, -top / 2, 0, top / 2, top];
    const yaxis = Charts.axis("Samples (%)", { range: [-1.05 * top, 1.05 * top], tickvals, ticktext: tickvals.map(tick => String(Math.abs(tick))), zeroline: true });
    await Charts.draw(chart, [area("Gain", gains, 1, Colour.gain), area("Loss", losses, -1, Colour.loss), genome.names()], genome.layout(300, yaxis, { margin }));
    Charts.point(chart, x => {
      const bin = Math.min(measured.length - 1, Math.floor(x / width));
      return { text: `${genome.find(x).text}\nGain in ${gains[bin]} and loss in ${losses[bin]} of ${Format.count(measured[bin], "sample")}` };
    });
  },

  breakpoints(chart, genome, margin) {
    const { windows } = Store.cohort;
    const x = windows.map(window => genome.place(window.chromosome, Math.max(genome.from(window.chromosome), (window.start + window.end) / 2)));
    const y = windows.map(window => window.expected);
    const hovertext = windows.map(window => Format.lines([
      `${window.chromosome}:${Format.span(window.start, window.end)}`,
      `${window.expected.toFixed(2)} expected changes`,
      `${Format.count(window.samples, "sample")} with a change-point`,
    ]));
    const traces = [
      { ...Charts.pieces(x.map((place, i) => [[place, 0], [place, y[i]]])), line: { width: 1.5, color: Colour.ink } },
      { type: "scatter", mode: "markers", x, y, marker: { opacity: 0 }, hoverinfo: "text", hovertext },
      genome.names(),
    ];
    const yaxis = Charts.axis("Expected changes", { range: [0, 1.08 * Math.max(1, ...y)] });
    return Charts.draw(chart, traces, genome.layout(250, yaxis, { margin, showlegend: false }));
  },

  topWindows: genome => table({
    id: "top-windows",
    rows: Store.cohort.topWindows,
    pageSize: 10,
    columns: [
      { title: "Top windows", words: true, value: window => genome.place(window.chromosome, window.end), show: (_, window) => `${window.chromosome}:${Format.span(window.start, window.end)}` },
      numberColumn("Expected changes", "expected", expected => expected.toFixed(2)),
      numberColumn("Samples with a change-point", "samples"),
    ],
  }),

  zoomTogether(charts) {
    for (const chart of charts) {
      chart.on("plotly_relayout", () => {
        const range = chart.layout.xaxis.range;
        charts.filter(other => String(other.layout.xaxis.range) !== String(range)).forEach(other => Plotly.relayout(other, { "xaxis.range": [...range] }));
      });
    }
  },
};
