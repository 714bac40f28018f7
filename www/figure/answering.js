// Finds the answer to what a figure shows, and then the answers over its slider's range.

import { withValue } from "./sliders.js";

/** @import { Result, Settings } from "../api/types.js" */
/** @import { Report, Solve } from "../common/solving.js" */
/** @import { Figure } from "./figure.js" */

/** How long the answer to code may take, and still be sought without being asked for. */
const UNASKED_MS = 20_000;
const SWEEP_STEPS = 32;
const SWEEP_GENERATIONS = 30;

/** Whether a result has a best point at all. @param {Result | undefined} result */
export const isAnswer = (result) => result?.ending === "optimal" || result?.ending === "best-found";

/** The readings whose other meaning is plausible. @param {Result} result */
export function doubtsOf({ readings, warnings }) {
  const warned = new Set(warnings);
  return readings.filter(({ text }) => warned.has(text));
}

/** The objective, if the result is an answer. @param {Result | undefined} result */
export function bestOf(result) {
  return isAnswer(result) ? (result?.objective ?? undefined) : undefined;
}

/** The points to mark: the answer, those that tie with it, and those of the minimum if both are asked for. @param {Report} [report] */
export function optimaOf(report) {
  const points = [report?.result, report?.minimum].flatMap((result) =>
    result && isAnswer(result) ? (result.optima ?? [result.variables]) : [],
  );
  return points.map((point) => Object.values(point));
}

/** Whether a problem is solved without being asked. @param {import("./subject.js").Subject} subject */
export function isSmall({ shape, dimension, cost, program, answerBudget = 0 }) {
  if (program) return dimension <= 30 && program.evaluationMs * answerBudget <= UNASKED_MS;
  return !shape.instance && dimension <= 30 && cost <= 20_000;
}

export class Answering {
  #figure;
  #solve;
  #sweep = { key: "", x: /** @type {number[]} */ ([]), y: /** @type {number[]} */ ([]) };
  cancel = () => {};

  /** @param {Figure} figure @param {Solve} solve */
  constructor(figure, solve) {
    this.#figure = figure;
    this.#solve = solve;
  }

  /** @param {Settings} settings @param {(report: Report) => void} report @param {(error: unknown) => void} fail */
  start(settings, report, fail) {
    this.cancel();
    const subject = this.#figure.shown?.subject;
    if (!subject) return;
    const slider = this.#figure.sliders.chosen;
    const key = slider ? JSON.stringify([withValue(subject.text, slider, NaN), settings]) : "";
    if (key !== this.#sweep.key) this.#sweep = { key, x: [], y: [] };
    this.#figure.showSweep(this.#sweep);
    const heard = (/** @type {Report} */ news) => {
      this.#figure.showAnswer(news);
      report(news);
      if (news.done && slider) this.#extendSweep(subject.solvedText, slider, settings);
    };
    const heardFirst = (/** @type {Report} */ news) => {
      if (!news.done || !subject.minimum) return heard(news);
      const heardSecond = (/** @type {Report} */ { result, done }) => heard({ ...news, minimum: result, done });
      heard({ ...news, done: false });
      this.cancel = this.#solve({ problem: subject.minimum, settings }, heardSecond, fail);
    };
    const own = subject.program && { prove: false, budget: settings.budget ?? subject.answerBudget };
    this.cancel = this.#solve({ ...subject.task, settings: { ...settings, ...own } }, heardFirst, fail);
  }

  /** @param {string} text @param {import("../api/engine-types.js").Slider} slider @param {Settings} settings */
  #extendSweep(text, slider, settings) {
    const [{ x, y }, { lower, upper, whole }] = [this.#sweep, slider];
    const steps = Math.max(1, Math.min(SWEEP_STEPS, whole ? Math.floor(upper - lower) : Infinity));
    if (x.length > steps) return;
    const place = lower + ((upper - lower) * x.length) / steps;
    const value = Math.min(upper, whole ? Math.round(place) : place);
    const add = (/** @type {Result | undefined} */ result) => {
      x.push(value);
      y.push(bestOf(result) ?? NaN);
      this.#figure.showSweep(this.#sweep);
      this.#extendSweep(text, slider, settings);
    };
    this.cancel = this.#solve(
      { problem: withValue(text, slider, value), settings, generations: SWEEP_GENERATIONS },
      ({ done, result }) => done && add(result),
      () => add(undefined),
    );
  }
}
