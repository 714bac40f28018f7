// One run being watched: its present frame, the one before, and its history.

import { engine } from "../api/engine.js";
import { engineOptions, plainResult, using } from "../api/options.js";

/** @import { Settings, State } from "../api/types.js" */
/** @import { Subject } from "./subject.js" */
/** @import { Snapshot } from "../api/engine-types.js" */
/** @typedef {Snapshot & { state: State, positions: Float64Array }} Frame */

const CHART_POINTS = 400;
/** Limits on the operations in one generation, and in one Newton step, that keep the page responsive. */
const MAX_GENERATION_COST = 1e8;
const MAX_NEWTON_COST = 1e7;

/** @param {Float64Array} numbers */
const pairsOf = (numbers) => Array.from({ length: numbers.length / 2 }, (_, k) => [numbers[2 * k], numbers[2 * k + 1]]);

/**
 * Checks the settings without evaluating anything, and says whether a generation is quick enough to animate.
 * @param {Subject} subject @param {Settings} settings
 */
function isWatchable({ problem, shape, cost: whole, program }, settings) {
  // Code's own work is done a little at a time.
  const cost = program ? whole - problem.cost() : whole;
  const firstSize = using(new engine.Search(problem, engineOptions(settings)), (search) => search.firstSize());
  const [variables, constraints] = [shape.variables.length, shape.constraints.length];
  const newton = ["apde-ns-plus", "sqp", "cma-es"].includes(settings.algorithm ?? "")
    ? variables * (variables + constraints) ** 2
    : 0;
  return Math.max(firstSize, 2 * variables) * cost <= MAX_GENERATION_COST && newton <= MAX_NEWTON_COST;
}

/**
 * The lead and its rival, or none where they are too slow to animate. Nothing, while slow code is still on its first points.
 * @param {Subject} subject @param {import("../common/experiment.js").Experiment & { budget: number }} experiment
 */
export function tracksOf(
  subject,
  { algorithm, recipe, handling, epsilon, parameters, rival, seed, start, tolerance, budget },
) {
  const methods = [{ algorithm, recipe, handling, epsilon, parameters }, ...(rival ? [rival] : [])];
  const settings = methods.map((method) => ({ ...method, seed, start, tolerance, budget }));
  const watchable = settings.map((each) => isWatchable(subject, each)).every(Boolean);
  if (!watchable) return [];
  const tracks = settings.map((each) => subject.patiently(() => new Track(subject, each)));
  if (tracks.every((track) => track !== undefined)) return tracks;
  for (const track of tracks) track?.free();
  return undefined;
}

export class Track {
  #run;
  /** @type {State[] | undefined} */
  #history;
  #reach = 0;
  /** @type {Frame | undefined} */
  previous;
  /** Whether the history reaches the end of the run. */
  scouted = false;

  /** @param {Subject} subject @param {Settings & { algorithm: string, budget: number }} settings */
  constructor(subject, settings) {
    this.subject = subject;
    this.settings = settings;
    this.#run = new engine.Run(subject.problem, engineOptions(settings));
    const algorithms = engine.catalogue(subject.shape.variables.length, settings.budget);
    this.algorithm = algorithms.filter(({ id }) => id === settings.algorithm)[0];
    this.frame = this.#read();
    this.firstSize = this.frame.state.size;
  }

  /** @returns {Frame} */
  #read() {
    return { ...this.#run.snapshot(), state: this.#run.state(), positions: this.#run.positions() };
  }

  /** Takes a step towards a goal, and says whether it is there. @param {number} goal @param {boolean} byEvaluations */
  approach(goal, byEvaluations) {
    return this.subject.patiently(() => this.#run.approach(goal, byEvaluations, 1)) ?? false;
  }

  /** Spent by the run, which during a seek is ahead of the frame. */
  get evaluations() {
    return this.#run.state().evaluations;
  }

  /** Makes the generation that the run has reached the present frame. */
  settle() {
    this.previous = this.frame;
    this.frame = this.#read();
    if (!this.scouted) this.#history = undefined;
  }

  /** Extends the history by a generation, and says whether it is complete. */
  scout() {
    if (this.scouted) return true;
    this.#history = undefined;
    return (this.scouted = this.subject.patiently(() => this.#run.scout()) ?? false);
  }

  /** Evenly spaced states, as far as the run is known. */
  get history() {
    this.#history ??= this.#run.history(CHART_POINTS);
    this.#reach = this.#history.at(-1)?.evaluations ?? 0;
    return this.#history;
  }

  /** Whether the present frame is past the history as it was last read. */
  get hasOutrunHistory() {
    return this.frame.state.evaluations > this.#reach;
  }

  get lastGeneration() {
    return this.#run.history(1).at(-1)?.generation ?? 0;
  }

  /** Every state that is remembered. */
  wholeHistory() {
    return this.#run.history(2 ** 20);
  }

  /** @param {number[]} axes */
  trail([across, up]) {
    return pairsOf(this.#run.trail(across, up));
  }

  /** The algorithm's own idea, as lines. @param {number[]} axes */
  sketch([across, up]) {
    /** @type {number[][][]} */
    const lines = [[]];
    for (const pair of pairsOf(this.#run.sketch(across, up)))
      if (Number.isNaN(pair[0])) lines.push([]);
      else lines[lines.length - 1].push(pair);
    return lines.filter((line) => line.length > 0);
  }

  /** What has gone wrong with a recipe's rules, as far as the run is known. */
  get ruleWarnings() {
    return this.#run.ruleWarnings();
  }

  /** Nothing, until slow code has evaluated the coming generation. @param {number} index */
  inspect(index) {
    return this.subject.patiently(() => this.#run.inspect(index));
  }

  result() {
    return plainResult(this.#run.solution());
  }

  /** The value that one of the algorithm's numeric parameters has in this run. @param {string} name */
  parameter(name) {
    const usual = this.algorithm.parameters.find((parameter) => parameter.name === name)?.usual;
    return usual === undefined ? undefined : Number(this.settings.parameters?.[name] ?? usual);
  }

  free() {
    this.#run.free();
  }
}
