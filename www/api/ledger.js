// Stands between the engine, which takes a whole batch in order, and results that come as they please. It deals the batch
// out in rounds, holds each result until the batch is whole, and so makes the search independent of their order.

import { engine } from "./engine.js";
import { checkOutline } from "./functions.js";
import { Journal } from "./journal.js";
import { checkedSettings, expect, using } from "./options.js";
import { splitPoints } from "./problems.js";

/** @import { AskTellOptions } from "./types.js" */
/** @import { Told } from "./journal.js" */

const MAX_WORKERS = 1000;

/** @param {number[]} one @param {number[]} other */
export const isSamePoint = (one, other) => one.length === other.length && one.every((x, k) => x === other[k]);

/** The points and the rows, each flat. @param {Told[]} results @returns {[Float64Array, Float64Array]} */
const flattened = (results) => [
  Float64Array.from(results.flatMap(({ point }) => point)),
  Float64Array.from(results.flatMap(({ row }) => row)),
];

export class Ledger {
  #search;
  #workers;
  /** @type {{ point: number[], row?: number[] }[]} the engine's batch, with each row once it is told */
  #batch = [];
  /** Where the present round starts in the batch. */
  #start = 0;
  /** @type {Told[]} the results that were not asked for, and that the engine has yet to hear of */
  unasked = [];
  /** Until then, results are earlier work for the search to begin with. */
  hasBegun = false;

  /** @param {AskTellOptions} options */
  constructor(options) {
    const settings = checkedSettings(options, ["workers"]);
    const { workers = 1 } = options;
    const isCount = Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS;
    expect(isCount, "workers", "a whole number from 1 to 1,000", workers);
    this.#workers = options.workers ?? Infinity;
    this.outline = checkOutline(options.problem);
    const problem = engine.Problem.fromCallback(this.outline, () => new Float64Array());
    this.#search = using(problem, () => new engine.AskTell(problem, settings, workers));
    this.journal = new Journal(options);
  }

  get done() {
    return this.#search.done();
  }

  /** Hands the earlier work to the engine. @param {number} [spent] what that has taken from the budget */
  begin(spent = 0) {
    if (this.hasBegun) return;
    this.#search.beginWith(...flattened(this.unasked), spent);
    [this.hasBegun, this.unasked, this.journal.spent] = [true, [], spent];
  }

  #round() {
    this.begin();
    if (this.#batch.length === 0)
      this.#batch = splitPoints(this.#search.ask(), this.outline.bounds.length).map((point) => ({ point }));
    return this.#batch.slice(this.#start, this.#start + this.#workers);
  }

  /** The points of the present round that have no result yet. */
  waiting() {
    return this.#round().flatMap(({ point, row }) => (row ? [] : [point]));
  }

  /** Takes results as unasked, but for those whose points are waiting. @param {Told[]} results */
  take(results) {
    const others = this.hasBegun ? this.answer(results) : results;
    for (const told of others) this.hold(told);
  }

  /** Takes the results whose points are waiting, and gives the rest back. @param {Told[]} results */
  answer(results) {
    const open = this.#round().filter(({ row }) => !row);
    const others = [];
    let next = 0;
    for (const told of results) {
      while (open[next]?.row) next++;
      /** @param {(typeof open)[number]} entry */
      const isIts = (entry) => !entry.row && isSamePoint(entry.point, told.point);
      const entry = open[next] && isIts(open[next]) ? open[next] : open.find(isIts);
      if (entry) entry.row = told.row;
      else others.push(told);
    }
    if (open.length > 0 && open.every(({ row }) => row)) this.#closeRound();
    return others;
  }

  /** @param {Told} told */
  hold(told) {
    this.unasked.push(told);
    this.journal.add(told, this.hasBegun ? "unasked" : "earlier");
  }

  #closeRound() {
    const round = /** @type {Told[]} */ (this.#round());
    for (const told of round) this.journal.add(told, "asked");
    this.#start += round.length;
    if (this.#start < this.#batch.length) return;
    this.#search.tell(flattened(this.#told(0))[1], ...flattened(this.unasked));
    [this.#batch, this.#start, this.unasked] = [[], 0, []];
  }

  /** The batch's results from an index on. @param {number} from */
  #told(from) {
    return /** @type {Told[]} */ (this.#batch.slice(from).filter(({ row }) => row));
  }

  /**
   * Looks at the search as it would be with every result that is still held.
   * @template Seen @param {(search: InstanceType<typeof engine.Search>) => Seen} look
   */
  preview(look) {
    const told = this.#told(0);
    return using(this.#search.preview(...flattened([...told, ...this.unasked]), told.length), look);
  }

  state() {
    const state = this.#search.state();
    const holdsNothing = this.#batch.length === 0 && this.unasked.length === 0 && state.size > 0;
    return holdsNothing ? state : this.preview((search) => search.state());
  }

  save() {
    const best = () => {
      const point = this.preview((search) => search.best());
      return point ? [...point] : null;
    };
    return this.journal.text(this.#told(this.#start), this.hasBegun ? this.waiting() : [], best);
  }

  free() {
    this.#search.free();
  }
}
