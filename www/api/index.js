// The public JavaScript API.

import { engine, loadEngine, requireEngine } from "./engine.js";
import { checkedSettings, expectWhole, plainResult, using } from "./options.js";
import { openProblem } from "./problems.js";

export { AskTell } from "./ask-tell.js";

/** @typedef {import("./types.js").Options} Options */
/** @typedef {import("./types.js").AskTellOptions} AskTellOptions */
/** @typedef {import("./types.js").FunctionProblem} FunctionProblem */
/** @typedef {import("./types.js").CodeProblem} CodeProblem */
/** @typedef {import("./types.js").Shapes} Shapes */
/** @typedef {import("./types.js").Values} Values */
/** @typedef {import("./types.js").ToldValues} ToldValues */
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

/** @param {Options} options */
function checked(options) {
  requireEngine();
  return checkedSettings(options);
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
