// An experiment is everything that decides a picture. Links and the element's attributes both describe one.

import { engine } from "../api/engine.js";
import { SETTING_NAMES, engineOptions, expect, expectObject, expectWhole } from "../api/options.js";

/** @import { Settings } from "../api/types.js" */
/** @typedef {Pick<Settings, "recipe" | "handling" | "epsilon" | "parameters"> & { algorithm: string }} Method */
/**
 * @typedef {object} Staging
 * @property {string} problem text, a gallery name or `cec2017/C07`
 * @property {number} [dim]
 * @property {boolean} [official] whether a CEC 2017 problem is the official instance
 * @property {Method} [rival] races on the same problem, seed and budget
 * @property {import("../figure/viewport.js").View} [view]
 * @property {number} [generation]
 * @property {number[]} [inspect] which track, and which of its individuals
 * @property {boolean} [present] whether the playground opens with the figure alone
 */
/** @typedef {Staging & Settings & Method} Experiment */

export const METHOD_NAMES = ["algorithm", "recipe", "handling", "epsilon", "parameters"];

/** @param {string} name @param {unknown} value @param {number} length @param {(item: number) => boolean} test */
function expectNumbers(name, value, length, test) {
  const fits = Array.isArray(value) && value.length === length && value.every(test);
  expect(
    value === undefined || fits,
    name,
    `${length} ${test === Number.isFinite ? "numbers" : "whole numbers"}`,
    value,
  );
}

/** @param {string} name @param {unknown} value */
function expectFlag(name, value) {
  expect(value === undefined || typeof value === "boolean", name, "true or false", value);
}

/** @param {Record<string, unknown>} method */
export function checkMethod(method) {
  expect(typeof method.algorithm === "string", "algorithm", "text", method.algorithm);
  engineOptions(method);
}

/** Checks the shape of an experiment that came from outside. @param {unknown} value @returns {Experiment} */
export function checkExperiment(value) {
  expectObject("the experiment", value, [
    "problem",
    "dim",
    "official",
    ...SETTING_NAMES.filter((name) => name !== "prove" && name !== "effort"),
    "rival",
    "view",
    "generation",
    "inspect",
    "present",
  ]);
  const { problem, dim, official, rival, view = {}, generation, inspect } = value;
  expect(typeof problem === "string", "problem", "text", problem);
  for (const [name, whole] of Object.entries({ dim, generation })) if (whole !== undefined) expectWhole(name, whole);
  expectFlag("official", official);
  expectFlag("present", value.present);
  if (rival !== undefined) expectObject("the rival", rival, METHOD_NAMES);
  for (const method of rival ? [value, rival] : [value]) checkMethod(method);
  expectObject("the view", view, ["axes", "window", "follow", "surface", "proof", "slice"]);
  expectFlag("slice", view.slice);
  expectFlag("proof", view.proof);
  expectNumbers("surface", view.surface, 2, Number.isFinite);
  expectFlag("follow", view.follow);
  expectNumbers("window", view.window, 4, Number.isFinite);
  const isIndex = (/** @type {number} */ item) => Number.isInteger(item) && item >= 0;
  expectNumbers("axes", view.axes, 2, isIndex);
  expectNumbers("inspect", inspect, 2, isIndex);
  return /** @type {Experiment} */ ({ ...value, problem });
}

/** A recipe may be given by the name of one that comes with the engine. @param {string} recipe */
export function recipeText(recipe) {
  return engine.exampleRecipes().find(([name]) => name === recipe)?.[1] ?? recipe;
}

/**
 * The engine refuses a parameter that a recipe's rules leave with no effect. Released links and embeds may hold one, and
 * they run the same without it.
 * @template {Method} T @param {T} method @returns {T}
 */
export function withoutIdleParameters(method) {
  if (method.recipe === undefined || !method.parameters) return method;
  const { idle } = engine.readRecipe(method.recipe);
  const kept = Object.entries(method.parameters).filter(([name]) => !idle.includes(name));
  return { ...method, parameters: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

/** A method in a few words. @param {Method} method */
export function methodName({ algorithm, recipe, handling, parameters = {} }) {
  const listed = () => engine.catalogue(2, 1).find(({ id }) => id === algorithm)?.name ?? algorithm;
  const name = recipe === undefined ? listed() : engine.readRecipe(recipe).name;
  return [name, handling, ...Object.entries(parameters).map((pair) => pair.join(" "))].filter(Boolean).join(", ");
}
