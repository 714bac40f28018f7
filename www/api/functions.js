// Checks a problem that is given as functions, and calls them. It needs no engine, so it also runs inside the sandbox.

import { expect, expectObject, expectWhole } from "./options.js";

/** @import { CodeProblem, Outline } from "./types.js" */

const OUTLINE_KEYS = ["names", "bounds", "integers", "inequalities", "equalities", "maximize"];
/** How many points may be tried, to learn how many constraints `evaluate` gives. */
const MAX_PROBES = 50;
const GOLDEN = 0.6180339887498949;

/** Checks the types, and fills in what is left out. @param {Outline} outline @returns {Required<Outline>} */
export function checkOutline(outline) {
  expectObject("problem", /** @type {unknown} */ (outline), OUTLINE_KEYS);
  const { bounds, integers = [], inequalities = 0, equalities = 0, maximize = false } = outline;
  const isPair = (/** @type {unknown} */ pair) =>
    Array.isArray(pair) && pair.length === 2 && pair.every((end) => typeof end === "number");
  const arePairs = Array.isArray(bounds) && Array.from(bounds).every(isPair);
  expect(arePairs, "bounds", "an array of [lower, upper] pairs of numbers", bounds);
  expect(Array.isArray(integers), "integers", "an array of indices", integers);
  for (const index of integers) expectWhole("each of integers", index);
  expectWhole("inequalities", inequalities);
  expectWhole("equalities", equalities);
  expect(typeof maximize === "boolean", "maximize", "true or false", maximize);

  const { names = bounds.map((_, k) => `x${k + 1}`) } = outline;
  expect(Array.isArray(names), "names", "an array", names);
  expect(names.length === bounds.length, "the number of names", `${bounds.length}, as of bounds`, names.length);
  for (const name of names) expect(typeof name === "string" && name !== "", "each of names", "text", name);
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated !== undefined) throw new TypeError(`names has "${repeated.slice(0, 60)}" twice`);
  return { names, bounds, integers, inequalities, equalities, maximize };
}

/** One of a series of allowed points that spread over the box, of which the first is its centre. @param {Outline} outline @param {number} index */
export function samplePoint({ bounds, integers = [] }, index) {
  return bounds.map(([lower, upper], k) => {
    const low = Number.isFinite(lower) ? lower : Math.min(upper, 1) - 2;
    const high = Number.isFinite(upper) ? upper : Math.max(low, -1) + 2;
    const value = low + (high - low) * ((0.5 + index * GOLDEN * Math.sqrt(k + 1)) % 1);
    return integers.includes(k) ? Math.max(Math.ceil(lower), Math.min(Math.floor(upper), Math.round(value))) : value;
  });
}

/** @param {unknown} list @returns {list is ArrayLike<unknown>} */
const isList = (list) => Array.isArray(list) || ArrayBuffer.isView(list);

/** How many values a point has. @param {Pick<Required<Outline>, "inequalities" | "equalities">} counts */
export const widthOf = ({ inequalities, equalities }) => 1 + inequalities + equalities;

/**
 * A point's f, g and h as one row. A point that failed may be NaN alone, or have no g and h.
 * @param {unknown} values @param {Pick<Required<Outline>, "inequalities" | "equalities">} counts @param {string} subject
 */
export function rowOf(values, { inequalities, equalities }, subject) {
  if (hasFailed(values)) return Array(widthOf({ inequalities, equalities })).fill(NaN);
  const { f, g, h } = partsOf(values, subject);
  expect(g.length === inequalities, "the length of g", `${inequalities} at every point`, g.length);
  expect(h.length === equalities, "the length of h", `${equalities} at every point`, h.length);
  const row = [f].concat(Array.from(g), Array.from(h));
  for (const value of row) if (typeof value !== "number") expect(false, "each of f, g and h", "a number", value);
  return /** @type {number[]} */ (row);
}

/** @param {any} values */
function hasFailed(values) {
  return Number.isNaN(values) || (Number.isNaN(values?.f) && values.g === undefined && values.h === undefined);
}

