// A program as a figure needs it: one that may be slow, and may fail at any point, on the page's own thread.
//
// The engine asks for a batch of points and waits. So values are remembered, and a batch that takes too long is broken
// off by a throw. The engine then asks for the same points again, and the work goes on from where it was.

import { samplePoint, widthOf } from "../api/functions.js";

/** @import { Program } from "./program.js" */
/** @import { Sheet } from "./shapes.js" */

const SLICE_MS = 4;
/** A program is timed in a few short rounds. The first are slow, while the browser compiles. */
const TIMING = { rounds: 6, roundMs: 3, longestMs: 250 };
const MAX_TIMED_CALLS = 100;
const LEAST_MS = 0.005;
/** Enough numbers for a whole watched run. Twice as many may be held. */
const REMEMBERED_NUMBERS = 1_000_000;
const REMEMBERED_SHEETS = 200;
const BROKEN_OFF = new Error("the program has had its turn");
const BLANK = { numbers: new Float64Array(), texts: [] };

/** @param {Float64Array} point */
const keyOf = (point) => String.fromCharCode(...new Uint16Array(point.buffer, point.byteOffset, 4 * point.length));

/** Milliseconds for one call. @param {(index: number) => unknown} call */
function timed(call) {
  const until = performance.now() + TIMING.longestMs;
  let [index, quickest] = [0, Infinity];
  for (let round = 0; round < TIMING.rounds && (round < 2 || performance.now() < until); round++) {
    const [began, first] = [performance.now(), index];
    do call(index++);
    while (performance.now() < began + TIMING.roundMs && index < first + MAX_TIMED_CALLS);
    quickest = Math.min(quickest, (performance.now() - began) / (index - first));
  }
  // A browser's clock may be too coarse to see it at all.
  return Math.max(quickest, LEAST_MS);
}

export class PacedProgram {
  #program;
  /** The values of recent points, and of those before them. @type {Map<string, Float64Array>[]} */
  #memory = [new Map(), new Map()];
  /** @type {Map<string, Sheet>} */
  #sheets = new Map();
  #deadline = Infinity;
  #hasFailed = false;
  /** Hears of the first failure. From then on every point is undefined. @type {(error: unknown) => void} */
  listener = () => {};

  /** Throws if the program fails at its first few points. @param {Program} program */
  constructor(program) {
    const { outline, evaluate, draw } = (this.#program = program);
    const sample = (/** @type {number} */ index) => Float64Array.from(samplePoint(outline, index));
    this.evaluationMs = timed((index) => evaluate(sample(index)));
    this.drawingMs = draw ? timed((index) => draw(sample(index))) : 0;
    /** Drawings at two points. A shape that is the same in both is scenery. */
    this.references = draw ? [1, 2].map((index) => draw(sample(index))) : [];
  }

  /** Does something that evaluates points, or gives nothing if that must go on later. @template T @param {() => T} act */
  patiently(act) {
    this.#deadline = performance.now() + SLICE_MS;
    try {
      return act();
    } catch (error) {
      if (error !== BROKEN_OFF) throw error;
      return undefined;
    } finally {
      this.#deadline = Infinity;
    }
  }

  /** @template T @param {() => T} call */
  #unlessFailed(call) {
    try {
      return this.#hasFailed ? undefined : call();
    } catch (error) {
      this.#hasFailed = true;
      // The engine is still in the middle of its call.
      queueMicrotask(() => this.listener(error));
      return undefined;
    }
  }

  evaluate = (/** @type {Float64Array} */ points) => {
    const { outline } = this.#program;
    const [dimension, width] = [outline.bounds.length, widthOf(outline)];
    if (this.#memory[0].size * (dimension + width + 10) > REMEMBERED_NUMBERS)
      this.#memory = [new Map(), this.#memory[0]];
    const [recent, older] = this.#memory;
    const pointAt = (/** @type {number} */ row) => points.subarray(row * dimension, (row + 1) * dimension);
    const keys = Array.from({ length: points.length / dimension }, (_, row) => keyOf(pointAt(row)));
    const wanted = keys.flatMap((key, row) => {
      const known = recent.get(key) ?? older.get(key);
      if (known) recent.set(key, known);
      return known ? [] : row;
    });
    const atATime = Math.max(1, Math.floor(1 / this.evaluationMs));
    for (let done = 0; done < wanted.length; done += atATime) {
      if (done > 0 && performance.now() > this.#deadline) throw BROKEN_OFF;
      const rows = wanted.slice(done, done + atATime);
      const batch = new Float64Array(rows.length * dimension);
      rows.forEach((row, k) => batch.set(pointAt(row), k * dimension));
      const values = this.#unlessFailed(() => this.#program.evaluate(batch));
      if (values?.length !== rows.length * width) break;
      rows.forEach((row, k) => recent.set(keys[row], values.subarray(k * width, (k + 1) * width)));
    }
    const values = new Float64Array(keys.length * width).fill(NaN);
    keys.forEach((key, row) => values.set(recent.get(key) ?? [], row * width));
    return values;
  };

  /** @param {Float64Array} point @returns {Sheet} */
  draw(point) {
    if (this.#sheets.size > REMEMBERED_SHEETS) this.#sheets.clear();
    const sheet = this.#sheets.get(keyOf(point)) ?? this.#unlessFailed(() => this.#program.draw?.(point)) ?? BLANK;
    this.#sheets.set(keyOf(point), sheet);
    return sheet;
  }
}
