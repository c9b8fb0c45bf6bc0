"use strict";

/** Makes an element. Children that are not nodes become text, so a name can never become markup. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat(Infinity).filter(child => child !== null && child !== undefined && child !== false));
  return node;
}

/** A link to a place in the report: any of patient, sample, chromosome, from and to. */
function link(place, ...children) {
  return element("a", { href: addressOf(place) }, ...children);
}

function addressOf(place) {
  return "#" + new URLSearchParams(place);
}

function note(...children) {
  return element("p", { className: "note" }, ...children);
}

/** A row of named figures. */
function facts(entries) {
  return element("dl", { className: "facts" }, entries.map(([name, value, className = ""]) =>
    element("div", {}, element("dt", {}, name), element("dd", { className }, value))));
}

const Format = {
  whole: value => Math.round(value).toLocaleString("en-US"),

  count: (count, noun) => `${Format.whole(count)} ${noun}${count === 1 ? "" : "s"}`,

  real(value, digits = 3) {
    const number = Number(value);
    const text = value === null ? "–"
      : !Number.isFinite(number) ? (number < 0 ? "-∞" : "∞")
        : Math.abs(number) >= 10 ** digits - 0.5 && Math.abs(number) < 1e15 ? Format.whole(number)
          : Math.abs(number) < 1e-4 && number !== 0 ? number.toExponential(digits - 2)
            : Number.isInteger(number) ? String(number) : number.toPrecision(digits);
    return text.replaceAll("-", "−");
  },

  /** A level, to a hundredth of the noise around it. */
  beside: (value, noise) => value === null || !(noise > 1e-8) ? Format.real(value)
    : Number(value).toFixed(Math.max(0, 2 - Math.floor(Math.log10(noise)))).replace(/^-(?=[0.]*$)/, "").replace("-", "−"),

  /** Never rounds to a certainty that the posterior does not have. */
  probability: value => value === null ? "–" : value > 0.999 ? "> 0.999" : value < 0.001 ? "< 0.001" : value.toFixed(3),

  percent: (share, decimals = 1) => share === null ? "–" : `${(100 * share).toFixed(decimals)}%`,

  level: share => `${Number((100 * share).toPrecision(10))}%`,

  span: (start, end) => start === end ? Format.whole(start) : `${Format.whole(start)}–${Format.whole(end)}`,

  bases: length => length >= 1e6 ? `${Format.real(length / 1e6)} Mb` : length >= 1e3 ? `${Format.real(length / 1e3)} kb` : `${Format.real(length)} bp`,

  duration: seconds => seconds < 120 ? `${Format.real(seconds, 2)} s` : seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Format.real(seconds / 3600)} h`,

  chromosome: name => /^chr/i.test(name) ? name : `chromosome ${name}`,

  shorten: (text, most) => text.length <= most ? text : `${text.slice(0, most / 2)}…${text.slice(-most / 2)}`,

  /** plotly.js reads tags and entities in its labels. */
  plain: text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"),

  lines: lines => lines.filter(Boolean).map(Format.plain).join("<br>"),
};
