// Turns what a caller gives as a problem into the engine's.

import { engine } from "./engine.js";
import { readFunctions } from "./functions.js";
import { expect, expectWhole } from "./options.js";

/** @import { Options } from "./types.js" */

/** @param {Float64Array | number[]} flat @param {number} dimension */
export function splitPoints(flat, dimension) {
  return Array.from({ length: flat.length / dimension }, (_, k) =>
    Array.from(flat.slice(k * dimension, (k + 1) * dimension)),
  );
}

/** @param {Options} options */
export function openProblem({ problem, dim }) {
  if (dim !== undefined) expectWhole("dim", dim);
  if (typeof problem === "string") return engine.Problem.open(problem, dim, undefined);
  const isObject = typeof problem === "object" && problem !== null;
  expect(isObject, "problem", "text, or an object with bounds and an objective", problem);
  const { outline, evaluate } = readFunctions(problem);
  return engine.Problem.fromCallback(outline, evaluate);
}
