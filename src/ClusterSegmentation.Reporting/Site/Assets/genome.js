"use strict";

/** The axis on which the cohort's chromosomes lie end to end, or that of the one that is named, in its own bases. */
function genomeAxis(only = null) {
  const own = Store.cohort.chromosomes.find(chromosome => chromosome.name === only);
  const { chromosomes, length } = own ? { chromosomes: [{ ...own, offset: own.from }], length: own.to } : Store.cohort;
  const unit = Charts.unitFor(length);
  const byName = new Map(chromosomes.map(chromosome => [chromosome.name, chromosome]));
  const end = chromosome => chromosome.offset + chromosome.to - chromosome.from;

  // An assembly may have thousands of scaffolds, which are too narrow to mark.
  const marked = chromosomes.filter(chromosome => chromosome.to - chromosome.from >= length / 400);

  // A name that would touch its neighbour on a narrow page moves up a row, and is left out if that is taken too.
  const free = [-Infinity, -Infinity];
  const labels = marked.flatMap(chromosome => {
    const name = Format.shorten(chromosome.name.replace(/^chr(?=.)/i, ""), 12);
    const [middle, half] = [(chromosome.offset + end(chromosome)) / 2, (3.2 * name.length + 1) / 900 * length];
    const row = free.findIndex(edge => edge <= middle - half);
    if (row < 0) return [];
    free[row] = middle + half;
    return [{ x: middle / unit.size, text: Format.plain(name) + "<br>\u00a0".repeat(row) }];
  });

  return {
    unit,
    end: length / unit.size,

    rank: name => byName.get(name)?.offset ?? length,

    from: name => byName.get(name).from,

    place(name, position) {
      const chromosome = byName.get(name);
      return (chromosome.offset + position - chromosome.from) / unit.size;
    },

    /** The chromosome and base at a place on the axis. */
    find(x) {
      const chromosome = chromosomes.findLast(candidate => candidate.offset <= x * unit.size) ?? chromosomes[0];
      const position = x * unit.size - chromosome.offset + chromosome.from;
      return { name: chromosome.name, position, text: `${Format.chromosome(chromosome.name)} at ${Format.bases(position)}` };
    },

    /** A layout with megabases below and the chromosomes' names above. It needs the trace from names(). */
    layout(height, yaxis, more) {
      const range = [(own?.from ?? 0) / unit.size, length / unit.size];
      const title = `Position ${own ? `on ${Format.chromosome(only)}` : "along the genome"}${unit.suffix}`;
      return Charts.layout(height, {
        xaxis: Charts.axis(title, {
          range, minallowed: range[0], maxallowed: range[1],
          ...more?.yaxis2 ? { anchor: "y2", mirror: "all" } : { mirror: false },
        }),
        xaxis2: Charts.axis("", {
          range, matches: "x", overlaying: "x", side: "top", anchor: "y", ticks: "", tickangle: 0, mirror: false, tickfont: { size: 11 },
          tickvals: labels.map(label => label.x),
          ticktext: labels.map(label => label.text),
        }),
        yaxis: { ...yaxis, fixedrange: true },
        shapes: marked.filter(chromosome => chromosome.offset > 0).map(chromosome => ({
          type: "line", xref: "x", yref: "paper", x0: chromosome.offset / unit.size, x1: chromosome.offset / unit.size,
            y0: 0, y1: 1,
          line: { width: 1, color: "rgba(0,0,0,0.2)" },
        })),
        ...more,
      });
    },

    /** Plotly draws an axis only if a trace uses it. */
    names: () => ({ type: "scatter", x: [null], y: [null], xaxis: "x2", showlegend: false, hoverinfo: "skip" }),
  };
}
