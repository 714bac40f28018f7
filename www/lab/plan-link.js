// A plan as it is kept in the browser and in a link.

import { expect, expectObject } from "../api/options.js";
import { METHOD_NAMES, checkMethod } from "../common/experiment.js";
import { describe, suiteName } from "../common/gallery.js";

/**
 * @typedef {object} SavedPlan
 * @property {Record<string, string>} fields
 * @property {string[]} ticked
 * @property {import("./entries.js").Entry[]} [entries]
 * @property {string[]} [problems] in a link, the texts of the sender's own problems
 */

const MAX_ITEMS = 200;

/** Problems of different kinds, for a first opinion. */
const QUICK_SUITE = ["C01", "C04", "C06", "C07", "C12", "C17"];

/**
 * A recipe against its rival, or else its base, on the problem that is on show and a few others.
 * @param {import("../common/experiment.js").Experiment} experiment @returns {SavedPlan}
 */
export function quickTest({ problem, algorithm, recipe, handling, epsilon, parameters, rival }) {
  const base = { algorithm, handling, epsilon, parameters };
  const listed = suiteName(problem) ?? describe(problem).name;
  return {
    fields: { dims: "10", runs: "8", instance: "built-in" },
    ticked: listed ? [...QUICK_SUITE, listed] : QUICK_SUITE,
    problems: listed ? [] : [problem],
    entries: [{ ...base, recipe }, rival ?? base],
  };
}

/** @param {string} name @param {unknown} value @returns {asserts value is unknown[]} */
function expectList(name, value) {
  expect(Array.isArray(value) && value.length <= MAX_ITEMS, name, `a list of at most ${MAX_ITEMS}`, value);
}

/** Checks the shape of a plan that came from outside. @param {unknown} value @returns {SavedPlan} */
export function checkPlan(value) {
  expectObject("the plan", value, ["fields", "ticked", "entries", "problems"]);
  const { fields, ticked, entries = [], problems = [] } = value;
  expectObject("its fields", fields);
  expectList("its choices", ticked);
  expectList("its problems", problems);
  expectList("its entries", entries);
  const texts = [...Object.values(fields), ...ticked, ...problems];
  for (const entry of entries) {
    expectObject("an entry", entry, [...METHOD_NAMES, "swept", "values"]);
    checkMethod(entry);
    texts.push(entry.swept ?? "", entry.values ?? "");
  }
  for (const text of texts) expect(typeof text === "string", "each part of a plan", "text", text);
  return /** @type {SavedPlan} */ (value);
}
