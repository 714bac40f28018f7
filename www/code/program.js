// A problem that is a program: text that runs in the sandbox, or an author's own object, which runs directly.

import { engine } from "../api/engine.js";
import { readFunctions } from "../api/functions.js";
import { messageOf } from "../common/dom.js";
import { describe } from "../common/gallery.js";
import { drawSheet } from "./shapes.js";

/** @import { CodeProblem, Outline } from "../api/types.js" */
/**
 * @typedef {object} Program
 * @property {Required<Outline>} outline
 * @property {(points: Float64Array) => Float64Array} evaluate
 * @property {(point: ArrayLike<number>) => import("./shapes.js").Sheet} [draw]
 * @property {import("./log.js").Log} [log]
 */

/** @param {string | CodeProblem} source text, a gallery name or an object */
export function isCode(source) {
  return typeof source !== "string" || engine.isCode(describe(source).text);
}

/** @param {string | CodeProblem} source @returns {Promise<Program>} */
export async function openProgram(source) {
  if (typeof source !== "string") {
    const functions = readFunctions(source);
    return { ...functions, draw: source.draw && ((point) => drawSheet(source, Array.from(point))) };
  }
  const { openSandboxed } = await import("./sandbox.js").catch((cause) => {
    throw new Error(`the sandbox that runs code could not load; check your connection (${messageOf(cause)})`, {
      cause,
    });
  });
  return openSandboxed(describe(source).text);
}

/** Opens a problem of any kind, for a search that nobody watches. @param {Omit<import("../common/solving.js").Task, "settings">} task */
export async function openTask({ problem, dim, files }) {
  if (typeof problem === "string" && !isCode(problem)) return engine.Problem.open(problem, dim, files);
  const { outline, evaluate } = await openProgram(problem);
  return engine.Problem.fromCallback(outline, evaluate);
}
