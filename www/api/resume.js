// Opens a saved search: by replaying it if it still asks for the same points, and else by learning from what it was told.

import { damaged, readSaved } from "./journal.js";
import { Ledger, isSamePoint } from "./ledger.js";
import { samplePoint, widthOf } from "./functions.js";
import { USUAL_TOLERANCE } from "./options.js";
import { splitPoints } from "./problems.js";

/** @import { Format1, Format2, Told } from "./journal.js" */
/** @import { AskTellOptions } from "./types.js" */
/** @typedef {{ ledger: Ledger, isAsked: boolean }} Resumed with whether the points that were out are still those waiting */

/** A converged point may miss a constraint by this share of its size. */
const ROUNDING = 1e-12;

/** @param {number[]} flat @param {number} width */
function split(flat, width) {
  if (flat.length % width !== 0) throw damaged();
  return splitPoints(flat, width);
}

/** @param {Format1 | Format2} saved @param {number} [budget] @returns {Resumed} */
export function resume(saved, budget) {
  const options = budget === undefined ? saved.options : { ...saved.options, budget };
  return saved.format === 1 ? resumeFormat1(saved, options) : resumeFormat2(saved, options);
}

/** @param {number} spent @param {AskTellOptions} options */
function expectBudget(spent, { budget = Infinity }) {
  if (budget < spent) throw new RangeError(`the budget must be at least the ${spent} evaluations already made`);
}

/** @param {Format2} saved @param {AskTellOptions} options @returns {Resumed} */
function resumeFormat2(saved, options) {
  const ledger = new Ledger(options);
  const [points, rows] = [
    split(saved.points, ledger.outline.bounds.length),
    split(saved.values, widthOf(ledger.outline)),
  ];
  if (points.length !== rows.length || saved.earlier + saved.unasked.length > rows.length) throw damaged();
  const results = points.map((point, k) => ({ point, row: rows[k] }));
  const spent = saved.spent + results.length - saved.earlier - saved.unasked.length;
  expectBudget(spent, options);

  const hasSameBudget = options.budget === saved.options.budget;
  if (replays(saved, results, ledger)) {
    ledger.journal.warnings = saved.warnings;
    const isUntouched = !ledger.hasBegun && results.length === 0;
    const isAsked = isUntouched
      ? hasSameBudget
      : ledger.hasBegun && isSamePoint(ledger.waiting().flat(), saved.waiting);
    return { ledger, isAsked };
  }
  ledger.free();
  const warning = `The solver has changed since this search was saved. It has learnt from all ${results.length} saved points, and goes its own way from there.`;
  return relearnt(options, results, spent, hasSameBudget ? [...saved.warnings, warning] : saved.warnings);
}

/** Tells the results as they were told. Says whether it asked for the same. @param {Format2} saved @param {Told[]} results @param {Ledger} ledger */
function replays({ earlier, spent, unasked, waiting }, results, ledger) {
  ledger.take(results.slice(0, earlier));
  if (results.length > earlier || spent > 0 || waiting.length > 0) ledger.begin(spent);
  const wasUnasked = new Set(unasked);
  for (let at = earlier; at < results.length;) {
    if (wasUnasked.has(at)) {
      ledger.hold(results[at++]);
      continue;
    }
    const end = Math.min(results.length, at + Math.max(1, ledger.waiting().length));
    const round = [];
    while (at < end && !wasUnasked.has(at)) round.push(results[at++]);
    if (ledger.answer(round).length > 0) return false;
  }
  return true;
}

/** @param {AskTellOptions} options @param {Told[]} results @param {number} spent @param {string[]} warnings @returns {Resumed} */
function relearnt(options, results, spent, warnings) {
  // The start is among the results.
  const ledger = new Ledger(spent > 0 ? { ...options, start: undefined } : options);
  ledger.take(results);
  ledger.begin(spent);
  ledger.journal.warnings = warnings;
  return { ledger, isAsked: false };
}

/** @param {Format1} saved @param {AskTellOptions} options @returns {Resumed} */
function resumeFormat1({ options: own, values, hash, best }, options) {
  const ledger = new Ledger(own);
  const rows = split(values, widthOf(ledger.outline));
  let told = 0;
  while (told < rows.length) {
    const waiting = ledger.waiting();
    if (waiting.length === 0 || told + waiting.length > rows.length) break;
    ledger.answer(waiting.map((point) => ({ point, row: rows[told++] })));
  }
  const isSame = told === rows.length && ledger.journal.hash === hash;
  if (isSame && options.budget === own.budget) return { ledger, isAsked: true };

  // A replay has brought the points back, so a new budget loses nothing.
  const text = isSame ? ledger.save() : "";
  const { outline } = ledger;
  ledger.free();
  if (isSame) return resume(readSaved(text), options.budget);
  expectBudget(rows.length, options);
  if (best && best.length !== outline.bounds.length) throw damaged();
  const isExact = (options.algorithm ?? "apde-ns-plus") === "apde-ns-plus" && !options.recipe;
  const kept = best
    ? { point: best, row: bestRow(rows, outline, options.tolerance ?? (isExact ? 0 : USUAL_TOLERANCE)) }
    : { point: samplePoint(outline, 0), row: Array(widthOf(outline)).fill(NaN) };
  const warning = `The saved search no longer asks for the same points, and holds only its best. So this one began at that, after ${rows.length} evaluations.`;
  return relearnt(options, [kept], rows.length, [warning]);
}

/**
 * The values of the best point, by the feasibility rules, with any miss that is only rounding put right.
 * @param {number[][]} rows @param {Ledger["outline"]} outline @param {number} band how far from 0 an equality may be
 */
function bestRow(rows, { inequalities, maximize }, band) {
  const defined = rows.filter((row) => row.every(Number.isFinite));
  if (defined.length === 0) throw damaged();
  /** @param {number} value @param {number} k */
  const miss = (value, k) => (k === 0 ? 0 : Math.max(0, k > inequalities ? Math.abs(value) - band : value));
  /** @param {number} value @param {number} k */
  const isRounding = (value, k) =>
    miss(value, k) > 0 && miss(value, k) < ROUNDING * Math.max(1, Math.abs(defined[0][k]));
  const standings = defined.map((measured) => {
    const row = measured.map((value, k) => (isRounding(value, k) ? 0 : value));
    return {
      row,
      violation: row.reduce((sum, value, k) => sum + miss(value, k), 0),
      objective: maximize ? -row[0] : row[0],
    };
  });
  return standings.reduce((best, other) =>
    (other.violation - best.violation || other.objective - best.objective) < 0 ? other : best,
  ).row;
}
