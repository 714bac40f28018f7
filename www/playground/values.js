// Named numbers as the rows of a table: a vector as a row, and a matrix as a table of its own.

import { h } from "../common/dom.js";
import { count, short } from "../common/format.js";

/** @import { Child } from "../common/dom.js" */
/** @typedef {{ name: string, indices: string[], value: number }} Entry */

/** The most elements of one name that are laid out. */
const MAX_CELLS = 1000;

/** @param {number} value @param {number} digits */
export const coordinate = (value, digits) => short(value, Number.isInteger(value) ? 16 : digits);

/** @param {string} label @param {Entry[]} entries @param {Set<string>} marked */
function grid(label, entries, marked) {
  /** @type {Map<string, Map<string, Entry>>} by all but the last index, and then by the last */
  const rows = new Map();
  for (const entry of entries.slice(0, MAX_CELLS)) {
    const row = entry.indices.slice(0, -1).join(", ");
    rows.set(row, (rows.get(row) ?? new Map()).set(entry.indices.at(-1), entry));
  }
  const columns = [...new Set([...rows.values()].flatMap((row) => [...row.keys()]))].sort((a, b) => +a - +b);
  const isMatrix = entries[0].indices.length > 1;
  const cell = (/** @type {Entry | undefined} */ entry) =>
    h(
      "td",
      entry && {
        class: marked.has(entry.name) && "on-bound",
        title: `${entry.name} = ${entry.value}${marked.has(entry.name) ? ", on its bound" : ""}`,
      },
      entry && coordinate(entry.value, 6),
    );
  const head = h("tr", {}, isMatrix && h("td"), ...columns.map((column) => h("th", { scope: "col" }, column)));
  const body = [...rows].map(([index, row]) =>
    h("tr", {}, isMatrix && h("th", { scope: "row" }, index), ...columns.map((column) => cell(row.get(column)))),
  );
  const rest = entries.length > MAX_CELLS && h("p", { class: "note" }, `and ${count(entries.length - MAX_CELLS)} more`);
  return h(
    "div",
    { class: "array", tabindex: 0, role: "group", "aria-label": label },
    h("table", {}, head, ...body),
    rest,
  );
}

/** @param {Record<string, number>} values @param {string[]} [atBound] @returns {Child[][]} */
export function valueRows(values, atBound = []) {
  /** @type {Map<string, Entry[]>} */
  const groups = new Map();
  for (const [name, value] of Object.entries(values)) {
    const [, base, indices] = /^(.+)\[(-?\d+(?:, -?\d+)*)\]$/.exec(name) ?? [];
    const key = base === undefined ? name : `${base}[${indices.replace(/[^,]/g, "")}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push({ name, indices: indices?.split(", ") ?? [], value });
  }
  const marked = new Set(atBound);
  return [...groups].map(([key, entries]) => {
    const [{ name, value }, base] = [entries[0], key.slice(0, key.lastIndexOf("["))];
    if (entries.length > 1) return [base, grid(base, entries, marked)];
    return [
      h("span", {}, name, marked.has(name) && h("span", { class: "note" }, " on its bound")),
      coordinate(value, 9),
    ];
  });
}
