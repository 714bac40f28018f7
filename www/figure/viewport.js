// Which part of the problem is in view. A window is [left, right, bottom, top].

/** @import { Subject } from "./subject.js" */
/** @import { Frame } from "./track.js" */
/** @typedef {{ axes?: number[], window?: number[], follow?: boolean, surface?: number[], proof?: boolean, slice?: boolean }} View */
/** @typedef {(viewport: Viewport, best?: ArrayLike<number>) => unknown} Change */

/** Round and up, in degrees. */
export const USUAL_ANGLES = [30, 35];
/** The share of the population on each side that following may leave out of view. */
const STRAGGLERS = 0.04;

/** @param {number[]} range @param {boolean} integer */
function extent([lower, upper], integer) {
  const margin = integer ? 0.5 : lower === upper ? Math.max(0.5, Math.abs(lower) * 1e-6) : 0;
  return [lower - margin, upper + margin];
}

/** Along each axis, the range that holds the best points and nearly all of the populations. @param {Frame[]} frames @param {number[]} axes */
export function reachOf(frames, axes) {
  return axes.map((axis) => {
    const ends = frames.flatMap(({ positions, best }) => {
      const values = positions.filter((_, k) => k % best.length === axis).sort();
      const skipped = Math.floor(STRAGGLERS * values.length);
      return [values[skipped], values[values.length - 1 - skipped], best[axis]];
    });
    return [Math.min(...ends), Math.max(...ends)];
  });
}

/** A view that says how to see a slice asks for one. @param {View} view */
const impliesSlice = ({ axes = [0, 1], window, follow, surface }) =>
  Boolean(window || follow || surface || axes[0] > 0 || axes[1] > 1);

export class Viewport {
  #variables;
  #ranges;

  /** @param {Subject} subject @param {View} [view] whatever of it does not fit the variables is dropped */
  constructor(
    { shape: { variables }, ranges, drawable },
    { axes = [0, 1], window, follow = false, surface, proof, slice } = {},
  ) {
    this.#variables = variables;
    this.#ranges = ranges;
    const fits = axes[0] !== axes[1] && axes.every((axis) => axis in variables);
    /** With one variable, both are it. */
    this.axes = fits ? axes : [0, Math.min(1, variables.length - 1)];
    this.follow = follow;
    /** The angles that the surface is seen from, unless the view is flat. */
    this.surface = variables.length > 1 && drawable ? surface : undefined;
    this.proof = Boolean(proof) && !this.surface;
    /** Whether a slice stands in for the design, above two variables. */
    this.slice = slice ?? impliesSlice({ axes, window, follow, surface });
    this.window = this.whole;
    if (window) this.moveTo(window);
  }

