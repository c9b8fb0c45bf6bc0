"use strict";

/**
 * A table that sorts by any column and shows a page of rows at a time.
 * A column has a title, value(row) to sort by, and may have show(value, row), a hint, and words: true for text.
 * With search(row) it gets a search box. onChange(rows) is told of every new order or selection.
 */
function table({ id = "", columns, rows, pageSize = 25, search, searchLabel, onChange }) {
  const natural = new Intl.Collator("en", { numeric: true }).compare;
  const state = { column: null, direction: 1, query: "", page: 0, rows };
  const body = element("tbody");
  const status = element("span", { className: "note", role: "status" });
  const turn = (text, step) => element("button", { onclick: () => { state.page += step; fill(); } }, text);
  const previous = turn("Previous", -1);
  const next = turn("Next", 1);
  const heads = columns.map(column => element("th", { className: column.words ? "words" : "", scope: "col" },
    element("button", { title: column.hint ?? "Sort", onclick: () => sortBy(column) }, column.title)));

  function sortBy(column) {
    state.direction = state.column === column ? -state.direction : 1;
    state.column = column;
    heads.forEach((head, i) => { head.ariaSort = columns[i] !== column ? null : state.direction > 0 ? "ascending" : "descending"; });
    select();
  }

  function compare(first, second) {
    const [a, b] = [state.column.value(first), state.column.value(second)];
    if (a === null || b === null) return (a === null) - (b === null);
    return state.direction * (typeof a === "string" ? natural(a, b) : a - b);
  }

  function select() {
    state.rows = rows.filter(row => !state.query || search(row).toLowerCase().includes(state.query));
    if (state.column) state.rows.sort(compare);
    state.page = 0;
    fill();
    onChange?.(state.rows);
  }

  function fill() {
    const first = state.page * pageSize;
    const shown = state.rows.slice(first, first + pageSize);
    body.replaceChildren(...shown.map(row => element("tr", {}, columns.map(column =>
      element("td", { className: column.words ? "words" : "" }, (column.show ?? String)(column.value(row), row))))));
    status.textContent = shown.length === 0 ? "No match" : `${Format.span(first + 1, first + shown.length)} of ${Format.whole(state.rows.length)}`;
    previous.disabled = first === 0;
    next.disabled = first + pageSize >= state.rows.length;
  }

  function find(event) {
    state.query = event.target.value.trim().toLowerCase();
    select();
  }

  fill();
  const paged = rows.length > pageSize;
  return element("div", { id },
    (search || paged) && element("div", { className: "controls" },
      search && element("input", { type: "search", placeholder: searchLabel, ariaLabel: searchLabel, oninput: find }),
      paged && [previous, next],
      status),
    element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, heads)), body)));
}

/** A column of one numeric property. */
function numberColumn(title, property, show = Format.whole, hint = undefined) {
  return { title, value: row => row[property], show: value => show(value), hint };
}