/** @param {any} values @param {string} subject @returns {{ f: unknown, g: ArrayLike<unknown>, h: ArrayLike<unknown> }} */
function partsOf(values, subject) {
  const isRecord = typeof values === "object" && values !== null && !isList(values) && !values.then;
  expect(isRecord, subject, "an object with f, g and h", values);
  const { f, g = [], h = [] } = values;
  expect(isList(g), "g", "an array of numbers", g);
  expect(isList(h), "h", "an array of numbers", h);
  return { f, g, h };
}

/** @typedef {{ outline: Required<Outline>, valuesAt: (point: number[]) => number[] }} Evaluator */

/** @param {any} problem @param {(point: number[]) => void} enter @returns {Evaluator} */
function ofSeparateFunctions({ objective, inequalities = [], equalities = [], ...rest }, enter) {
  expect(typeof objective === "function", "objective", "a function", objective);
  for (const [name, list] of Object.entries({ inequalities, equalities })) {
    const areFunctions = Array.isArray(list) && list.every((item) => typeof item === "function");
    expect(areFunctions, name, "an array of functions", list);
  }
  const functions = [objective, ...inequalities, ...equalities];
  const valuesAt = (/** @type {number[]} */ point) => {
    enter(point);
    return functions.map((evaluate) => {
      // Each function has its own copy, which it is free to change.
      const value = evaluate(point.slice());
      if (typeof value !== "number")
        expect(false, "what a problem's function returns", "a number (AskTell can wait for one)", value);
      return value;
    });
  };
  return {
    outline: checkOutline({ ...rest, inequalities: inequalities.length, equalities: equalities.length }),
    valuesAt,
  };
}

/** @param {any} problem @param {(point: number[]) => unknown} evaluate @returns {Evaluator} */
function ofOneFunction({ objective, ...rest }, evaluate) {
  if (objective !== undefined) throw new TypeError("a problem has an objective or an evaluate, and not both");
  const [outline, subject] = [checkOutline(rest), "what evaluate returns"];
  const areCounted = rest.inequalities !== undefined || rest.equalities !== undefined;
  for (let probes = 0; !areCounted; probes++) {
    if (probes === MAX_PROBES)
      throw new Error(
        `evaluate failed at each of ${MAX_PROBES} points; give the numbers of inequalities and equalities`,
      );
    const values = evaluate(samplePoint(outline, probes));
    if (hasFailed(values)) continue;
    const { g, h } = partsOf(values, subject);
    Object.assign(outline, { inequalities: g.length, equalities: h.length });
    break;
  }
  return { outline, valuesAt: (point) => rowOf(evaluate(point), outline, subject) };
}

/**
 * @param {CodeProblem} problem
 * @param {(point: number[]) => void} [enter] hears of each point before it is evaluated
 * @returns {{ outline: Required<Outline>, evaluate: (points: Float64Array) => Float64Array }}
 */
export function readFunctions(problem, enter = () => {}) {
  expectObject("problem", /** @type {unknown} */ (problem), ["objective", "evaluate", "draw", ...OUTLINE_KEYS]);
  const { evaluate, draw, ...rest } = problem;
  for (const [name, value] of Object.entries({ evaluate, draw }))
    expect(value === undefined || typeof value === "function", name, "a function", value);
  const { outline, valuesAt } = evaluate
    ? ofOneFunction(rest, (point) => {
        enter(point);
        return evaluate.call(problem, point.slice());
      })
    : ofSeparateFunctions(rest, enter);
  const [dimension, width] = [outline.bounds.length, widthOf(outline)];
  return {
    outline,
    evaluate(points) {
      const values = new Float64Array((points.length / dimension) * width);
      for (let row = 0; row * dimension < points.length; row++) {
        const point = [];
        for (let k = 0; k < dimension; k++) point.push(points[row * dimension + k]);
        values.set(valuesAt(point), row * width);
      }
      return values;
    },
  };
}
