// What an AskTell has been told, in the form in which it is saved. A search is resumed by being told it all again.

import { expect } from "./options.js";

/** @import { AskTellOptions } from "./types.js" */
/** @typedef {{ point: number[], row: number[] }} Told a point, and its f, g and h in a row */
/**
 * Points and rows are stored flat, one after another.
 * @typedef {object} Format2
 * @property {2} format
 * @property {AskTellOptions} options
 * @property {string[]} warnings
 * @property {number[]} points
 * @property {number[]} values
 * @property {number} earlier how many of the first results were told before anything was asked for
 * @property {number} spent the evaluations that those had taken from the budget
 * @property {number[]} unasked which of the later results were not asked for
 * @property {number[]} waiting the points that were out for evaluation
 */
/**
 * @typedef {object} Format1 it has no points, so only the solver that wrote it can make use of all its values
 * @property {1} format
 * @property {AskTellOptions} options
 * @property {number[]} values
 * @property {number} hash of the points, to tell whether the search still asks for the same ones
 * @property {number[] | null} best
 */

const FORMAT = 2;
/** Past this many coordinates, or this many values, no more of them are kept. */
const MAX_NUMBERS = 5_000_000;

/** JSON has no way of its own to write these. @param {string} _ @param {unknown} value */
const packed = (_, value) =>
  typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0))
    ? { number: Object.is(value, -0) ? "-0" : String(value) }
    : value;

/** @param {string} _ @param {{ number?: unknown } | null} value */
const unpacked = (_, value) => (typeof value?.number === "string" ? Number(value.number) : value);

/** Gives the list with more numbers on it, or null once it would be too long. @param {number[] | null} list @param {number[]} more */
function extended(list, more) {
  if (!list || list.length + more.length > MAX_NUMBERS) return null;
  for (const number of more) list.push(number);
  return list;
}

const bits = new Float64Array(1);
const words = new Uint32Array(bits.buffer);

export class Journal {
  #options;
  /** @type {number[] | null} */
  #points = [];
  /** @type {number[] | null} */
  #values = [];
  #count = 0;
  #earlier = 0;
  /** @type {number[]} */
  #unasked = [];
  spent = 0;
  /** @type {string[]} */
  warnings = [];
  /** Format 1's, of the points so far. */
  hash = 0;

  /** @param {AskTellOptions} options */
  constructor(options) {
    this.#options = JSON.parse(JSON.stringify(options, packed));
  }

  /** @param {Told} told @param {"earlier" | "asked" | "unasked"} kind */
  add({ point, row }, kind) {
    if (kind === "earlier") this.#earlier++;
    if (kind === "unasked") this.#unasked.push(this.#count);
    this.#count++;
    this.#points = extended(this.#points, point);
    this.#values = extended(this.#values, row);
    for (const coordinate of point) {
      bits[0] = coordinate;
      for (const word of words) {
        const mixed = Math.imul(this.hash ^ word, 0x9e3779b1);
        this.hash = (mixed ^ (mixed >>> 15)) >>> 0;
      }
    }
  }

  /**
   * @param {Told[]} partial the results of a round that is not yet whole
   * @param {number[][]} waiting @param {() => number[] | null} best
   */
  text(partial, waiting, best) {
    const [options, points, values] = [this.#options, this.#points, this.#values];
    if (points && values) {
      const saved = {
        format: FORMAT,
        options,
        warnings: this.warnings,
        earlier: this.#earlier,
        spent: this.spent,
        unasked: this.#unasked,
        waiting: waiting.flat(),
        points: points.concat(partial.flatMap(({ point }) => point)),
        values: values.concat(partial.flatMap(({ row }) => row)),
      };
      return JSON.stringify(saved, packed);
    }
    const needsPoints = this.#earlier + this.#unasked.length + partial.length > 0;
    if (!values || needsPoints) throw new Error("this search has more than the 5,000,000 numbers that can be saved");
    return JSON.stringify({ format: 1, options, hash: this.hash, best: best(), values }, packed);
  }
}

/** @param {string} text @returns {Format1 | Format2} */
export function readSaved(text) {
  expect(typeof text === "string", "a saved search", "the text that save() gave", text);
  let saved;
  try {
    saved = JSON.parse(text, unpacked);
  } catch (cause) {
    throw new Error("this is not a saved search, or it has been cut short", { cause });
  }
  if (saved?.format > FORMAT)
    throw new Error(`this search was saved in format ${saved.format}, which needs a newer apde`);
  if (!isSound(saved ?? {})) throw damaged();
  return saved;
}

export const damaged = () => new Error("this is not a saved search, or it has been damaged");

/** @param {any} saved */
function isSound({ format, values, best, points, waiting, unasked, warnings, earlier, spent }) {
  /** @param {unknown} list @param {string} type */
  const isList = (list, type = "number") => Array.isArray(list) && list.every((item) => typeof item === type);
  if (format === 1) return isList(values) && (best === null || isList(best));
  const hasLists = [values, points, waiting, unasked].every((list) => isList(list)) && isList(warnings, "string");
  return format === 2 && hasLists && [earlier, spent].every((count) => Number.isInteger(count) && count >= 0);
}
