// The public JavaScript API.

import { engine, loadEngine, requireEngine } from "./engine.js";
import { checkOutline, rowOf } from "./functions.js";
import { Journal, readSaved } from "./journal.js";
import { SETTING_NAMES, engineOptions, expect, expectObject, expectWhole, plainResult, using } from "./options.js";
import { openProblem, splitPoints } from "./problems.js";

/** @typedef {import("./types.js").Options} Options */
/** @typedef {import("./types.js").AskTellOptions} AskTellOptions */
/** @typedef {import("./types.js").FunctionProblem} FunctionProblem */
/** @typedef {import("./types.js").CodeProblem} CodeProblem */
/** @typedef {import("./types.js").Shapes} Shapes */
/** @typedef {import("./types.js").Values} Values */
/** @typedef {import("./types.js").State} State */
/** @typedef {import("./types.js").Step} Step */
/** @typedef {import("./types.js").Result} Result */
/** @typedef {import("./types.js").TextError} TextError */

/**
 * Loads the engine without blocking. From the npm package this is optional, since first use loads it on the spot.
 * @returns {Promise<void>}
 */
export default async function init() {
  await loadEngine();
}

/** @param {Options | AskTellOptions} options */
function checked(options) {
  requireEngine();
  expectObject("the options", /** @type {unknown} */ (options), ["problem", "dim", ...SETTING_NAMES]);
  return engineOptions(options);
}

/**
 * Runs the whole budget, or until a proof that was asked for, and gives the best point found.
 * @param {Options} options
 * @returns {Result}
 */
export function solve(options) {
  const settings = checked(options);
  return using(
    using(openProblem(options), (problem) => new engine.Search(problem, settings)),
    (search) => {
      search.advance(Infinity);
      return plainResult(search.solution());
    },
  );
}

/** A search that can be stepped, watched and rewound. */
export class Run {
  /** @type {InstanceType<typeof engine.Run> | string} the run, or why it cannot be used */
  #run;

  /** Evaluates the first population, which is generation 0. @param {Options} options */
  constructor(options) {
    const settings = checked(options);
    this.#run = using(openProblem(options), (problem) => new engine.Run(problem, settings));
  }

  get #open() {
    if (typeof this.#run === "string") throw new Error(this.#run);
    return this.#run;
  }

  /**
   * Runs generations, as far as the budget goes. `step(0)` gives the present state.
   * @param {number} [generations]
   * @returns {Step}
   */
  step(generations = 1) {
    if (generations !== Infinity) expectWhole("the number of steps", generations);
    return this.seek(this.#open.generation() + generations);
  }

  /**
   * Goes to a generation, or to the end if the run is shorter. Going back replays from a checkpoint.
   * @param {number} generation
   * @returns {Step}
   */
  seek(generation) {
    if (generation !== Infinity) expectWhole("the generation", generation);
    const run = this.#open;
    this.#run = "a run cannot be used from inside its own problem's functions";
    try {
      run.approach(generation, false, Infinity);
    } finally {
      this.#run = run;
    }
    const state = run.state();
    return {
      ...state,
      best: { objective: state.objective, violation: state.violation, point: Array.from(run.snapshot().best) },
    };
  }

  /** The population, one point after another. It is a copy, safe to keep. @returns {Float64Array} */
  positions() {
    return this.#open.positions();
  }

  /** The best point so far. @returns {Result} */
  result() {
    return plainResult(this.#open.solution());
  }

  /** Gives the memory back now, without waiting for garbage collection. */
  free() {
    if (typeof this.#run !== "string") this.#run.free();
    this.#run = "this run has been freed";
  }
}

/** A search whose points the caller evaluates, in any way and at any pace. */
export class AskTell {
  /** @type {InstanceType<typeof engine.Search> | undefined} */
  #search;
  #outline;
  #journal;
  /** @type {string[]} */
  #warnings = [];

  /** @param {AskTellOptions} options */
  constructor(options) {
    const settings = checked(options);
    this.#outline = checkOutline(options.problem);
    const problem = engine.Problem.fromCallback(this.#outline, () => new Float64Array());
    this.#search = using(problem, () => new engine.Search(problem, settings));

    this.#journal = new Journal(options);
  }

  /**
   * Goes on from where `save` was called, with the same bits as an unbroken search. If the solver has changed since, it
   * goes on from the best point with what was left of the budget, and its result says so.
   * @param {string} text
   * @returns {AskTell}
   */
  static resume(text) {
    const { options, values, hash, best } = readSaved(text);
    const search = new AskTell(options);
    const width = 1 + search.#outline.inequalities + search.#outline.equalities;
    let told = 0;
    while (told < values.length) {
      const wanted = (search.#open.ask().length / search.#outline.bounds.length) * width;
      if (wanted === 0 || told + wanted > values.length) break;
      search.#take(values.slice(told, (told += wanted)));
    }
    // Points that were out for evaluation at the time may be told at once.
    search.#open.ask();
    if (told === values.length && search.#journal.hash === hash) return search;
    const spent = Math.floor(values.length / width);
    const budget = Math.max(1, search.#open.budget() - spent);
    search.free();
    const fresh = new AskTell({ ...options, budget, start: best ?? options.start });
    fresh.#warnings.push(
      `The saved search no longer asks for the same points, so this one began at its best, after ${spent} evaluations.`,
    );
    return fresh;
  }

  /** Everything that it has been told, as text for `AskTell.resume`. @returns {string} */
  save() {
    const best = this.#open.best();
    return this.#journal.text(best ? [...best] : null);
  }

  /** @param {number[]} values */
  #take(values) {
    const points = this.#open.waiting();
    this.#open.tell(Float64Array.from(values));
    this.#journal.add(points, values);
  }

  get #open() {
    if (!this.#search) throw new Error("this search has been freed");
    return this.#search;
  }

  /** Whether the budget is spent. @returns {boolean} */
  get done() {
    return this.#open.done();
  }

  /** The points to evaluate next: the same ones until they are told, and none once done. @returns {number[][]} */
  ask() {
    return splitPoints(this.#open.ask(), this.#outline.bounds.length);
  }

  /**
   * Takes the values of the points asked for, in their order.
   * @param {readonly (Values | number)[]} values
   * @returns {State}
   */
  tell(values) {
    expect(Array.isArray(values), "the values", "an array", values);
    this.#take(Array.from(values, (row) => rowOf(row, this.#outline, "each point's values")).flat());
    return this.#open.state();
  }

  /** The best point so far. @returns {Result} */
  result() {
    const result = plainResult(this.#open.solution());
    return { ...result, warnings: [...this.#warnings, ...result.warnings] };
  }

  /** Gives the memory back now, without waiting for garbage collection. */
  free() {
    this.#search?.free();
    this.#search = undefined;
  }
}
