// Checks the types of what a caller passes. The engine checks the values.

/** @import { Settings } from "./types.js" */
/** @import { Options, Solution } from "./engine-types.js" */

/** How far from 0 an equality may be for every algorithm but the default. */
export const USUAL_TOLERANCE = 1e-4;

export const SETTING_NAMES = [
  "algorithm",
  "recipe",
  "seed",
  "start",
  "budget",
  "tolerance",
  "handling",
  "epsilon",
  "parameters",
  "prove",
  "effort",
];

/** @param {unknown} value */
function shown(value) {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 60));
  if (Array.isArray(value)) return "an array";
  return Object.prototype.toString.call(value) === "[object Promise]"
    ? "a promise"
    : Object(value) === value
      ? `an ${typeof value}`.replace("an f", "a f")
      : String(value);
}

/**
 * @param {boolean} holds @param {string} name @param {string} wanted @param {unknown} value
 * @returns {asserts holds}
 */
export function expect(holds, name, wanted, value) {
  if (!holds) throw new TypeError(`${name} must be ${wanted}, not ${shown(value)}`);
}

/** @param {string} name @param {unknown} value @returns {asserts value is number} */
export function expectWhole(name, value) {
  const whole = typeof value === "number" && Number.isInteger(value) && value >= 0;
  expect(whole, name, "a whole number, 0 or more", value);
}

/**
 * @param {string} name @param {unknown} value @param {string[]} [known] the only keys that it may have
 * @returns {asserts value is Record<string, unknown>}
 */
export function expectObject(name, value, known) {
  expect(typeof value === "object" && value !== null && !Array.isArray(value), name, "an object", value);
  const stray = known && Object.keys(value).find((key) => !known.includes(key));
  if (stray !== undefined)
    throw new TypeError(`there is no ${shown(stray)} in ${name}; choose from ${known?.join(", ")}`);
}

/** Checks the options of a run, and gives the engine's. @param {Settings} options @param {string[]} [further] */
export function checkedSettings(options, further = []) {
  expectObject("the options", /** @type {unknown} */ (options), ["problem", "dim", ...SETTING_NAMES, ...further]);
  return engineOptions(options);
}

/** @param {Settings} settings @returns {Options} */
export function engineOptions({
  algorithm,
  recipe,
  seed,
  start,
  budget,
  tolerance,
  handling,
  epsilon,
  parameters = {},
  prove,
  effort,
}) {
  for (const [name, value] of Object.entries({ seed, budget, effort }))
    if (value !== undefined) expectWhole(name, value);
  for (const [name, value] of Object.entries({ algorithm, recipe, handling })) {
    expect(value === undefined || typeof value === "string", name, "text", value);
  }
  for (const [name, value] of Object.entries({ tolerance, epsilon })) {
    expect(value === undefined || Number.isFinite(value), name, "a finite number", value);
  }
  expect(prove === undefined || typeof prove === "boolean", "prove", "true or false", prove);
  const isPoint = Array.isArray(start) && Array.from(start).every(Number.isFinite);
  expect(start === undefined || isPoint, "start", "an array of finite numbers", start);
  expectObject("parameters", parameters);
  /** @type {Options} */
  const options = {
    algorithm,
    recipe,
    seed,
    start,
    budget,
    tolerance,
    handling,
    epsilon,
    prove,
    effort,
    numbers: [],
    choices: [],
  };
  for (const [name, value] of Object.entries(parameters)) {
    expect(Number.isFinite(value) || typeof value === "string", name.slice(0, 60), "a finite number or a word", value);
    if (typeof value === "number") options.numbers.push([name, value]);
    else options.choices.push([name, value]);
  }
  return options;
}

/** @param {Solution} solution @returns {import("./types.js").Result} */
export function plainResult(solution) {
  const { variables, optima, ties, formulas } = solution;
  return {
    ...solution,
    variables: Object.fromEntries(variables),
    formulas: Object.fromEntries(formulas),
    optima: optima && optima.map((point) => Object.fromEntries(point)),
    ties: ties && { ...ties, periods: Object.fromEntries(ties.periods) },
  };
}

/**
 * Frees an engine object once it has been used.
 * @template {{ free(): void }} Owned
 * @template Given
 * @param {Owned} owned @param {(owned: Owned) => Given} use
 */
export function using(owned, use) {
  try {
    return use(owned);
  } finally {
    owned.free();
  }
}
