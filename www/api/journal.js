// What an AskTell has been told, in the form in which it is saved. A search is resumed by being told it all again.

import { expect } from "./options.js";

/** @import { AskTellOptions } from "./types.js" */
/**
 * @typedef {object} Saved
 * @property {AskTellOptions} options
 * @property {number[]} values a row for each point told
 * @property {number} hash of the points, to tell whether the search still asks for the same ones
 * @property {number[] | null} best
 */

const FORMAT = 1;
/** Past this many numbers, no more are kept. */
const MAX_VALUES = 5_000_000;

/** JSON has no way of its own to write these. @param {string} _ @param {unknown} value */
const packed = (_, value) =>
  typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0))
    ? { number: Object.is(value, -0) ? "-0" : String(value) }
    : value;

/** @param {string} _ @param {{ number?: unknown } | null} value */
const unpacked = (_, value) => (typeof value?.number === "string" ? Number(value.number) : value);

export class Journal {
  #options;
  /** @type {number[] | undefined} */
  #values = [];
  hash = 0;

  /** @param {AskTellOptions} options */
  constructor(options) {
    this.#options = JSON.parse(JSON.stringify(options, packed));
  }

  /** @param {Float64Array} points @param {ArrayLike<number>} values */
  add(points, values) {
    for (const word of new Uint32Array(points.buffer)) {
      const mixed = Math.imul(this.hash ^ word, 0x9e3779b1);
      this.hash = (mixed ^ (mixed >>> 15)) >>> 0;
    }
    if (this.#values && this.#values.length + values.length > MAX_VALUES) this.#values = undefined;
    for (let k = 0; k < values.length; k++) this.#values?.push(values[k]);
  }

  /** @param {number[] | null} best */
  text(best) {
    if (!this.#values) throw new Error("this search has been told more than the 5,000,000 numbers that can be saved");
    const saved = { format: FORMAT, options: this.#options, hash: this.hash, best, values: this.#values };
    return JSON.stringify(saved, packed);
  }
}

/** @param {string} text @returns {Saved} */
export function readSaved(text) {
  expect(typeof text === "string", "a saved search", "the text that save() gave", text);
  let saved;
  try {
    saved = JSON.parse(text, unpacked);
  } catch (cause) {
    throw new Error("this is not a saved search, or it has been cut short", { cause });
  }
  const { format, options, hash, best, values } = saved ?? {};
  if (format > FORMAT) throw new Error(`this search was saved in format ${format}, which needs a newer apde`);
  const isList = (/** @type {unknown} */ list) => Array.isArray(list) && list.every((item) => typeof item === "number");
  if (format !== FORMAT || !isList(values) || (best !== null && !isList(best)))
    throw new Error("this is not a saved search, or it has been damaged");
  return { options, hash, best, values };
}
