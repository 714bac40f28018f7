// Splits pasted cells, or a CSV file, into rows.

import { dsvFormat } from "d3-dsv";
import { isNumber } from "./numbers.js";

/** @typedef {{ cells: string[], line: number }} Row */

/** The delimiter is the one that the most lines have. @param {string} text @returns {{ rows: Row[], delimiter: string }} */
export function rowsOf(text) {
  const [declaration = "", declared] = /^\ufeff?sep=(.)\r?\n/i.exec(text) ?? [];
  const lines = text
    .replace(/"[^"]*"/g, '""')
    .split(/[\r\n]+/)
    .filter((line) => line.trim() && !line.startsWith("# "));
  const having = (/** @type {string} */ mark) => lines.filter((line) => line.includes(mark)).length;
  // Under a header of one word, commas are within numbers.
  const isOneColumn =
    !lines[0]?.includes(",") && lines.slice(1).every((line) => !line.includes(",") || isNumber(line.trim()));
  const delimiter =
    declared ?? ["\t", ";", "|"].find((mark) => 2 * having(mark) > lines.length) ?? (isOneColumn ? "\t" : ",");
  const clean = (/** @type {string} */ cell) =>
    cell
      .replace(/[\u200b\ufeff]/g, "")
      .replace("−", "-")
      .trim();
  const rows = dsvFormat(delimiter).parseRows(text.slice(declaration.length));
  return {
    rows: rows.map((cells, k) => ({ cells: cells.map(clean), line: k + 1 + Number(declaration !== "") })),
    delimiter,
  };
}

/** Whether pasted text is cells, and not a problem. @param {string} text */
export function isCells(text) {
  const rows = text
    .trim()
    .split(/\r\n?|\n/)
    .map((line) => line.split("\t").map((cell) => cell.trim()));
  const isEven = rows.every((cells) => cells.length === rows[0].length || cells.length > 1 || rows[0].length > 1);
  const isStatement = /[<>≤≥=]|^\s*ENDATA\s*$|^\s*(min|max)\S* +\S+ *[-+*^]/im.test(text);
  const numbered = rows.slice(1).filter((cells) => cells.some(isNumber)).length;
  return (
    rows.length >= (rows[0].length > 1 ? 2 : 3) &&
    isEven &&
    !isStatement &&
    numbered >= Math.max(rows[0].length > 1 ? 1 : 2, (rows.length - 1) / 2)
  );
}
