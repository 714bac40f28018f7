// A problem opened for looking at.

import { engine } from "../api/engine.js";
import { PacedProgram } from "../code/paced.js";
import { isCode, openProgram } from "../code/program.js";
import { rangeOf } from "../common/place.js";
import { codeBudget, describe } from "../common/gallery.js";

/** Above this many operations a point, even a coarse landscape would hold up the page. */
const MAX_DRAWN_COST = 2e5;
/** Code is timed, and this many operations of a formula take about as long as a millisecond of it. */
const OPERATIONS_TO_A_MS = 4e5;

/** @typedef {string | import("../api/types.js").CodeProblem} Source problem text, a gallery name, `cec2017/C07` or an object */

/**
 * A text that asks for both extremes is two problems, which the engine offers as its two fixes. Each is padded to the
 * text's own length, so that a place in one is the same place in the others.
 * @param {string} text @param {unknown} error
 */
function extremesOf(text, error) {
  const { fixes = [] } = /** @type {import("../api/types.js").TextError} */ (error);
  return ["maximum", "minimum"].map((word) => {
    const fix = fixes.find((each) => each.text === word);
    if (!fix) throw error;
    const { from, to } = rangeOf(text, fix.place);
    return text.slice(0, from) + word + text.slice(from + word.length, to).replace(/[^\n]/g, " ") + text.slice(to);
  });
}

export class Subject {
  /** The problem of the minimum, where the text asks for both. All else here is then of the maximum. @type {string | undefined} */
  minimum;

  /** Where the problem is code. @type {PacedProgram | undefined} */
  program;
  isFreed = false;

  /** Code takes a moment to open, which text need not wait for. @param {Source} source @param {number} [dim] @param {[string, string][]} [files] */
  static async open(source, dim, files) {
    return new Subject(source, dim, files, isCode(source) ? await openProgram(source) : undefined);
  }

  /**
   * @param {Source} given
   * @param {number} [dim]
   * @param {[string, string][]} [files] the organisers' files, for the official instance
   * @param {import("../code/program.js").Program} [program] which code must have been opened as
   */
  constructor(given, dim = 2, files, program) {
    const source = typeof given === "string" ? given : "";
    let problem = source;
    if (program) {
      this.program = new PacedProgram(program);
      const cost = Math.ceil(this.program.evaluationMs * OPERATIONS_TO_A_MS);
      this.problem = engine.Problem.fromCallback({ ...program.outline, cost }, this.program.evaluate);
    } else {
      try {
        this.problem = engine.Problem.open(source, dim, files);
      } catch (error) {
        [problem, this.minimum] = extremesOf(source, error);
        this.problem = engine.Problem.open(problem, dim, files);
      }
    }
    this.shape = this.problem.shape();
    if (program?.draw) this.shape.design = "shapes drawn by its code";
    this.about = describe(source);
    /** What the shape's places refer to. */
    this.text = source.trim() === this.about.name ? this.about.text : source;
    /** The same text, with one objective. */
    this.solvedText = this.minimum ? problem : this.text;
    this.task = { problem: program ? given : problem, dim: this.shape.instance ? dim : undefined, files };
    this.dimension = this.shape.variables.length;
    const ends = this.problem.window();
    /** The range in which each variable is watched. */
    this.ranges = this.shape.variables.map((_, k) => [ends[2 * k], ends[2 * k + 1]]);
    this.isOpen = this.problem.isOpen();
    /** Roughly the operations that one trial takes, with the search's own. */
    this.cost = this.problem.cost() + 8 * this.dimension + 4 * this.shape.constraints.length;
    this.drawable = this.cost <= MAX_DRAWN_COST;
  }

  /** A budget at which all of a run can be watched. */
  get watchingBudget() {
    if (Number.isInteger(this.about.budget) && this.about.budget > 0) return this.about.budget;
    return this.dimension <= 2 ? 2400 : this.shape.instance ? 20_000 * this.dimension : 2000 * this.dimension;
  }

  /** The budget of its answer, where that is not the solver's usual one. */
  get answerBudget() {
    return this.program && codeBudget(this.about, this.dimension);
  }

  /** Whether it has a landscape at all. That of slow code is painted a little at a time. */
  get hasGround() {
    return this.dimension > 1 && (this.drawable || this.program !== undefined);
  }

  /** Does something that evaluates points. Slow code may have to go on later, and then it gives nothing. @template T @param {() => T} act */
  patiently(act) {
    return this.program ? this.program.patiently(act) : act();
  }

  get centre() {
    return this.ranges.map(([low, high]) => (low + high) / 2);
  }

  /** The value nearest to this that a variable may take. @param {number} value @param {number} variable */
  #allowed = (value, variable) => {
    const { lower, upper, integer, levels } = this.shape.variables[variable];
    if (levels.length > 0) return levels.reduce((a, b) => (Math.abs(b - value) < Math.abs(a - value) ? b : a));
    return Math.min(upper, Math.max(lower, integer ? Math.round(value) : value));
  };

  /** Whether a constraint fails at this value. @param {number} index @param {number} value @param {number} tolerance */
  breaks(index, value, tolerance) {
    return this.shape.constraints[index].equality ? Math.abs(value) > tolerance : value > 0;
  }

  /**
   * The values at the allowed point nearest to this one.
   * @param {ArrayLike<number>} near @param {number} tolerance
   */
  probe(near, tolerance) {
    const point = Array.from(near, this.#allowed);
    const values = this.problem.evaluate(Float64Array.from(point));
    const broken = this.shape.constraints.filter((_, k) => this.breaks(k, values[k + 1], tolerance));
    return { point, objective: values.every(Number.isFinite) ? values[0] : NaN, broken };
  }

  /**
   * Samples a square grid over a view, as finely as is quick.
   * @param {Pick<import("./ground.js").Outlook, "axes" | "window" | "anchor">} outlook
   */
  grid({ axes, window, anchor }) {
    const cells = Math.max(6, Math.min(80, Math.floor(Math.sqrt(4e6 / this.cost))));
    const [side, width] = [cells + 1, this.shape.constraints.length + 1];
    const points = new Float64Array(side * side * this.dimension);
    const along = (/** @type {number} */ k, /** @type {number} */ step) =>
      window[2 * k] + ((window[2 * k + 1] - window[2 * k]) * step) / cells;
    for (let corner = 0; corner < side * side; corner++) {
      const start = corner * this.dimension;
      points.set(anchor, start);
      points[start + axes[1]] = along(1, Math.floor(corner / side));
      points[start + axes[0]] = along(0, corner % side);
    }
    const values = this.problem.evaluate(points);
    /** The objective is output 0, and the constraints follow. @type {(column: number, row: number, output: number) => number} */
    const at = (column, row, output) => values[(row * side + column) * width + output];
    return { cells, at };
  }

  free() {
    this.isFreed = true;
    this.problem.free();
  }
}
