"use strict";

const AllMasked = "Every bin is masked.";

/** What was done to a sample before it was segmented. */
const CorrectionView = {
  names: {
    width: "bin width", gc: "GC", mappability: "mappability", bin_class: "class of bin",
    normal: "matched normal", reference: "panel of normals", sex: "sex",
  },

  /** A sample's section and a function that draws its chart, or null if nothing was corrected or masked. */
  of({ correction, points }) {
    if (!correction || (correction.steps.length === 0 && correction.masked === 0)) return null;
    const chart = correction.curves.length > 0 && Charts.box("gc-curve");
    const maskedShare = correction.masked / Math.max(1, correction.masked + points);
    const known = [
      ["Corrected for", correction.steps.map(step => CorrectionView.names[step] ?? step).join(", ") || "nothing"],
      correction.before && ["Noise sd before", Format.real(correction.before)],
      correction.before && ["Noise sd after", Format.real(correction.after)],
      ["Masked bins", `${Format.whole(correction.masked)} (${Format.percent(maskedShare)})`],
      correction.sex && ["Sex", correction.sex],
      correction.normal && ["Normal", correction.normal],
    ];
    const beyond = correction.normal ? ", beyond the normal's"
      : correction.steps.includes("reference") ? ", beyond the panel's" : "";
    return {
      section: element("section", { id: "correction" },
        element("h2", {}, "Correction"),
        facts(known.filter(Boolean)),
        chart && note(`The GC bias that was taken out${beyond}. Bins above 0 had too many reads.`),
        chart),
      draw: () => chart && CorrectionView.draw(chart, correction.curves),
    };
  },

  draw(chart, curves) {
    const traces = curves.map((curve, number) => ({
      x: curve.gc, y: curve.log2, name: Format.plain(curve.binClass || "All bins"), type: "scatter", mode: "lines",
      line: { width: 2, color: Colour.cycle[number % Colour.cycle.length] },
      hovertemplate: "GC %{x:.1%}<br>Bias %{y:.2f}<extra></extra>",
    }));
    const reach = Math.max(0.25, ...curves.flatMap(curve => curve.log2.map(Math.abs))) * 1.1;
    return Charts.draw(chart, traces, Charts.layout(280, {
      margin: { l: 80, r: 20, t: 30, b: 48 },
      showlegend: curves.length > 1,
      xaxis: Charts.axis("GC content of a bin", { tickformat: ".0%" }),
      yaxis: Charts.axis("Bias (log₂)", { range: [-reach, reach], zeroline: true }),
    }));
  },
};