  get whole() {
    return this.axes.flatMap((axis) => extent(this.#ranges[axis], this.#variables[axis].integer));
  }

  /** How far the view may go, which is further than the whole where that was a choice. */
  get #limits() {
    return this.whole.map((edge, k, whole) => {
      const { lower, upper } = this.#variables[this.axes[k >> 1]];
      const bound = [lower, upper][k & 1];
      const far = Number.isFinite(bound) ? bound : edge + Math.sign(bound) * 1e9 * (whole[k | 1] - whole[k & 2]);
      return k & 1 ? Math.max(edge, far) : Math.min(edge, far);
    });
  }

  /** How many times the view is magnified. */
  get zoom() {
    return (this.whole[1] - this.whole[0]) / (this.window[1] - this.window[0]);
  }

  /** @returns {View} */
  get view() {
    const zoomed = this.window.some((edge, k) => edge !== this.whole[k]);
    const view = {
      axes: this.axes,
      window: zoomed ? this.window : undefined,
      follow: this.follow || undefined,
      surface: this.surface,
      proof: this.proof || undefined,
    };
    return { ...view, slice: this.#variables.length > 2 && this.slice !== impliesSlice(view) ? this.slice : undefined };
  }

  /** The nearest window inside the bounds that numbers can still resolve. @param {number[]} window */
  #allowed(window) {
    const [{ whole }, limits] = [this, this.#limits];
    return [0, 2].flatMap((k) => {
      const [low, high, full] = [limits[k], limits[k + 1], limits[k + 1] - limits[k]];
      const least = Math.max(
        1e-12 * Math.abs(window[k]),
        1e-14 * (whole[k + 1] - whole[k]),
        this.#variables[this.axes[k / 2]].integer ? 3 : 0,
      );
      const asked = window[k + 1] - window[k];
      if (asked >= least && window[k] >= low && window[k + 1] <= high) return [window[k], window[k + 1]];
      const span = Math.max(least, asked);
      if (!(span < full)) return [low, high];
      const from = Math.max(low, Math.min(high - span, (window[k] + window[k + 1] - span) / 2));
      return [from, from + span];
    });
  }

  /** @param {number[]} window */
  moveTo(window) {
    this.window = this.#allowed(window);
  }

  /** @param {number} factor above 1 to zoom in @param {number[]} [about] a place, as shares across and up */
  zoomBy(factor, about = [0.5, 0.5]) {
    const pivots = this.valuesAt(about);
    this.follow = false;
    this.moveTo(this.window.map((edge, k) => pivots[k >> 1] + (edge - pivots[k >> 1]) / factor));
  }

  /** Zooms about a point while that is in view. @param {ArrayLike<number> | undefined} point @param {number} factor 0 for the whole view */
  zoomAbout(point = [], factor) {
    const { axes, window } = this;
    const about = axes.map((axis, k) => (point[axis] - window[2 * k]) / (window[2 * k + 1] - window[2 * k]));
    this.zoomBy(factor || 1, about.every((share) => share >= 0 && share <= 1) ? about : undefined);
    if (factor === 0) this.moveTo(this.whole);
  }

  toggleSurface() {
    [this.surface, this.proof] = [this.surface ? undefined : USUAL_ANGLES, false];
  }

  toggleProof() {
    [this.surface, this.proof] = [undefined, !this.proof];
  }

  /** Moves a flat view, and turns a surface. @param {number[]} shares of the width and the height */
  panBy(shares) {
    if (this.surface) {
      const angles = [
        (this.surface[0] - 200 * shares[0]) % 360,
        Math.max(5, Math.min(90, this.surface[1] + 120 * shares[1])),
      ];
      this.surface = angles.map((angle) => Math.round(10 * angle) / 10);
      return;
    }
    this.follow = false;
    this.moveTo(this.window.map((edge, k, window) => edge + shares[k >> 1] * (window[k | 1] - window[k & 2])));
  }

  /** @param {number[]} shares across and up */
  valuesAt(shares) {
    return shares.map((share, k) => this.window[2 * k] + share * (this.window[2 * k + 1] - this.window[2 * k]));
  }

  /**
   * Eases towards a window around the populations, and says whether it has further to go.
   * @param {Frame[]} frames @param {number} ease 1 to arrive at once
   */
  chase(frames, ease) {
    const { whole } = this;
    const boxes = reachOf(frames, this.axes);
    const share =
      1.6 * Math.max(1e-9, ...boxes.map(([low, high], k) => (high - low) / (whole[2 * k + 1] - whole[2 * k])));
    const goal = this.#allowed(
      boxes.flatMap(([low, high], k) =>
        [-0.5, 0.5].map((side) => (low + high) / 2 + side * share * (whole[2 * k + 1] - whole[2 * k])),
      ),
    );
    const far = goal.some((edge, k) => Math.abs(edge - this.window[k]) > 0.004 * (goal[k | 1] - goal[k & 2]));
    this.window = far && ease < 1 ? this.window.map((edge, k) => edge + ease * (goal[k] - edge)) : goal;
    return far && ease < 1;
  }
}
