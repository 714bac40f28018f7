// The element's attributes, to and from an experiment.

import { engine } from "../api/engine.js";
import { checkExperiment } from "../common/experiment.js";
import { USUAL_ANGLES } from "../figure/viewport.js";

/** @import { Experiment, Method } from "../common/experiment.js" */

const METHOD = ["recipe", "handling", "epsilon", "parameters"];
const NUMBERS = /** @type {const} */ (["dim", "seed", "budget", "tolerance", "generation"]);

/** The attributes that decide the experiment. */
export const EXPERIMENT_ATTRIBUTES = [
  "problem",
  "algorithm",
  ...METHOD,
  ...NUMBERS,
  "start",
  "rival",
  ...METHOD.map((name) => `rival-${name}`),
  "axes",
  "window",
  "follow",
  "inspect",
  "surface",
  "proof",
];

/** @param {string | null} text */
export function words(text) {
  return text?.split(/[\s,]+/).filter(Boolean);
}

/** Text that is no number stays text, for the check to name. @param {string | null} text */
function numeric(text) {
  return text === null || text.trim() === "" ? undefined : Number.isNaN(Number(text)) ? text : Number(text);
}

/** @param {Element} element */
export function experimentOf(element) {
  const read = (/** @type {string} */ name) => element.getAttribute(name);
  const method = (/** @type {string | null} */ algorithm, /** @type {string} */ prefix) => {
    const recipe = read(`${prefix}recipe`) || undefined;
    const pairs = words(read(`${prefix}parameters`))?.map((pair) => pair.split("="));
    const parameters = pairs && Object.fromEntries(pairs.map(([name, value = ""]) => [name, numeric(value)]));
    return {
      algorithm: algorithm || (recipe ? engine.readRecipe(recipe).base : "apde-ns"),
      recipe,
      handling: read(`${prefix}handling`) || undefined,
      epsilon: numeric(read(`${prefix}epsilon`)),
      parameters,
    };
  };
  // People count variables and individuals from 1.
  const indices = (/** @type {string} */ name) => words(read(name))?.map((word) => Number(word) - 1);
  const [rival, [individual] = []] = [read("rival"), indices("inspect")];
  const angles = words(read("surface"))?.map(Number);
  return checkExperiment({
    problem:
      read("problem") || (element.textContent?.trim() ? element.textContent.replace(/^\s*\n|\s+$/g, "") : "islands"),
    ...method(read("algorithm"), ""),
    ...Object.fromEntries(NUMBERS.map((name) => [name, numeric(read(name))])),
    start: read("start")?.trim() ? words(read("start"))?.map(Number) : undefined,
    rival: rival || read("rival-recipe") ? method(rival, "rival-") : undefined,
    view: {
      axes: indices("axes"),
      window: words(read("window"))?.map(Number),
      follow: element.hasAttribute("follow"),
      surface: angles?.length === 0 ? USUAL_ANGLES : angles,
      proof: element.hasAttribute("proof"),
      slice: element.hasAttribute("axes") || undefined,
    },
    inspect: individual === undefined ? undefined : [0, individual],
  });
}

/** Everything but the problem, which goes inside the element. @param {Experiment} experiment @returns {[string, string][]} */
export function attributesOf(experiment) {
  const { algorithm, rival, view = {}, inspect } = experiment;
  const method = (/** @type {Method} */ { recipe, handling, epsilon, parameters }, /** @type {string} */ prefix) => ({
    [`${prefix}recipe`]: recipe,
    [`${prefix}handling`]: handling,
    [`${prefix}epsilon`]: epsilon,
    [`${prefix}parameters`]:
      parameters &&
      Object.entries(parameters)
        .map((pair) => pair.join("="))
        .join(" "),
  });
  const attributes = {
    algorithm,
    ...method(experiment, ""),
    ...Object.fromEntries(NUMBERS.map((name) => [name, experiment[name]])),
    start: experiment.start?.join(" "),
    ...(rival && { rival: rival.algorithm, ...method(rival, "rival-") }),
    axes:
      view.axes && (view.slice || view.axes[0] > 0 || view.axes[1] > 1)
        ? view.axes.map((axis) => axis + 1).join(" ")
        : undefined,
    window: view.window?.join(" "),
    follow: view.follow ? "" : undefined,
    surface: view.surface?.join(" "),
    proof: view.proof ? "" : undefined,
    inspect: inspect?.[0] === 0 ? inspect[1] + 1 : undefined,
  };
  return Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : [/** @type {[string, string]} */ ([name, String(value)])],
  );
}
