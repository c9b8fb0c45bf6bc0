"use strict";

/** One chromosome of one sample. */
const ChromosomeView = {
  async show(view, sample, chromosome, window) {
    const all = sample.profiles.filter(profile => profile.chromosome === chromosome);
    const parts = all.filter(part => part.ok);
    const split = all.some(part => part.part > 1);
    view.append(
      element("h1", {}, `${sample.name}, ${Format.chromosome(chromosome)}`),
      ...all.flatMap(part => (part.ok ? part.warnings : [part.masked ? AllMasked : `Failed. ${part.error}`]).map(
        text => element("p", { className: "notice" }, split && `Part ${part.part}: `, text))));
    if (parts.length === 0) return;

    const [box, criteria] = ["profile", "criteria"].map(Charts.box);
    const chart = new ProfileChart(box, sample, parts);
    const status = element("span", { id: "in-view", className: "note", role: "status" });
    const zoomTo = range => {
      chart.zoom(range);
      box.parentElement.scrollIntoView({ block: "nearest" });
    };
    view.append(
      note(parts.length === 1 && `${Format.count(parts[0].count, "point")} · noise sd ${Format.real(parts[0].noise)} · ${parts[0].model} model · selected K = ${parts[0].selectedK}. `,
        "Drag to zoom, down to single points. Point at a change-point for its interval and probability, and click it to go there.",
        !Store.cohort.hasPoints && " The run stored no points (--posteriors none)."),
      element("section", {},
        element("div", { className: "controls" },
          element("button", { id: "whole", onclick: () => chart.zoom(chart.extent) }, "Whole chromosome"),
          element("label", {}, element("input", { id: "fit", type: "checkbox", onchange: event => chart.fit(event.target.checked) }), " Fit the axis to every value"),
          status),
        box),
      element("h2", {}, "Change-points"),
      chart.changes.length > 0 ? ChromosomeView.changes(chart, split, zoomTo) : note("There is none."),
      element("h2", {}, "Segments"),
      ChromosomeView.segments(chart),
      element("h2", {}, "The choice of K"),
      note("Each criterion above its own minimum. The dashed line marks the selected K. ",
        parts.some(part => part.models.bicM.includes(null)) && "The run left out values that could not change the choice; --engine dense computes them all."),
      criteria);

    await chart.draw(window, (from, to, count) => {
      const zoomed = to - from < 0.999 * (chart.extent[1] - chart.extent[0]);
      status.textContent = `${Format.span(Math.max(0, Math.ceil(from)), Math.floor(to))}` + (Store.cohort.hasPoints ? ` · ${Format.count(count, "point")} in view` : "");

      // The address can be sent to a colleague, or bookmarked.
      if (box.isConnected) history.replaceState(null, "", addressOf({ sample: sample.name, chromosome, ...(zoomed && { from: Math.floor(from), to: Math.ceil(to) }) }));
    });
    await ChromosomeView.criteria(criteria, parts, split);
  },

  changes: (chart, split, zoomTo) => table({
    id: "change-points",
    rows: chart.changes,
    columns: [
      split && { title: "Part", value: change => change.part.part },
      numberColumn("Number", "number", Format.whole, "Its rank before any small steps were merged"),
      {
        title: "Position",
        value: change => change.position,
        show: (position, change) => element("a", {
          href: location.hash,
          title: "Zoom to it",
          onclick(event) {
            event.preventDefault();
            zoomTo(chart.around(change));
          },
        }, Format.whole(position)),
      },
      numberColumn("Step", "step", step => chart.value(step)),
      chart.changes.some(change => change.existence !== null)
        && numberColumn("Existence", "existence", Format.probability, "That it is real, and not noise or a wave"),
      numberColumn("Probability at this point", "probability", Format.probability),
      { title: `${chart.level} interval`, value: change => change.ciStart, show: (start, change) => Format.span(start, change.ciEnd) },
      { title: "Width", value: change => change.ciEnd - change.ciStart + 1, show: Format.bases },
      numberColumn("Probability of the interval", "ciMass", Format.probability),
    ].filter(Boolean),
  }),

  segments: chart => table({
    id: "segments",
    rows: chart.segments,
    columns: [
      numberColumn("Start", "start"),
      numberColumn("End", "end"),
      numberColumn("Points", "points"),
      numberColumn("Level", "level", level => chart.value(level), chart.sample.label),
      { title: `${chart.level} interval`, value: segment => segment.lower, show: (lower, segment) => `${chart.value(lower)} to ${chart.value(segment.upper)}` },
      numberColumn("Probability", "probability", Format.probability, "Of exactly these two ends; none for a segment made by merging"),
      { title: "Call", words: true, value: segment => CallName[segment.call] },
      ...chart.hasAlleles ? Alleles.columns(chart.level) : [],
    ],
  }),

  /** As in CriteriaPanel.cs, the height is log(1 + the distance above the minimum). */
  criteria(chart, parts, split) {
    const kinds = [["bic", "bic", "circle", Colour.loss], ["icl", "icl", "square", Colour.gain], ["bicM", "bic_m", "triangle-up", Colour.green]];
    const traces = parts.flatMap((part, rank) => kinds.filter(([column]) => part.models[column].some(score => score !== null)).map(([column, name, symbol, color]) => {
      const scores = part.models[column];
      const least = Math.min(...scores.filter(score => score !== null));
      return {
        type: "scatter", mode: "lines+markers", name, legendgroup: name, showlegend: rank === 0, marker: { symbol, color }, line: { width: 1, color },
        x: part.models.k,
        y: scores.map(score => score === null ? null : Math.log10(1 + score - least)),
        hoverinfo: "text",
        hovertext: scores.map((score, i) => `${split ? `Part ${part.part}, ` : ""}K = ${part.models.k[i]}<br>${name} = ${score}`),
      };
    }));
    const ticks = [0, 1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e8, 1e10];
    const most = Math.max(...parts.map(part => part.models.k.length));
    return Charts.draw(chart, traces, Charts.layout(280, {
      margin: { l: 80, r: 20, t: 30, b: 48 },
      xaxis: Charts.axis("Number of segments K", { dtick: most <= 30 ? 1 : undefined }),
      yaxis: Charts.axis("Criterion − minimum", { tickvals: ticks.map(tick => Math.log10(1 + tick)), ticktext: ticks.map(Format.whole) }),
      shapes: parts.map(part => ({ type: "line", yref: "paper", x0: part.selectedK, x1: part.selectedK, y0: 0, y1: 1, line: { width: 1, dash: "dash" } })),
    }));
  },
};
