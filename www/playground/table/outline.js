// Which rows of a table are its header, its data, and neither.

import { isMissing, isNumber, isNumeric } from "./numbers.js";

/** @import { Row } from "./rows.js" */
/** @import { Ask } from "./table.js" */

const TOTAL = /\b(sub|grand )?(totals?|sums?|totale?s|summe|gesamt|suma|soma|somme)\b/i;
const MEAN = /\b(means?|averages?|avg|median|promedio|m[eé]dia|moyenne|mittelwert|durchschnitt)\b/i;

const filled = (/** @type {Row} */ { cells }) => cells.filter(Boolean);
const isText = (/** @type {string} */ cell) => !isNumeric(cell) && !isMissing(cell);
const isYear = (/** @type {string} */ cell) => /^(19|20)\d\d$/.test(cell);

/** The columns in which most of the cells that say anything are numbers. @param {Row[]} rows */
export function numericColumns(rows) {
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const count = (/** @type {number} */ k, /** @type {(cell: string) => boolean} */ fits) =>
    rows.filter(({ cells }) => fits(cells[k] ?? "")).length;
  return [...Array(width).keys()].filter((k) => count(k, isNumeric) >= Math.max(1, count(k, isText)));
}

/** Whether the first row that has a number is a header all the same. @param {Row} row @param {Row[]} below @param {Ask} ask */
function isNumberedHeader(row, below, ask) {
  const columns = numericColumns(below);
  const [numbers, words] = [isNumber, isText].map((fits) => columns.filter((k) => fits(row.cells[k] ?? "")));
  const areYears = numbers.every((k) => isYear(row.cells[k]) && !below.some(({ cells }) => isYear(cells[k])));
  const hasBlankCorner = row.cells[0] === "" && !columns.includes(0);
  if (below.length === 0 || !(areYears || hasBlankCorner || words.length > 0)) return false;
  if (areYears && (numbers.length > 1 || words.length > 0)) return true;
  return ask("header", `row ${row.line} may be the header, or data`, { "It is the header": true, "It is data": false });
}

/**
 * @param {Row[]} all @param {Ask} ask
 * @returns {{ header: string[], body: Row[], others: Row[] }} `others` are titles, units, notes and repeated headers
 */
export function outlineOf(all, ask) {
  const rows = all.filter((row) => filled(row).length > 0);
  const isWide = rows.some((row) => row.cells.slice(1).some(Boolean));
  const isNote = (/** @type {Row} */ row) =>
    /^#\s\D/.test(row.cells[0]) ||
    (isWide && filled(row).length === 1 && isText(filled(row)[0]) && /:|\S+\s+\S+\s+\S/.test(filled(row)[0]));
  const kept = rows.filter((row) => !isNote(row));
  // A title may be a number, such as a year, if a header comes after it.
  const isTitle = (/** @type {Row} */ row, /** @type {number} */ k) =>
    isWide && k === 0 && filled(row).length === 1 && kept[1] && filled(kept[1]).every(isText);
  let first = kept.findIndex((row, k) => row.cells.some(isNumeric) && !isTitle(row, k));
  if (first < 0) throw new Error("the table has no row of numbers");
  const columns = numericColumns(kept.slice(first));
  // A row whose every value is missing is data too.
  while (
    first > 0 &&
    !columns.some((k) => isText(kept[first - 1].cells[k] ?? "")) &&
    (first > 1 || filled(kept[0]).length > 1)
  )
    first--;
  // A row of units may lie between the header and the numbers. A title has fewer cells than they have.
  const names = (/** @type {Row | undefined} */ row) => columns.filter((k) => row?.cells[k]).length;
  const [upper, lower] = [kept[first - 2], kept[first - 1]];
  /** @type {Row | undefined} */
  let header = isWide && upper && filled(upper).length > 1 && names(upper) >= names(lower) ? upper : lower;
  if ((!header || (isWide && filled(header).length === 1)) && isNumberedHeader(kept[first], kept.slice(first + 1), ask))
    header = kept[first++];
  const body = kept.slice(first).filter(({ cells }) => `${cells}` !== `${header?.cells}`);
  const used = new Set([header, ...body]);
  // With one column, an empty row among the data is an empty cell.
  const isGap = (/** @type {Row} */ row) =>
    !isWide && filled(row).length === 0 && row.line > body[0]?.line && row.line < body[body.length - 1].line;
  return {
    header: header?.cells ?? [],
    body: all.filter((row) => (used.has(row) && row !== header) || isGap(row)),
    others: rows.filter((row) => !used.has(row)),
  };
}

/**
 * The rows that sum up others. A label alone does not show that, since "Average" may be a grade.
 * @param {Row[]} body @param {number[]} columns @param {(cell: string) => number} valueOf @param {Ask} ask
 */
export function summariesOf(body, columns, valueOf, ask) {
  /** @type {Set<Row>} */
  const found = new Set();
  // The rows since the start, and since the last summary.
  const groups = /** @type {Row[][]} */ ([[], []]);
  for (const row of body) {
    const label = row.cells.find((cell) => TOTAL.test(cell) || MEAN.test(cell));
    const addsUp = (/** @type {Row[]} */ group) => {
      const given = columns.filter((k) => isNumber(row.cells[k] ?? ""));
      const total = (/** @type {number} */ k) => group.reduce((sum, { cells }) => sum + valueOf(cells[k] ?? ""), 0);
      return (
        group.length > 1 && given.every((k) => Math.abs(total(k) - valueOf(row.cells[k])) <= 1e-3 * Math.abs(total(k)))
      );
    };
    const question = `row ${row.line}, "${label?.slice(0, 30)}", may sum up the others, or be data`;
    const isSummary =
      label !== undefined &&
      groups[0].length > 0 &&
      ((TOTAL.test(label) && groups.some(addsUp)) ||
        ask(`row ${row.line}`, question, { "Leave it out": true, "It is data": false }));
    if (isSummary) {
      found.add(row);
      groups[1] = [];
    } else groups.forEach((group) => group.push(row));
  }
  return found;
}
