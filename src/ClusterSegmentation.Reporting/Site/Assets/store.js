"use strict";

/** Holds the data, which arrives as scripts that call it. Only the sample in view is kept. */
const Store = (() => {
  const arriving = new Map();
  let kept = { number: -1, sample: null };

  function bytesOf(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  }

  /** The inverse of PointPacker. */
  async function unpack(packed, count) {
    const inflate = new DecompressionStream("deflate");
    const writer = inflate.writable.getWriter();
    const [buffer] = await Promise.all([new Response(inflate.readable).arrayBuffer(), writer.write(bytesOf(packed)), writer.close()]);
    const planes = new Uint8Array(buffer);
    const columns = Array.from({ length: planes.length / (8 * count) }, (_, column) => {
      const bytes = new Uint8Array(8 * count);
      for (let plane = 0, at = 8 * count * column; plane < 8; plane++) {
        for (let i = 0; i < count; i++) bytes[8 * i + plane] = planes[at++];
      }
      return new Float64Array(bytes.buffer);
    });
    const [starts, ends, values, means, probabilities, baf = new Float64Array()] = columns;
    for (let i = 0; i < count; i++) {
      starts[i] += i > 0 ? starts[i - 1] : 0;
      ends[i] += starts[i];
    }
    const middles = starts.map((start, i) => (start + ends[i]) / 2);
    const isSnp = (_, i) => Number.isFinite(baf[i]);
    const snps = { middles: middles.subarray(0, baf.length).filter(isSnp), values: baf.filter(isSnp) };
    return { starts, ends, values, means, probabilities, middles, snps };
  }

  async function run(src) {
    const script = element("script", { src });
    await new Promise(resolve => {
      script.onload = script.onerror = resolve;
      document.head.append(script);
    });
    script.remove();
  }

  async function read(number) {
    const src = `report-data/sample-${number}.js`;
    await run(src);
    const sample = arriving.get(number);
    arriving.delete(number);

    // A page left open while the report is rebuilt would find another sample under this number.
    if (sample?.name !== Store.cohort.samples[number].name) {
      throw new Error(`${src} is missing, or belongs to a newer report. Reload the page, or copy the whole report folder again.`);
    }
    for (const profile of sample.profiles) {
      profile.points = await (profile.packed ? unpack(profile.packed, profile.count) : null);
      delete profile.packed;
    }
    return { ...Store.cohort.samples[number], ...sample, label: sample.profiles.find(profile => profile.label)?.label ?? sample.label };
  }

  const windowOf = ([chromosome, start, end, expected, samples]) => ({ chromosome, start, end, expected, samples });

  return {
    cohort: null,

    setCohort(cohort) {
      Store.cohort = {
        ...cohort,
        chromosomes: cohort.chromosomes.map(([name, from, to, offset]) => ({ name, from, to, offset })),
        samples: cohort.samples.map(
          ([name, done, failed, warnings, points, noise, segments, gained, lost, baseline, loh, patient], number) =>
            ({ number, name, done, failed, warnings, points, noise, segments, gained, lost, baseline, loh, patient })),
        heat: { ...cohort.heat, cells: bytesOf(cohort.heat.cells) },
        windows: cohort.windows.map(windowOf),
        topWindows: cohort.topWindows.map(windowOf),
      };
    },

    extendCohort: more => Object.assign(Store.cohort, more),

    run,

    sample: (number, sample) => arriving.set(number, sample),

    extend: (number, more) => Object.assign(arriving.get(number), more),

    profile: (number, profile, rows) => Object.assign(arriving.get(number).profiles[profile], rows),

    load(number) {
      if (kept.number !== number) kept = { number, sample: read(number) };
      return kept.sample;
    },
  };
})();
