"use strict";

/** Okabe and Ito's colours, as in Palette.cs. */
const Colour = {
  ink: "#1a1a1a", muted: "#595959", point: "#808080", stripe: "#f3f3f3",
  gain: "#d55e00", loss: "#0072b2", neutral: "#1a1a1a", segment: "#e69f00", mean: "#003a66", green: "#009e73",
  cycle: ["#0072b2", "#e69f00", "#009e73", "#cc79a7"],
};

/** What every chart shares. */
const Charts = {
  box: id => element("div", { id, className: "chart" }),

  axis: (title, more) => ({
    title: { text: Format.plain(title), standoff: 8 }, showline: true, mirror: true, linecolor: Colour.ink,
    ticks: "outside", ticklen: 4, showgrid: false, zeroline: false, exponentformat: "none", ...more,
  }),

  /** Megabases, unless the positions are so small that they must be indices or a gene's bases. */
  unitFor: lastBase => lastBase >= 2e5 ? { size: 1e6, suffix: " (Mb)" } : { size: 1, suffix: "" },

  layout: (height, more) => ({
    height, margin: { l: 80, r: 20, t: 56, b: 48 },
    font: { family: "Arial, Helvetica, 'Liberation Sans', sans-serif", size: 12, color: Colour.ink },
    hovermode: "closest", hoverlabel: { bgcolor: "#fff", bordercolor: Colour.muted, font: { color: Colour.ink }, align: "left" },
    legend: { orientation: "h", x: 0, y: 1, yref: "container", yanchor: "top" },
    ...more,
  }),

  config: {
    responsive: true, displaylogo: false, showTips: false, doubleClick: "reset",
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]],
    toImageButtonOptions: { format: "png", scale: 2, filename: "clusterseg" },
  },

  /** The height goes to the element: a chart with a height of its own may stop following the window's width. */
  draw(chart, traces, { height, ...layout }, config) {
    chart.style.height = `${height}px`;
    return Plotly.newPlot(chart, traces, { ...layout, autosize: true }, { ...Charts.config, ...config });
  },

  /** One trace's worth of separate strokes or shapes, each given as a list of [x, y]. */
  pieces(shapes) {
    const vertices = shapes.flatMap(shape => [...shape, [null, null]]);
    return { x: vertices.map(vertex => vertex[0]), y: vertices.map(vertex => vertex[1]), type: "scatter", mode: "lines", hoverinfo: "skip" };
  },

  /** Where a panel is on the screen. */
  frame: (chart, yaxis = "y") => chart.querySelector(`.nsewdrag[data-subplot="x${yaxis}"]`).getBoundingClientRect(),

  /** Lays a canvas under a panel's traces. A million points or cells are too many for SVG. */
  underlay: (canvas, [left, right], yaxis = "y") => ({
    source: canvas.toDataURL(), xref: "x", yref: `${yaxis} domain`,
    x: left, y: 1, sizex: right - left, sizey: 1, sizing: "stretch", layer: "below",
  }),

  /** Calls redraw(range) now, and whenever the horizontal axis or the width changes. Returns a function that forces it. */
  async follow(chart, redraw) {
    let drawn = null;
    async function update() {
      const state = chart.isConnected ? `${chart.layout.xaxis.range} ${chart.clientWidth}` : drawn;
      if (state !== drawn) {
        drawn = state;
        await redraw([...chart.layout.xaxis.range]);
      }
    }

    // Plotly must finish its own layout before it is given another.
    chart.on("plotly_relayout", () => setTimeout(update));
    await update();
    return () => {
      drawn = null;
      return update();
    };
  },

  /**
   * Makes the whole of its panels answer to the pointer. find(
     x, depth) gets the place on the horizontal axis and the share
   * of the way down the first panel, and returns null, or the text of a tip and the place that a click opens.
   */
  point(chart, find) {
    const tip = element("div", { className: "tip", hidden: true });
    chart.after(tip);
    function under(event) {
      const frame = Charts.frame(chart);
      const [across, depth] = [(event.clientX - frame.left) / frame.width, (event.clientY - frame.top) / frame.height];
      const [left, right] = chart.layout.xaxis.range;
      const bottom =
        Math.max(...[...chart.querySelectorAll(".nsewdrag")].map(all => all.getBoundingClientRect().bottom));
      const inside = across >= 0 && across < 1 && depth >= 0 && event.clientY < bottom
        && !event.target.closest(".modebar");
      return inside ? find(left + across * (right - left), depth) : null;
    }

    chart.addEventListener("mousemove", event => {
      const found = under(event);
      tip.hidden = !found;
      tip.textContent = found?.text ?? "";
      tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
      tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
    });
    chart.addEventListener("mouseleave", () => { tip.hidden = true; });

    // Plotly covers the page from the press on, so the release is heard on the document. A press that moved is a zoom,
    // and a second press makes a double click, which undoes one.
    let opening = null;
    chart.addEventListener("pointerdown", press => {
      const place = press.button === 0 && opening === null && under(press)?.place;
      clearTimeout(opening);
      opening = null;
      if (!place) return;
      document.addEventListener("pointerup", release => {
        if (Math.hypot(release.clientX - press.clientX, release.clientY - press.clientY) >= 4) return;
        opening = setTimeout(() => {
          opening = null;
          location.hash = addressOf(place);
        }, 300);
      }, { once: true });
    }, true);
  },
};
