// Cells from a spreadsheet, or a CSV file, as lists named by their headers.

import { hasCurrency, isNumber, possibleMarks, valueWith } from "./numbers.js";
import { numericColumns, outlineOf, summariesOf } from "./outline.js";
import { rowsOf } from "./rows.js";

export { isCells } from "./rows.js";

/** @import { Mark } from "./numbers.js" */
/** @typedef {{ name: string, numbers: string[] }} List */
/** @typedef {Record<string, unknown>} Choices the user's answers so far */
/** @typedef {<Answer>(key: string, question: string, answers: Record<string, Answer>) => Answer} Ask */

const SHOWN_ROWS = 6;

/** A table has two readings, and the user must pick one. */
export class TwoReadings extends Error {
  /** @param {string} question @param {{ label: string, choices: Choices }[]} options @param {import("./rows.js").Row[]} rows some to show */
  constructor(question, options, rows) {
    super(question);
    this.options = options;
    this.rows = rows;
  }
}

/** @param {string} header @param {number} column @param {(name: string) => boolean} isFree */
function nameOf(header, column, isFree) {
  const words =
    header
      .normalize("NFC")
      .replace(/(?<=\S)\s*[([].*/s, "")
      .match(/[\p{L}\p{Nd}]+/gu) ?? [];
  const name = words.join("_").replace(/^(?=\d)/, "column_") || `column_${column + 1}`;
  let free = name;
  for (let k = 2; !isFree(free); k++) free = k === 2 ? `${name}_data` : `${name}_data${k}`;
  return free;
}

/** @param {string[][]} columns @param {string} delimiter @param {(column: number, row: number) => string} where @param {Ask} ask @returns {Mark} */
function decimalMark(columns, delimiter, where, ask) {
  const cells = columns
    .flatMap((column, k) => column.map((cell, row) => ({ cell, k, row })))
    .filter(({ cell }) => isNumber(cell));
  const marks = possibleMarks(cells.map(({ cell }) => cell));
  if (marks.length === 0) {
    const [point, comma] = [".", ","].map((mark) => cells.find(({ cell }) => `${possibleMarks([cell])}` === mark));
    const places = [point, comma].map((found) => found && `${where(found.k, found.row)} holds ${found.cell}`);
    throw new Error(`some numbers have a decimal point and others a decimal comma: ${places.join(", and ")}`);
  }
  const doubtful = cells.find(({ cell }) => valueWith(cell, ".") !== valueWith(cell, ","));
  if (marks.length === 1 || !doubtful) return marks[0];
  // A program that parts cells with commas writes decimal points, and gives all of a column the same places.
  const isFromProgram = (/** @type {string[]} */ column) =>
    !column.some((cell) => hasCurrency(cell) || cell.includes(",")) &&
    (column.every((cell) => cell.includes(".")) || !column.some((cell) => /\.\d\d0$/.test(cell)));
  if (delimiter === "," && columns.every(isFromProgram)) return ".";
  const { cell, k, row } = doubtful;
  const answers = Object.fromEntries(marks.map((mark) => [`It is ${valueWith(cell, mark)}`, mark]));
  return ask("mark", `${where(k, row)} holds ${cell}, whose mark may be decimal or part thousands`, answers);
}

/**
 * Each column of numbers, and a comment on whatever was left out. It throws at a cell that is missing or no number, and
 * throws `TwoReadings` where a choice is needed that `choices` does not have.
 * @param {string} text @param {(name: string) => boolean} isName whether the language leaves a word free @param {Choices} [choices]
 * @returns {{ lists: List[], comments: string[] }}
 */
export function readTable(text, isName, choices = {}) {
  const { rows, delimiter } = rowsOf(text);
  /** @type {Ask} */
  const ask = (key, question, answers) => {
    if (key in choices) return /** @type {never} */ (choices[key]);
    const options = Object.entries(answers).map(([label, answer]) => ({
      label,
      choices: { ...choices, [key]: answer },
    }));
    const asked = Number(/\d+/.exec(question)?.[0]);
    throw new TwoReadings(
      question,
      options,
      rows.filter(({ line }) => line <= SHOWN_ROWS || line === asked),
    );
  };
  const { header, body, others } = outlineOf(rows, ask);
  const long = body.find(({ cells }) => header.length > 0 && cells.slice(header.length).some(Boolean));
  if (long) throw new Error(`row ${long.line} has more cells than the header`);

  const numeric = numericColumns(body);
  const title = (/** @type {number} */ k) => (header[k] || `column ${k + 1}`).replace(/\s+/g, " ");
  const where = (/** @type {number} */ k, /** @type {number} */ row) => `row ${body[row].line} of ${title(numeric[k])}`;
  const columns = numeric.map((k) => body.map(({ cells }) => cells[k] ?? ""));
  const mark = decimalMark(columns, delimiter, where, ask);
  const summaries = summariesOf(body, numeric, (cell) => valueWith(cell, mark), ask);
  const numberAt = (/** @type {number} */ k, /** @type {number} */ row) => {
    const cell = columns[k][row];
    if (isNumber(cell)) return String(valueWith(cell, mark));
    throw new Error(`${where(k, row)} ${cell ? `holds "${cell.slice(0, 30)}", which is no number` : "is empty"}`);
  };
  const data = [...body.keys()].filter((row) => !summaries.has(body[row]));
  const isByRows =
    header.length === 0 &&
    numeric[0] === 1 &&
    numeric.length > 1 &&
    ask("rows", "with no header, its lists may run along the rows or down the columns", {
      "Along the rows": true,
      "Down the columns": false,
    });
  const named = isByRows
    ? data.map((row) => ({ label: body[row].cells[0], place: row, numbers: numeric.map((_, k) => numberAt(k, row)) }))
    : numeric.map((place, k) => ({ label: header[place] ?? "", place, numbers: data.map((row) => numberAt(k, row)) }));
  /** @type {Map<string, string[]>} */
  const lists = new Map();
  for (const { label, place, numbers } of named)
    lists.set(
      nameOf(label, place, (word) => isName(word) && !lists.has(word)),
      numbers,
    );

  const width = body.reduce((most, { cells }) => Math.max(most, cells.length), header.length);
  const isLeftOut = (/** @type {number} */ k) =>
    !numeric.includes(k) && !(isByRows && k === 0) && (header[k] || body.some(({ cells }) => cells[k]));
  const leftOut = [
    ...[...others, ...summaries].sort((a, b) => a.line - b.line).map(({ line }) => `row ${line}`),
    ...[...Array(width).keys()].filter(isLeftOut).map(title),
  ];
  return {
    lists: [...lists].map(([name, numbers]) => ({ name, numbers })),
    comments: leftOut.length > 0 ? [`# Left out of the table: ${leftOut.join(", ")}`] : [],
  };
}

/**
 * The problem with the table in it. A list takes the place of one of the same name, and the rest go at `place`.
 * @param {string} problem @param {ReturnType<typeof readTable>} table @param {number[]} place the text to replace
 */
export function withTable(problem, { lists, comments }, [from, to]) {
  const [sides, added] = [[problem.slice(0, from), problem.slice(to)], [...comments]];
  for (const { name, numbers } of lists) {
    const [line, old] = [`let ${name} = [${numbers.join(", ")}]`, new RegExp(`^let ${name} *= *\\[[^[\\]]*\\]`, "mu")];
    const side = sides.findIndex((text) => old.test(text));
    if (side < 0) added.push(line);
    else sides[side] = sides[side].replace(old, line);
  }
  const opening = added.length > 0 && /[^\n]$/.test(sides[0]) ? "\n" : "";
  return sides[0] + opening + added.map((line) => `${line}\n`).join("") + sides[1];
}
