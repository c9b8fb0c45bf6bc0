"use strict";

/** Draws profiles' points, however many they are. */
const Cloud = {
  /** The vertical range of ValueRange.Fit, or with everything: true, that of all finite values. */
  range(core, profiles, everything) {
    const beyond = value => Math.max(core[0] - value, value - core[1]) / (core[1] - core[0]);
    const [all, near] = [[...core], [...core]];
    function include(range, value) {
      range[0] = Math.min(range[0], value);
      range[1] = Math.max(range[1], value);
    }

    for (const { points } of profiles) {
      for (const value of points?.values ?? []) {
        if (!everything || Number.isFinite(value)) include(all, value);
        if (beyond(value) <= Store.cohort.shortReach) include(near, value);
      }
    }
    const [low, high] = all.map((end, side) => everything || beyond(end) <= Store.cohort.reach ? end : near[side]);
    return [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  },

  /** Brings a value that is off the scale to just inside its edge. */
  limit: (value, [low, high]) => value < low ? low + 0.015 * (high - low) : value > high ? high - 0.015 * (high - low) : Number(value),

  /** The first index whose value is at least the bound. */
  search(sorted, bound) {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < bound) low = middle + 1; else high = middle;
    }
    return low;
  },

  /** Paints every point, darker where they overlap, and those off the scale as triangles at its edge. */
  paint(chart, profiles, place, [left, right], [low, high], yaxis = "y") {
    const frame = Charts.frame(chart, yaxis);
    const zoom = Math.min(2, Math.ceil(devicePixelRatio));
    const [width, height] = [frame.width, frame.height].map(side => Math.max(1, Math.round(side * zoom)));
    const counts = new Uint32Array(width * height);
    const beyond = [new Set(), new Set()];
    const dot = 2 * zoom;
    for (const profile of profiles) {
      const { middles, values } = profile.points;
      const origin = place(profile, 0);
      const slope = (place(profile, 1e9) - origin) / 1e9;
      for (let i = 0; i < values.length; i++) {
        const x = Math.round((origin + slope * middles[i] - left) / (right - left) * width - dot / 2);
        if (x <= -dot || x >= width) continue;
        if (values[i] > high || values[i] < low) {
          beyond[values[i] > high ? 0 : 1].add(x);
          continue;
        }
        const y = Math.round((high - values[i]) / (high - low) * height - dot / 2);
        for (let row = Math.max(0, y); row < Math.min(height, y + dot); row++) {
          for (let column = Math.max(0, x); column < Math.min(width, x + dot); column++) counts[row * width + column]++;
        }
      }
    }

    const canvas = element("canvas", { width, height });
    const context = canvas.getContext("2d");
    const image = context.createImageData(width, height);
    const filled = counts.filter(count => count > 0).sort();
    const full = Math.log(Math.max(3, filled[Math.floor(0.99 * filled.length)] ?? 0));
    counts.forEach((count, i) => {
      if (count > 0) image.data[4 * i + 3] = 75 + 70 * Math.min(1, Math.log(count) / full);
    });
    context.putImageData(image, 0, 0);
    context.fillStyle = Colour.muted;
    beyond.forEach((places, below) => places.forEach(x => {
      const [tip, base] = below ? [height - zoom, height - 7 * zoom] : [zoom, 7 * zoom];
      context.fill(new Path2D(`M${x + zoom} ${tip}L${x - 3 * zoom} ${base}H${x + 5 * zoom}Z`));
    }));
    return Charts.underlay(canvas, [left, right], yaxis);
  },

  /** Of the indices from first up to past, those that are lowest or highest in their column. They draw the same line as all of them. */
  extremes(first, past, columnOf, values) {
    const kept = [];
    for (let start = first, end; start < past; start = end) {
      const column = columnOf(start);
      let [least, most] = [start, start];
      for (end = start + 1; end < past && columnOf(end) === column; end++) {
        if (values[end] < values[least]) least = end;
        if (values[end] > values[most]) most = end;
      }
      kept.push(...new Set([Math.min(least, most), Math.max(least, most)]));
    }
    return kept;
  },
};
