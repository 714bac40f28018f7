// The public face of a search whose points the caller evaluates. It checks what it is told, and the ledger does the rest.

import { requireEngine } from "./engine.js";
import { rowOf } from "./functions.js";
import { readSaved } from "./journal.js";
import { Ledger, isSamePoint } from "./ledger.js";
import { expect, expectObject, expectWhole, plainResult } from "./options.js";
import { resume } from "./resume.js";

/** @import { AskTellOptions, Outline, Result, State, ToldValues } from "./types.js" */

/** A point that is within this share of each variable's range of another may be that one, rounded. */
const NEAR = 1e-3;

/** A search whose points the caller evaluates, in any way and at any pace. */
export class AskTell {
  /** @type {Ledger | undefined} */
  #ledger;
  /** Whether the caller has seen the points that are waiting, so that values alone can be matched with them. */
  #isAsked = false;

  /** @param {AskTellOptions} options */
  constructor(options) {
    requireEngine();
    this.#ledger = new Ledger(options);
  }

  /**
   * Goes on from where `save` was called, with the same bits as an unbroken search. If the budget or the solver has
   * changed, it learns from all the saved points instead.
   * @param {string} text
   * @param {{ budget?: number }} [changes] the budget counts the evaluations already made
   * @returns {AskTell}
   */
  static resume(text, changes = {}) {
    const saved = readSaved(text);
    // As a callback of `map`, it is given an index here.
    if (typeof changes !== "number") expectObject("the changes", /** @type {unknown} */ (changes), ["budget"]);
    if (changes.budget !== undefined) expectWhole("budget", changes.budget);
    const search = new AskTell(saved.options);
    search.free();
    const { ledger, isAsked } = resume(saved, changes.budget);
    [search.#ledger, search.#isAsked] = [ledger, isAsked];
    return search;
  }

  /** Everything that it has been told, as text for `AskTell.resume`. @returns {string} */
  save() {
    return this.#open.save();
  }

  get #open() {
    if (!this.#ledger) throw new Error("this search has been freed");
    return this.#ledger;
  }

  /** Whether the budget is spent. @returns {boolean} */
  get done() {
    return this.#open.done;
  }

  /** The points to evaluate next: those of the round that have not been told, and none once done. @returns {number[][]} */
  ask() {
    this.#isAsked = true;
    return this.#open.waiting().map((point) => [...point]);
  }

  /**
   * Takes results. Those that have their `x` may come in any order, in several calls, or unasked. Without it they must be
   * those of all the points that `ask` gave, in their order.
   * @param {readonly (ToldValues | number)[]} results
   * @returns {State}
   */
  tell(results) {
    expect(Array.isArray(results), "the values", "an array", results);
    const ledger = this.#open;
    const rows = Array.from(results, (values) => rowOf(values, ledger.outline, "each point's values"));
    const given = Array.from(results, (values) => (typeof values === "object" ? values.x : undefined));
    const stated = given.map((x) => (x === undefined ? x : checkedPoint(x, ledger.outline)));
    const namesEveryPoint = stated.length > 0 && !stated.includes(undefined);
    const points = namesEveryPoint ? /** @type {number[][]} */ (stated) : this.#pointsInOrder(stated);
    const waiting = ledger.hasBegun ? ledger.waiting() : [];
    if (namesEveryPoint) this.#refuseRounded(points, waiting);
    ledger.take(points.map((point, k) => ({ point, row: rows[k] })));
    if (!namesEveryPoint || points.some((point) => waiting.some((own) => isSamePoint(own, point))))
      this.#isAsked = false;
    return ledger.state();
  }

  /** The points that are waiting, if these results can only be theirs. @param {(number[] | undefined)[]} stated */
  #pointsInOrder(stated) {
    const waiting = this.#isAsked ? this.#open.waiting() : [];
    if (waiting.length === 0)
      throw new Error("no points are waiting for values; call ask first, or give each result its x");
    if (waiting.length !== stated.length)
      throw new Error(
        `${waiting.length} points were asked for, but ${stated.length} were told; to tell some, give each result its x`,
      );
    if (stated.some((point, k) => point && !isSamePoint(point, waiting[k])))
      throw new Error("these results are not in the order asked for, so each of them needs its x");
    return waiting;
  }

  /**
   * A loop that rounds its points would be asked for the same ones for ever, so the second time round is an error.
   * @param {number[][]} points @param {number[][]} waiting
   */
  #refuseRounded(points, waiting) {
    const { outline, unasked } = this.#open;
    const sizes = outline.bounds.map(([lower, upper]) => (Number.isFinite(upper - lower) ? upper - lower : 1));
    for (const point of points) {
      const isRepeated = unasked.some((told) => isSamePoint(told.point, point));
      if (!isRepeated || waiting.some((own) => isSamePoint(own, point))) continue;
      const near = waiting.find((own) => own.every((x, k) => Math.abs(x - point[k]) <= NEAR * sizes[k]));
      if (near)
        throw new Error(
          `[${point}] has been told before, and [${near}] is still waiting; give x exactly as ask gave it`,
        );
    }
  }

  /** The best point so far. @returns {Result} */
  result() {
    const result = plainResult(this.#open.preview((search) => search.solution()));
    return { ...result, warnings: [...this.#open.journal.warnings, ...result.warnings] };
  }

  /** Gives the memory back now, without waiting for garbage collection. */
  free() {
    this.#ledger?.free();
    this.#ledger = undefined;
  }
}

/** A told point could become the answer, so it must be an allowed one. @param {unknown} x @param {Required<Outline>} outline */
function checkedPoint(x, { names, bounds, integers }) {
  expect(Array.isArray(x) || ArrayBuffer.isView(x), "x", "an array of numbers", x);
  const point = Array.from(/** @type {ArrayLike<number>} */ (x));
  expect(point.length === bounds.length, "the length of x", String(bounds.length), point.length);
  for (const [k, [lower, upper]] of bounds.entries()) {
    const [value, name] = [point[k], `${names[k]} in x`];
    expect(
      Number.isFinite(value) && value >= lower && value <= upper,
      name,
      `a number from ${lower} to ${upper}`,
      value,
    );
    expect(Number.isInteger(value) || !integers.includes(k), name, "a whole number", value);
  }
  return point;
}
