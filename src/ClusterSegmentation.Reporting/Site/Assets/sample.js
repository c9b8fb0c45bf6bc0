"use strict";

const CallName = { gain: "Gain", neutral: "Neutral", loss: "Loss" };

/** One sample's genome. */
const SampleView = {
  async show(view, sample) {
    const genome = genomeAxis();
    const chart = Charts.box("genome");
    const done = sample.profiles.filter(profile => profile.ok);
    const correction = CorrectionView.of(sample);
    view.append(element("section", {},
      element("h1", {}, sample.name),
      facts([
        ["Points", Format.whole(sample.points)],
        ["Noise sd", Format.real(sample.noise)],
        ["Segments", Format.whole(sample.segments)],
        ["Gained", Format.percent(sample.gained)],
        ["Lost", Format.percent(sample.lost)],
        ...sample.loh === null ? [] : [["LOH", Format.percent(sample.loh)]],
        ["Baseline", Format.beside(sample.baseline, sample.noise)],
        ...sample.patient === null ? [] : [["Patient", link({ patient: sample.patient }, sample.patient)]],
      ]),
      ...sample.notices.map(text => element("p", { className: "notice" }, text)),
      done.length > 0 && [
        note(
          "Click a chromosome to open it. Triangles mark points beyond the axis. ", Alleles.in(done) && Alleles.rule),
        chart,
      ],
      correction?.section,
      element("h2", {}, "Chromosomes"),
      SampleView.profiles(sample, genome)));
    if (done.length > 0) await SampleView.draw(chart, genome, sample, done, Cloud.range(sample.core, done), 296);
    await correction?.draw();
  },

  /** The names of the chromosomes that it has, in the genome's order. */
  chromosomes(sample) {
    const { rank } = genomeAxis();
    return [...new Set(sample.profiles.map(profile => profile.chromosome))].sort((a, b) => rank(a) - rank(b));
  },

  profiles(sample, genome) {
    const split = sample.profiles.some(profile => profile.part > 1);
    const ifDone = (title, value, hint) => ({ title, hint, value: profile => profile.ok ? value(profile) : null, show: count => Format.real(count) });
    return table({
      id: "profiles",
      rows: [...sample.profiles].sort((a, b) => genome.rank(a.chromosome) - genome.rank(b.chromosome)),
      pageSize: 50,
      columns: [
        { title: "Chromosome", words: true, value: profile => profile.chromosome, show: chromosome => link({ sample: sample.name, chromosome }, chromosome) },
        split && numberColumn("Part", "part"),
        numberColumn("Points", "count"),
        numberColumn("Dropped", "dropped"),
        numberColumn("Noise sd", "noise", Format.real),
        ifDone("Selected K", profile => profile.selectedK),
        ifDone("Segments", profile => profile.segments.length, "After small steps are merged"),
        numberColumn("P(no change)", "noChange", Format.probability),
        {
          title: "Notes",
          words: true,
          value: profile => profile.ok ? profile.warnings.join(" ") : profile.error ?? AllMasked,
          show: (text, profile) => [profile.error && element("span", { className: "failed" }, "Failed. "), text],
        },
      ].filter(Boolean),
    });
  },

  /** Draws the log ratios within a range, so many pixels high, and under them any alleles. */
  async draw(chart, genome, sample, profiles, range, height) {
    const place = (profile, position) => genome.place(profile.chromosome, position);
    const calls = Object.keys(CallName).map(call => ({
      ...Charts.pieces(profiles.flatMap(profile => profile.segments.filter(segment => segment.call === call).map(segment =>
        [segment.start, segment.end].map(position => [place(profile, position), Cloud.limit(segment.level, range)])))),

      // The markers keep a focal segment in sight when it is narrower than a pixel.
      name: CallName[call], mode: "lines+markers", line: { width: 3, color: Colour[call] }, marker: { size: 3, symbol: "square" },
    }));
    const hasAlleles = Alleles.in(profiles);
    const layout = genome.layout(
      104 + (hasAlleles ? 1.65 : 1) * height,
      Charts.axis(sample.label, { range, domain: [hasAlleles ? 0.4 : 0, 1] }),
      hasAlleles ? { yaxis2: Alleles.axis(height < 250 ? "BAF" : "B-allele fraction", [0, 0.36]) } : {});
    await Charts.draw(chart, [...calls, ...Alleles.traces(profiles, place, "y2"), genome.names()], layout);
    const stored = profiles.filter(profile => profile.points);
    await Charts.follow(chart, window => Plotly.relayout(chart, {
      images: [
        Cloud.paint(chart, stored, place, window, range),
        ...hasAlleles ? [Alleles.paint(chart, stored, place, window, "y2")] : [],
      ],
    }));

    chart.classList.add("opens");
    Charts.point(chart, x => {
      const { name, position, text } = genome.find(x);
      const parts = sample.profiles.filter(profile => profile.chromosome === name);
      const segment = parts.flatMap(part => part.segments).find(candidate => candidate.start <= position && position <= candidate.end);
      const about = !segment ? []
        : [`${CallName[segment.call]}, level ${Format.beside(segment.level, sample.noise)}`, Alleles.describe(segment)];
      return parts.length === 0 ? { text: `${text}\nNo result` } : {
        text: [text, ...about].filter(Boolean).join("\n"),
        place: { sample: sample.name, chromosome: name },
      };
    });
  },
};
