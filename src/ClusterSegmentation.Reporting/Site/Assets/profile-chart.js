"use strict";

/** The chart of one chromosome: its points, segments and alleles, and the posteriors of its change-points. */
class ProfileChart {
  /** Up to this many points in view are markers that answer to the pointer; more are painted. */
  static mostMarkers = 3000;

  constructor(chart, sample, parts) {
    Object.assign(this, { chart, sample, parts });
    this.stored = parts.filter(part => part.points);
    this.changes = parts.flatMap(part => part.changes.map(change => ({ ...change, part })));
    this.segments = parts.flatMap(part => part.segments);
    const [first, last] = [this.segments[0].start, this.segments.at(-1).end];
    const margin = Math.max(1, 0.01 * (last - first));
    this.extent = [first - margin, last + margin];
    this.unit = Charts.unitFor(last);
    this.range = this.widest = Cloud.range(parts[0].core, parts);
    this.hasAlleles = Alleles.in(parts);
    this.level = Format.level(Store.cohort.credibility);
  }

  x(position) {
    return position / this.unit.size;
  }

  value(level) {
    return Format.beside(level, this.sample.noise);
  }

  /** Draws it. onView(from, to, points) is told of each new view, in bases. */
  async draw(window, onView) {
    const xTitle = `Position on ${Format.chromosome(this.parts[0].chromosome)}${this.unit.suffix}`;
    const probability = (title, domain, more) => Charts.axis(title, { domain, fixedrange: true, rangemode: "tozero", nticks: 4, ...more });
    const [left, right] = this.extent.map(end => this.x(end));

    // The panels' edges, in pixels above the lowest.
    const height = this.hasAlleles ? 746 : 542;
    const domain = (...edges) => edges.map(edge => edge / height);
    const layout = Charts.layout(height + 98, {
      margin: { l: 80, r: 20, t: 50, b: 48 },
      hoverdistance: 12,
      xaxis: Charts.axis(xTitle, { range: [left, right], minallowed: left, maxallowed: right, anchor: "y3", mirror: "all", nticks: 12 }),
      yaxis: Charts.axis(
        this.sample.label, { domain: domain(height - 314, height), range: this.range, fixedrange: true }),
      yaxis2: probability("Location", domain(114, 206), { title: { text: "Location<br>posterior", standoff: 8 } }),
      yaxis3: probability(
        "Change", domain(0, 92), { title: { text: "Change<br>probability", standoff: 8 }, range: [0, 1.05] }),
      ...this.hasAlleles && {
        yaxis4: Alleles.axis("B-allele fraction", domain(228, 398)),
        legend2: { orientation: "h", x: 0, y: 399 / height, yanchor: "bottom" },
      },
      shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: this.sample.neutral, y1: this.sample.neutral, line: { width: 1, dash: "dash", color: Colour.muted }, layer: "below" }],
    });
    await Charts.draw(this.chart, this.traces(this.extent, false, []), layout, {
      // Plotly's own reset would return to the view that was last redrawn.
      doubleClick: "autosize",
      modeBarButtons: [["toImage", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"]],
    });
    if (window) await Plotly.relayout(this.chart, { "xaxis.range": window.map(end => this.x(end)) });

    this.redraw = await Charts.follow(this.chart, async range => {
      const [from, to] = range.map(end => end * this.unit.size);
      const count = this.stored.reduce((sum, { points }) => sum + Cloud.search(points.middles, to) - Cloud.search(points.middles, from), 0);
      const painted = count > ProfileChart.mostMarkers;
      this.range = this.rangeIn(from, to);
      const images = painted ? [Cloud.paint(this.chart, this.stored, (_, position) => this.x(position), range, this.range)] : [];
      const snps = Alleles.between(this.stored, from, to);
      const snpsPainted = snps.length > ProfileChart.mostMarkers;
      if (snpsPainted) images.push(
        Alleles.paint(this.chart, this.stored, (_, position) => this.x(position), range, "y4"));
      const traces = this.traces([from, to], !painted, snpsPainted ? [] : snps)
        .map((trace, i) => ({ ...trace, visible: this.chart.data[i].visible }));
      await Plotly.react(this.chart, traces, { ...this.chart.layout, images, yaxis: { ...this.chart.layout.yaxis, range: [...this.range] } });
      onView(from, to, count);
    });
    this.chart.on("plotly_relayout", change => change["xaxis.autorange"] && this.zoom(this.extent));
    this.chart.on("plotly_click", ({ points: [{ customdata }] }) => customdata?.change !== undefined && this.zoom(this.around(this.changes[customdata.change])));
  }

  zoom([from, to]) {
    return Plotly.relayout(this.chart, { "xaxis.range": [Math.max(from, this.extent[0]), Math.min(to, this.extent[1])].map(end => this.x(end)) });
  }

  fit(everything) {
    this.widest = Cloud.range(this.parts[0].core, this.parts, everything);
    return this.redraw();
  }

  /** The vertical axis closes in on what a zoomed view holds. */
  rangeIn(from, to) {
    let [low, high] = [Infinity, -Infinity];
    function include(value) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }

    for (const { points } of this.stored) points.values.subarray(Cloud.search(points.middles, from), Cloud.search(points.middles, to)).forEach(include);
    this.segments.filter(segment => segment.end >= from && segment.start <= to).forEach(segment => include(segment.level));
    [low, high] = [Math.max(low, this.widest[0]), Math.min(high, this.widest[1])];
    const margin = Math.max(0.1 * (high - low), this.sample.noise);
    const zoomed = to - from < 0.9 * (this.extent[1] - this.extent[0]);
    return zoomed && low < high ? [Math.max(low - margin, this.widest[0]), Math.min(high + margin, this.widest[1])] : this.widest;
  }

  /** A change-point's interval with enough points on each side to judge it. */
  around({ part, ciFirstIndex, ciLastIndex, ciStart, ciEnd }) {
    const side = Math.max(25, ciLastIndex - ciFirstIndex);
    if (part.points) return [part.points.starts[Math.max(0, ciFirstIndex - 2 - side)] - 1, part.points.ends[Math.min(part.count - 1, ciLastIndex + side)] + 1];
    const bases = side * (this.extent[1] - this.extent[0]) / part.count;
    return [ciStart - bases, ciEnd + bases];
  }

  /** The same list of traces for every view, holding only what can be seen in it. */
  traces([from, to], markers, snps) {
    const columnOf = position => Math.floor((position - from) / (to - from) * 2000);
    const inView = this.stored.map(({ points }) => ({
      points, first: Math.max(0, Cloud.search(points.middles, from) - 1), past: Math.min(points.middles.length, Cloud.search(points.middles, to) + 1),
    }));
    const limit = value => Cloud.limit(value, this.range);
    const box = (x0, x1, y0, y1) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]].map(([x, y]) => [this.x(x), y]);
    const band = (name, colour, boxes) => ({ ...Charts.pieces(boxes), name, fill: "toself", fillcolor: colour, line: { width: 1, color: colour } });
    const means = inView.map(({ points: { starts, ends, middles, means: levels }, first, past }) => {
      // The line breaks at a gap such as a centromere, as in ProfilePoints.Runs.
      const gap = (ends.at(-1) - starts[0]) * Math.max(0.02, 30 / starts.length);
      return Cloud.extremes(first, past, i => columnOf(middles[i]), levels).flatMap((i, rank, kept) =>
        [...(starts[i] - ends[kept[rank - 1]] > gap ? [[null, null]] : []), [this.x(middles[i]), limit(levels[i])]]);
    });
    const probabilities = this.stored.length === 0
      ? this.changes.map(change => [change.position, change.probability])
      : inView.flatMap(({ points, first, past }) =>
        Cloud.extremes(first, past, i => columnOf(points.starts[i]), points.probabilities).map(i => [points.starts[i], points.probabilities[i]]));
    const count = inView.reduce((sum, { first, past }) => sum + past - first, 0);
    const width = count === 0 ? 1.5 : Math.max(1.5, Math.min(6, 600 / count));

    const intervals = doubtful => this.changes
      .filter(change => change.doubtful === doubtful)
      .map(change => box(change.ciStart, change.ciEnd, ...this.range));
    const doubtful = intervals(true);

    return [
      band(`${this.level} interval of a change-point`, "rgba(86,180,233,0.3)", intervals(false)),
      ...doubtful.length > 0 ? [band("The same, existence below 0.9", "rgba(204,121,167,0.3)", doubtful)] : [],
      this.points(markers ? inView : [], count),
      band(`${this.level} interval of a level`, "rgba(230,159,0,0.25)", this.segments.map(segment => box(segment.start, segment.end, limit(segment.lower), limit(segment.upper)))),
      {
        ...Charts.pieces(this.segments.map(segment => [segment.start, segment.end].map(end => [this.x(end), limit(segment.level)]))),
        name: "Segments", mode: "lines+markers", line: { width: 3.5, color: Colour.segment }, marker: { size: 3.5, symbol: "square" },
      },
      { ...Charts.pieces(means), name: "Posterior mean", line: { width: 1.3, color: Colour.mean } },
      ...this.changeMarkers(),
      ...!this.hasAlleles ? [] : [
        Alleles.markers(snps, position => this.x(position), "y4"),
        ...Alleles.traces(this.parts, (_, position) => this.x(position), "y4")
          .map(trace => ({ ...trace, legend: "legend2" })),
      ],
      ...Colour.cycle.flatMap((colour, turn) => this.stems("y2", colour, width, this.locations(turn, from, to, columnOf), "Probability that it lies here")),
      ...this.stems("y3", Colour.ink, width, probabilities.filter(([, probability]) => probability >= 1e-4), "Probability of a change here"),
    ];
  }

  points(inView, count) {
    const shown = inView.flatMap(({ points, first, past }) => Array.from({ length: past - first }, (_, i) => ({ points, i: first + i })));
    const [low, high] = this.range;
    return {
      type: "scatter", name: "Points", mode: "markers", hoverinfo: "text",
      x: shown.map(({ points, i }) => this.x(points.middles[i])),
      y: shown.map(({ points, i }) => Cloud.limit(points.values[i], this.range)),
      marker: {
        color: Colour.point, size: count <= 300 ? 7 : count <= 1200 ? 4.5 : 3.5, line: { width: 0 }, opacity: 0.85,
        symbol: shown.map(({ points, i }) => points.values[i] > high ? "triangle-up" : points.values[i] < low ? "triangle-down" : "circle"),
      },
      hovertext: shown.map(({ points, i }) => Format.lines([
        `Point ${Format.whole(i + 1)} at ${Format.span(points.starts[i], points.ends[i])}`,
        `${this.sample.label}: ${Number.isFinite(points.values[i]) ? this.value(points.values[i]) : "a depth of 0"}`,
        `Posterior mean: ${this.value(points.means[i])}`,
        `Probability of a change here: ${Format.probability(points.probabilities[i])}`,
      ])),
    };
  }

  /** A diamond above each change-point, and unseen markers down its line, so that all of the line answers to the pointer. */
  changeMarkers() {
    const [low, high] = this.range;
    const describe = change => Format.lines([
      `Change-point ${change.number} at ${Format.whole(change.position)}`,
      ...change.existence === null ? [] : [`Probability that it is real: ${Format.probability(change.existence)}`],
      `${this.level} interval: ${Format.span(change.ciStart, change.ciEnd)} (${Format.count(change.ciLastIndex - change.ciFirstIndex + 1, "point")})`,
      `Probability of the interval: ${Format.probability(change.ciMass)}`,
      `Probability at this point: ${Format.probability(change.probability)}`,
      `Step: ${this.value(change.step)}`,
    ]);
    const at = heights => {
      const marks = this.changes.flatMap((change, i) => heights.map(height => ({ change, i, height })));
      return {
        type: "scatter", mode: "markers", hoverinfo: "text",
        x: marks.map(({ change }) => this.x(change.position)),
        y: marks.map(({ height }) => low + height * (high - low)),
        hovertext: marks.map(({ change }) => describe(change)),
        customdata: marks.map(({ i }) => ({ change: i })),
      };
    };
    const rungs = this.changes.length > 200 ? [] : Array.from({ length: 15 }, (_, rung) => 0.03 + rung / 16);
    return [
      { ...at(rungs), showlegend: false, marker: { opacity: 0, size: 2 } },
      { ...at([0.97]), name: "Change-points", marker: { symbol: "diamond", size: 10, color: this.changes.map((_, i) => Colour.cycle[i % Colour.cycle.length]) } },
    ];
  }

  /** The posteriors of the change-points that have one colour. */
  locations(turn, from, to, columnOf) {
    return this.changes.filter((_, i) => i % Colour.cycle.length === turn).flatMap(change => {
      const { positions = [], probabilities = [] } = change.part.locations?.find(location => location.number === change.number) ?? {};
      return Cloud.extremes(Cloud.search(positions, from), Cloud.search(positions, to), i => columnOf(positions[i]), probabilities)
        .map(i => [positions[i], probabilities[i], `Change-point ${change.number}`]);
    });
  }

  /** Stems from [position, probability, heading], and their tips for the pointer. */
  stems(yaxis, color, width, stems, words) {
    return [
      { ...Charts.pieces(stems.map(([position, probability]) => [[this.x(position), 0], [this.x(position), probability]])), yaxis, showlegend: false, line: { width, color } },
      {
        type: "scatter", mode: "markers", yaxis, showlegend: false, marker: { opacity: 0, size: 2 }, hoverinfo: "text",
        x: stems.map(([position]) => this.x(position)),
        y: stems.map(([, probability]) => probability),
        hovertext: stems.map(([position, probability, heading]) => Format.lines([heading, `Position ${Format.whole(position)}`, `${words}: ${Format.probability(probability)}`])),
      },
    ];
  }
}
