// What the Lab calls its entries on the screen. A recipe goes by its name, and any other by its id and settings. The exports
// keep the whole labels, which say exactly what was run.

import { engine } from "../api/engine.js";

/** @import { Row, Table } from "../api/engine-types.js" */

/** @type {Map<string, string>} */
let recipeTitles = new Map();

/** @param {InstanceType<typeof engine.Study>} study @param {import("./cells.js").Cell[]} cells */
export function nameRecipes(study, cells) {
  for (const recipe of new Set(cells.flatMap(({ task }) => task.settings.recipe ?? []))) {
    const { label, name } = engine.readRecipe(recipe);
    study.nameRecipe(label, name);
  }
  recipeTitles = new Map(study.titles().filter(([label]) => label.includes(" recipe=")));
}

/** @param {string} label */
const titled = (label) => recipeTitles.get(label) ?? label;

/** @param {Row} row */
export const titleOf = (row) => titled(engine.labelOf(row));

/** @param {Table} table @returns {Table} */
export function withTitles({ note, columns, rows, ...table }) {
  const [longest] = [...recipeTitles.keys()]
    .filter((label) => note.includes(label))
    .sort((a, b) => b.length - a.length);
  return {
    ...table,
    note: longest ? note.replace(longest, titled) : note,
    columns: columns.map(titled),
    rows: rows.map((cells) => cells.map((cell) => ({ ...cell, text: titled(cell.text) }))),
  };
}
