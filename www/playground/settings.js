// The form for everything about an experiment but its problem.

import { engine } from "../api/engine.js";
import { count } from "../common/format.js";
import { byId, numberIn } from "../page/page.js";
import { MethodForm } from "../page/method-form.js";

/** @import { Recipe } from "../api/engine-types.js" */
/** @import { Experiment, Method } from "../common/experiment.js" */

const NUMBERS = /** @type {const} */ (["budget", "seed", "tolerance", "dim"]);

/** @param {string} text */
function startIn(text) {
  const words = text.replaceAll("−", "-").match(/[^\s,;()[\]]+/g);
  const stray = words?.find((word) => !Number.isFinite(Number(word)));
  if (stray) throw new Error(`the start must be a number for each variable, and "${stray.slice(0, 40)}" is none`);
  return words?.map(Number);
}

export class SettingsForm {
  #lead = new MethodForm(byId("lead"), (label) => label, byId("lead-menu"));
  #rival = new MethodForm(
    byId("rival"),
    (label) => `Rival's ${label.toLowerCase().replace("constraint ", "")}`,
    byId("rival-menu"),
  );
  #race = byId("race", "input");
  #instance = byId("instance", "select");
  /** A link may give the rival a recipe, which lasts until another rival is chosen. @type {string | undefined} */
  #rivalRecipe;

  /** @param {{ changed: () => void, chose: () => void }} listener `chose` hears first of another algorithm */
  constructor({ changed, chose }) {
    this.#race.addEventListener("change", () => this.#showRace());
    byId("lead-menu").addEventListener("change", chose);
    byId("rival-menu").addEventListener("change", () => (this.#rivalRecipe = undefined));
    for (const source of [byId("method"), byId("settings"), byId("dim"), this.#instance])
      source.addEventListener("change", changed);
    byId("dice").addEventListener("click", () => {
      byId("seed", "input").value = String(engine.randomSeed());
      changed();
    });
  }

  #showRace() {
    byId("rival").hidden = byId("rival-menu").hidden = !this.#race.checked;
  }

  /** Makes a recipe's base the lead, and the rival too if that was the original. @param {Recipe} [recipe] none, once it is closed */
  follow(recipe) {
    if (recipe && this.#rival.algorithm === this.#lead.algorithm) this.#rival.algorithm = recipe.base;
    if (recipe) this.#lead.algorithm = recipe.base;
    this.#lead.idle = recipe?.idle ?? [];
  }

  /** The lead, with all its parameters. */
  readLead() {
    this.follow();
    return this.#lead.read();
  }

  /** @param {Method} original what a recipe was made from */
  raceOriginal(original) {
    this.#rival.write(original);
    [this.#race.checked, this.#rivalRecipe] = [true, undefined];
    this.#showRace();
  }

  /** Ends the race with the original, once there is no recipe. */
  dropOriginal() {
    this.#race.checked = false;
    this.#showRace();
  }

  /** @param {Experiment} experiment */
  write(experiment) {
    this.#lead.write(experiment);
    this.#rival.write(experiment.rival ?? { algorithm: "l-shade44" });
    this.#race.checked = experiment.rival !== undefined;
    this.#rivalRecipe = experiment.rival?.recipe;
    this.#showRace();
    this.#instance.value = experiment.official ? "official" : "built-in";
    for (const name of NUMBERS) byId(name, "input").value = String(experiment[name] ?? "");
    byId("start", "input").value = experiment.start?.join(", ") ?? "";
  }

  /** Which instance of a CEC 2017 problem is wanted. */
  readInstance() {
    return {
      dim: numberIn(byId("dim", "input"), "the dimension") ?? 2,
      official: this.#instance.value === "official" || undefined,
    };
  }

  read() {
    const [budget, seed = 1, tolerance] = NUMBERS.slice(0, 3).map((name) => numberIn(byId(name, "input"), name));
    return {
      ...this.#lead.read(),
      budget,
      seed,
      start: startIn(byId("start", "input").value),
      tolerance,
      rival: this.#race.checked ? { ...this.#rival.read(), recipe: this.#rivalRecipe } : undefined,
    };
  }

  /** A budget or a start that suited one problem rarely suits the next. */
  clearForNewProblem() {
    byId("budget", "input").value = byId("start", "input").value = "";
  }

  /** @param {import("../figure/subject.js").Subject} subject @param {number} budget */
  showDefaults({ dimension, watchingBudget }, budget) {
    const input = byId("budget", "input");
    input.placeholder = count(watchingBudget);
    if (input.value === String(watchingBudget)) input.value = "";
    for (const form of [this.#lead, this.#rival]) form.showDefaults(dimension, budget);
  }
}
