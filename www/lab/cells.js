// A plan, checked and laid out as cells: one algorithm on one problem, with its runs by seed.

import { engine } from "../api/engine.js";
import { engineOptions, using } from "../api/options.js";
import { isCode, openTask } from "../code/program.js";
import { messageOf } from "../common/dom.js";
import { count } from "../common/format.js";
import { codeBudget, describe } from "../common/gallery.js";
import { read, write } from "../page/database.js";
import { officialFiles } from "../page/official-data.js";

/** @import { Curves, Row } from "../api/engine-types.js" */
/** @import { Task } from "../common/solving.js" */
/** @import { Plan } from "./plan-form.js" */
/** @typedef {{ format: number, row: Row, curves: Curves }} SavedRun */
/** @typedef {{ task: Task, planned: Row, identity: string, seeds: number[], runs: Map<number, SavedRun>, older: Row[] }} Cell
 * `older` holds the runs that earlier revisions of its algorithm made. */

const FORMAT = 1;
const MAX_RUNS = 100_000;

/** Lets the page answer between pieces of work. */
export const breathe = () => new Promise((resolve) => setTimeout(resolve));

/** Tells one text of a problem, or one set of data files, from another (32-bit FNV-1a, twice over). @param {string} text */
function fingerprint(text) {
  const hash = (/** @type {number} */ state) => {
    for (let k = 0; k < text.length; k++) state = Math.imul(state ^ text.charCodeAt(k), 16777619);
    return (state >>> 0).toString(36);
  };
  return `${hash(2166136261)}.${hash(text.length)}`;
}

/** @param {Plan} plan @returns {Promise<Cell[]>} */
export async function cellsOf({ methodsAt, problems, dims, runs, seed, budget, official }) {
  const seeds = Array.from({ length: runs }, (_, k) => seed + k);
  const places = dims.flatMap((dim, k) =>
    problems.filter(({ inSuite }) => inSuite || k === 0).map((problem) => ({ ...problem, dim })),
  );
  const total = places.reduce((sum, { dim }) => sum + methodsAt(dim).length * runs, 0);
  if (total > MAX_RUNS) throw new Error(`that is ${count(total)} runs, past the limit of ${count(MAX_RUNS)}`);
  const cells = [];
  let breathed = performance.now();
  for (const { name, source, dim, inSuite } of places) {
    const files = inSuite && official ? await officialFiles(name, dim) : undefined;
    const identity = fingerprint(describe(source).text + (files?.map(([, text]) => text).join() ?? ""));
    const cellOn = (
      /** @type {InstanceType<typeof engine.Problem>} */ problem,
      /** @type {import("../common/experiment.js").Method} */ method,
    ) => {
      const usual = isCode(source) ? codeBudget(describe(source), problem.shape().variables.length) : undefined;
      const task = { problem: source, name, dim, files, settings: { ...method, budget: budget ?? usual } };
      const planned = engine.plan(name, problem, engineOptions(task.settings));
      return {
        task,
        planned,
        seeds,
        runs: new Map(),
        identity,
        older: [],
      };
    };
    try {
      cells.push(
        ...using(await openTask({ problem: source, dim, files }), (problem) =>
          methodsAt(dim).map((method) => cellOn(problem, method)),
        ),
      );
    } catch (cause) {
      throw new Error(`${name}: ${messageOf(cause)}`, { cause });
    }
    if (performance.now() - breathed > 8) breathed = await breathe().then(() => performance.now());
  }
  // An entry may repeat an algorithm that is ticked.
  return [...new Map(cells.map((cell) => [cell.planned.problem + keyOf(cell, cell.planned), cell])).values()];
}

/** @param {Cell} cell @param {Pick<Row, "settings" | "seed">} run */
function keyOf({ planned, identity }, { settings, seed }) {
  return [planned.algorithm, settings, planned.dim, identity, seed].join("|");
}

/** The same settings at every revision, from today's back to the first, which has no mark. @param {string} settings */
function revisionsOf(settings) {
  const [, rest = settings, latest = 1] = /^(.*?) ?revision=(\d+)$/.exec(settings) ?? [];
  return Array.from({ length: Number(latest) }, (_, k) =>
    k === 0 ? rest : `${rest} revision=${k + 1}`.trim(),
  ).reverse();
}

/** Fills a cell with the runs that the browser has kept. @param {Cell} cell */
export async function recall(cell) {
  const keys = revisionsOf(cell.planned.settings).flatMap((settings) =>
    cell.seeds.map((seed) => keyOf(cell, { settings, seed })),
  );
  for (const run of /** @type {(SavedRun | undefined)[]} */ (await read("runs", keys))) {
    if (run?.format !== FORMAT) continue;
    // A draft's name may have changed since; its text has not.
    const row = { ...run.row, problem: cell.planned.problem };
    if (row.settings === cell.planned.settings) cell.runs.set(row.seed, { ...run, row });
    else cell.older.push(row);
  }
}

/** Says whether the browser stored it. @param {Cell} cell @param {Row} row @param {Curves} curves */
export function keep(cell, row, curves) {
  const run = { format: FORMAT, row, curves };
  cell.runs.set(row.seed, run);
  return write("runs", [[keyOf(cell, row), run]]);
}

/** @param {Cell} cell */
export const rowsOf = ({ seeds, runs }) => seeds.flatMap((seed) => runs.get(seed)?.row ?? []);

/** @param {Cell[]} cells */
export async function forget(cells) {
  for (const cell of cells)
    await write(
      "runs",
      [...rowsOf(cell), ...cell.older].map((row) => [keyOf(cell, row), undefined]),
    );
}
