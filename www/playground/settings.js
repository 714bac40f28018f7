// The form for everything about an experiment but its problem.

import { engine } from "../api/engine.js";
import { count } from "../common/format.js";
import { byId, numberIn } from "../page/page.js";
import { MethodForm } from "../page/method-form.js";

/** @import { Experiment } from "../common/experiment.js" */

const NUMBERS = /** @type {const} */ (["budget", "seed", "tolerance", "dim"]);

export class SettingsForm {
  #lead = new MethodForm(byId("lead"), (label) => label);
  #rival = new MethodForm(byId("rival"), (label) => `Rival's ${label.toLowerCase().replace("constraint ", "")}`);
  #race = byId("race", "input");
  #instance = byId("instance", "select");

  /** @param {() => void} changed */
  constructor(changed) {
    this.#race.addEventListener("change", () => (byId("rival").hidden = !this.#race.checked));
    for (const source of [byId("settings"), byId("dim"), this.#instance]) source.addEventListener("change", changed);
    byId("dice").addEventListener("click", () => {
      byId("seed", "input").value = String(engine.randomSeed());
      changed();
    });
  }

  /** @param {Experiment} experiment */
  write(experiment) {
    this.#lead.write(experiment);
    this.#rival.write(experiment.rival ?? { algorithm: "l-shade44" });
    this.#race.checked = experiment.rival !== undefined;
    byId("rival").hidden = !this.#race.checked;
    this.#instance.value = experiment.official ? "official" : "built-in";
    for (const name of NUMBERS) byId(name, "input").value = String(experiment[name] ?? "");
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
      tolerance,
      rival: this.#race.checked ? this.#rival.read() : undefined,
    };
  }

  /** A budget that suited one problem rarely suits the next. */
  clearBudget() {
    byId("budget", "input").value = "";
  }

  /** @param {import("../figure/subject.js").Subject} subject @param {number} budget */
  showDefaults({ dimension, watchingBudget }, budget) {
    const input = byId("budget", "input");
    input.placeholder = count(watchingBudget);
    if (input.value === String(watchingBudget)) this.clearBudget();
    for (const form of [this.#lead, this.#rival]) form.showDefaults(dimension, budget);
  }
}
