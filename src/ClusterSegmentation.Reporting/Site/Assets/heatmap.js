"use strict";

/** The samples-by-genome heat map. */
const HeatMap = {
  /** The log2 ratio at which the colours are full. */
  full: 1,
  missing: [205, 205, 205],

  colour(ratio) {
    const stops = ratio > 0 ? [[255, 255, 255], [235, 140, 60], [160, 55, 0]] : [[255, 255, 255], [86, 160, 215], [0, 70, 130]];
    const along = 2 * Math.min(1, Math.abs(ratio) / HeatMap.full);
    const stop = Math.min(1, Math.floor(along));
    return stops[stop].map((channel, i) => Math.round(channel + (along - stop) * (stops[stop + 1][i] - channel)));
  },

  key() {
    const swatch = (className, background) => element("span", { className: `colour-bar ${className}`, style: `background: ${background}` });
    const ramp = [-1, -0.5, 0, 0.5, 1].map(share => `rgb(${HeatMap.colour(share * HeatMap.full)})`);
    return element("div", { className: "controls note" },
      `log₂ ratio to baseline: ≤ −${HeatMap.full}`, swatch("", `linear-gradient(to right, ${ramp})`), `≥ +${HeatMap.full}`,
      swatch("missing", `rgb(${HeatMap.missing})`), "no result");
  },

  /** Draws it, and returns a function that gives it other rows. */
  async draw(chart, genome, margin) {
    const { bins, steps, zero, cells } = Store.cohort.heat;
    const colours = Array.from({ length: 256 }, (_, cell) => [...(cell === 0 ? HeatMap.missing : HeatMap.colour((cell - zero) / steps)), 255]);
    const binAt = x => Math.max(0, Math.min(bins - 1, Math.floor(x / genome.end * bins)));
    let rows = Store.cohort.samples;

    function frame() {
      const height = Math.round(Math.min(1000, Math.max(40, Math.min(22 * rows.length, Math.max(660, rows.length)))));
      const named = height / rows.length >= 11;
      chart.classList.toggle("smooth", rows.length > height);
      return {
        height: height + margin.t + margin.b,
        yaxis: Charts.axis(named ? "" : `${Format.count(rows.length, "sample")}, in the table's order`, {
          range: [Math.max(1, rows.length), 0], fixedrange: true, ticks: "", tickfont: { size: 11 },
          tickvals: named ? rows.map((_, row) => row + 0.5) : [],
          ticktext: named ? rows.map(sample => Format.plain(Format.shorten(sample.name, 18))) : [],
        }),
      };
    }

    function paint([left, right]) {
      // A canvas has a limit, and no screen shows this many rows.
      const [width, height] = [Math.max(1, Math.round(Charts.frame(chart).width)), Math.max(1, Math.min(rows.length, 8000))];
      const canvas = element("canvas", { width, height });
      const image = new ImageData(width, height);
      const pixels = new Uint32Array(image.data.buffer);
      const packed = new Uint32Array(Uint8Array.from(colours.flat()).buffer);
      const binOf = Array.from({ length: width }, (_, x) => binAt(left + (x + 0.5) / width * (right - left)));
      for (let y = 0; y < height && rows.length > 0; y++) {
        const first = rows[Math.floor(y * rows.length / height)].number * bins;
        for (let x = 0; x < width; x++) pixels[y * width + x] = packed[cells[first + binOf[x]]];
      }
      canvas.getContext("2d").putImageData(image, 0, 0);
      const resized = frame();
      chart.style.height = `${resized.height}px`;
      return Plotly.relayout(chart, { images: [Charts.underlay(canvas, [left, right])], yaxis: resized.yaxis, autosize: true });
    }

    const { height, yaxis } = frame();
    await Charts.draw(chart, [{ type: "scatter", x: [null], y: [null] }, genome.names()], genome.layout(height, yaxis, { margin, showlegend: false }));
    const repaint = await Charts.follow(chart, paint);
    chart.classList.add("opens");
    Charts.point(chart, (x, depth) => {
      const sample = rows[Math.floor(depth * rows.length)];
      if (!sample) return null;
      const cell = cells[sample.number * bins + binAt(x)];
      const ratio = cell === 0 ? "No result" : `log₂ ratio ${cell === 1 ? "≤ " : cell === 255 ? "≥ " : ""}${Format.real((cell - zero) / steps)}`;
      return { text: `${sample.name}\n${genome.find(x).text}\n${ratio}`, place: { sample: sample.name } };
    });
    return selected => {
      rows = selected;
      repaint();
    };
  },
};
