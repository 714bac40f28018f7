// Reads the runs that `apde bench` or the Lab wrote as CSV, and keeps them.

import { csvParseRows } from "d3-dsv";
import { read, write } from "../page/database.js";

/** @import { Row } from "../api/engine-types.js" */

const FORMAT = 1;
const IMPORTED = "imported";
const TEXTS = ["algorithm", "problem", "instance", "settings"];
const WHOLES = ["dim", "seed", "evaluations", "format"];
const NUMBERS = ["objective", "violation", "seconds", "objective_10", "violation_10", "objective_50", "violation_50"];
const COLUMNS = [...TEXTS, ...WHOLES, ...NUMBERS, "maximize"];

/** @param {string} text @returns {Row[]} */
export function readRows(text) {
  const [header = [], ...lines] = csvParseRows(text).map((cells) => cells.map((cell) => cell.trim()));
  const missing = COLUMNS.find((name) => !header.includes(name));
  if (missing) throw new Error(`it has no column ${missing}; give the CSV that apde bench or the Lab wrote`);
  return lines.flatMap((cells, k) => {
    // Headers repeat where files were joined.
    if (!cells.some(Boolean) || `${cells}` === `${header}`) return [];
    const valueOf = (/** @type {string} */ name) => {
      const cell = cells[header.indexOf(name)];
      if (TEXTS.includes(name) && cell !== undefined) return cell;
      if (name === "maximize" && /^(true|false)$/i.test(cell)) return /true/i.test(cell);
      if (NUMBERS.includes(name) && cell === "") return name === "seconds" ? 0 : null;
      if (NUMBERS.includes(name) ? Number.isFinite(Number(cell)) : WHOLES.includes(name) && /^\d+$/.test(cell))
        return Number(cell);
      throw new Error(`row ${k + 2} has "${cell?.slice(0, 30) ?? ""}" for ${name}`);
    };
    const row = /** @type {Row} */ (
      /** @type {unknown} */ (Object.fromEntries(COLUMNS.map((name) => [name, valueOf(name)])))
    );
    if (row.format !== FORMAT) throw new Error(`results of format ${row.format} need a newer Lab`);
    return row;
  });
}

/** A run that comes twice counts once. @param {Row[]} rows */
export function distinct(rows) {
  const seen = new Set();
  const keyOf = (/** @type {Row} */ row) =>
    [row.algorithm, row.settings, row.instance, row.dim, row.problem, row.seed].join("\n");
  return rows.filter((row) => !seen.has(keyOf(row)) && seen.add(keyOf(row)));
}

/** @returns {Promise<Row[]>} */
export async function recallImported() {
  const [kept] = /** @type {({ format: number, rows: Row[] } | undefined)[]} */ (await read("runs", [IMPORTED]));
  return kept?.format === FORMAT ? kept.rows : [];
}

/** Says whether the browser stored them. @param {Row[]} rows */
export function keepImported(rows) {
  return write("runs", [[IMPORTED, rows.length > 0 ? { format: FORMAT, rows } : undefined]]);
}
