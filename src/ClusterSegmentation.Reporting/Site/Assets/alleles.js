"use strict";

/** The panel of B-allele fractions under a chart of log ratios, as in AllelePanel.cs. */
const Alleles = {
  states: {
    balanced: { name: "Balanced", colour: Colour.ink },
    imbalanced: { name: "Imbalanced", colour: Colour.segment },
    loh: { name: "LOH", colour: Colour.green },
    unclear: { name: "Unclear", colour: Colour.cycle[3] },
  },

  range: [-0.05, 1.05],

  rule: "LOH means that at least a fifth of the cells have lost an allele, if the lowest balanced level is two copies.",

  in: profiles => profiles.some(profile => profile.segments.some(segment => segment.alleles)),

  axis: (title, domain) =>
    Charts.axis(title, { domain, range: Alleles.range, fixedrange: true, tickvals: [0, 0.5, 1] }),

  interval: ({ lower, upper }) => `${lower.toFixed(3)} to ${upper.toFixed(3)}`,

  describe: ({ alleles }) => !alleles ? "" : `${Alleles.states[alleles.state].name}, minor fraction `
    + `${alleles.minor.toFixed(3)} (${Alleles.interval(alleles)}) from ${Format.count(alleles.snps, "SNP")}`,

  /** For a table of segments. */
  columns(level) {
    const column = (title, value, show, more) => ({
      title,
      value: ({ alleles }) => alleles ? value(alleles) : null,
      show: (_, { alleles }) => alleles ? show(alleles) : "–",
      ...more,
    });
    const name = ({ state }) => Alleles.states[state].name;
    return [
      column("SNPs", ({ snps }) => snps, ({ snps }) => Format.whole(snps), { hint: "Heterozygous SNPs" }),
      column("Minor fraction", ({ minor }) => minor, ({ minor }) => minor.toFixed(3)),
      column(`${level} interval`, ({ lower }) => lower, Alleles.interval),
      column("Alleles", name, name, { words: true, hint: Alleles.rule }),
    ];
  },

  /** The shading of LOH, and for each state the minor fractions and their mirrors, with their intervals. */
  traces(profiles, place, yaxis) {
    const segments = profiles.flatMap(profile => profile.segments.filter(segment => segment.alleles).map(segment =>
      ({ ...segment.alleles, from: place(profile, segment.start), to: place(profile, segment.end) })));
    const box = ({ from, to }, low, high) => [[from, low], [to, low], [to, high], [from, high], [from, low]];
    const bands = (boxes, fillcolor, legendgroup) => ({
      ...Charts.pieces(boxes), yaxis, legendgroup, showlegend: false, fill: "toself", fillcolor, line: { width: 0 },
    });
    return Object.entries(Alleles.states).flatMap(([state, { name, colour }]) => {
      const alike = segments.filter(segment => segment.state === state);
      const intervals = alike.flatMap(one => [box(one, one.lower, one.upper), box(one, 1 - one.upper, 1 - one.lower)]);
      const lines = alike.flatMap(({ from, to, minor }) => [minor, 1 - minor].map(y => [[from, y], [to, y]]));
      return alike.length === 0 ? [] : [
        ...state === "loh" ? [bands(alike.map(one => box(one, ...Alleles.range)), `${colour}24`, state)] : [],
        bands(intervals, `${colour}40`, state),
        {
          ...Charts.pieces(lines), yaxis, name, legendgroup: state,
          mode: "lines+markers", line: { width: 2.5, color: colour }, marker: { size: 2.5, symbol: "square" },
        },
      ];
    });
  },

  /** Each stored profile's SNPs from one base to another, as [position, fraction]. */
  between: (profiles, from, to) => profiles.flatMap(({ points: { snps: { middles, values } } }) => {
    const [first, past] = [from, to].map(end => Cloud.search(middles, end));
    return Array.from(middles.subarray(first, past), (middle, i) => [middle, values[first + i]]);
  }),

  /** SNPs that answer to the pointer. */
  markers: (snps, x, yaxis) => ({
    type: "scatter", mode: "markers", yaxis, showlegend: false, hoverinfo: "text",
    x: snps.map(([position]) => x(position)),
    y: snps.map(([, fraction]) => Cloud.limit(fraction, Alleles.range)),
    marker: { color: Colour.point, size: snps.length <= 300 ? 5 : 3.5, line: { width: 0 }, opacity: 0.85 },
    hovertext: snps.map(([position, fraction]) =>
      Format.lines([`SNP near ${Format.whole(position)}`, `B-allele fraction: ${fraction.toFixed(2)}`])),
  }),

  paint: (chart, profiles, place, window, yaxis) => Cloud.paint(
    chart, profiles.map(profile => ({ ...profile, points: profile.points.snps })), place, window, Alleles.range, yaxis),
};
