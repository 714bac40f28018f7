// What runs inside the sandbox, beside the problem's own module. The build gives it to sandbox.js as text.

import { readFunctions } from "../api/functions.js";
import { forgetWork, meterBuiltIns } from "./bulk.js";
import { drawSheet } from "./shapes.js";

/** @import { CodeProblem } from "../api/types.js" */

/** The point that is being evaluated or drawn, if one is. @type {number[] | undefined} */
let current;
let isSeeded = false;
let state = 0;

/** @param {number[]} point */
function enter(point) {
  current = point;
  isSeeded = false;
  forgetWork();
}

/** A point's random numbers follow from its bits alone, so a run that goes back meets the same noise. */
function random() {
  if (!isSeeded) {
    state = 0;
    for (const word of new Uint32Array(Float64Array.from(current ?? []).buffer)) state = scrambled(state + word + 1);
    isSeeded = true;
  }
  state = (state + 0x9e3779b9) | 0;
  return (scrambled(state) + 0.5) / 2 ** 32;
}

/** MurmurHash3's finaliser. @param {number} word */
function scrambled(word) {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** @param {unknown} value @param {number} depth @returns {string} */
function logged(value, depth = 0) {
  if (typeof value !== "object" || value === null || value instanceof Error) return String(value);
  if (depth > 2) return "…";
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  const keys = isList
    ? Array.from({ length: Math.min(/** @type {unknown[]} */ (value).length, 50) }, (_, k) => k)
    : Object.keys(value).slice(0, 50);
  const parts = keys.map((key) => (isList ? "" : `${key}: `) + logged(Reflect.get(value, key), depth + 1));
  return isList ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
}

/** Must come before the problem's module. @param {(line: string) => boolean} write says whether it will take more */
export function furnish(write) {
  let isHeard = true;
  const log = (/** @type {unknown[]} */ ...values) => {
    isHeard &&= write(
      values
        .map((value) => logged(value))
        .join(" ")
        .slice(0, 1000),
    );
  };
  meterBuiltIns();
  Math.random = random;
  Object.assign(globalThis, { console: { log, info: log, warn: log, error: log, debug: log } });
}

/** @type {CodeProblem} */
let problem;
/** @type {ReturnType<typeof readFunctions>} */
let functions;
/** @type {string[]} */
let texts = [];

/** Gives the outline as JSON, which has no infinity, so the bounds are text. @param {{ default: CodeProblem }} module */
export function open(module) {
  problem = module.default;
  functions = readFunctions(problem, enter);
  const bounds = functions.outline.bounds.map((pair) => pair.map(String));
  return JSON.stringify({ ...functions.outline, bounds, isDrawn: problem.draw !== undefined });
}

/** @param {ArrayBuffer} points */
export const evaluate = (points) => functions.evaluate(new Float64Array(points)).buffer;

/** @param {ArrayBuffer} point */
export function draw(point) {
  enter(Array.from(new Float64Array(point)));
  const sheet = drawSheet(problem, Array.from(new Float64Array(point)));
  texts = sheet.texts;
  return sheet.numbers.buffer;
}

export const drawnTexts = () => JSON.stringify(texts);

export function currentPoint() {
  forgetWork();
  const nameOf = (/** @type {number} */ k) => problem.names?.[k] ?? `x${k + 1}`;
  return JSON.stringify(current?.slice(0, 50).map((value, k) => [nameOf(k), value]) ?? []);
}
