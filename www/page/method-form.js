// The fields of one algorithm: which it is, its constraint handling and its parameters.

import { engine } from "../api/engine.js";
import { fill, h, setOptions, setText } from "../common/dom.js";
import { numberIn } from "./page.js";

/** @import { Method } from "../common/experiment.js" */

const HANDLINGS = [
  ["", "its own"],
  ["rules", "feasibility rules"],
  ["epsilon", "shrinking ε"],
  ["epsilon-fixed", "fixed ε"],
  ["penalty", "adaptive penalty"],
];

/** @param {string} label @param {HTMLElement} control */
function field(label, control) {
  control.ariaLabel = label;
  return h("label", { class: "field" }, label, control);
}

/** Selects a value, even one that is not on offer, so that the engine can say what is wrong with it. @param {HTMLSelectElement} select @param {string} value */
function choose(select, value) {
  select.value = value;
  if (select.value !== value) select.append(h("option", { value, selected: true }, value.slice(0, 40)));
}

/** Fills a menu with the algorithms' names, in their families. @param {HTMLSelectElement} select */
export function offerAlgorithms(select) {
  const algorithms = engine.catalogue(2, 1);
  const groups = [...new Set(algorithms.map(({ family }) => family))].map((label) => {
    const members = algorithms.filter(({ family }) => family === label);
    return h("optgroup", { label }, ...members.map(({ id, name }) => h("option", { value: id }, name)));
  });
  fill(select, ...groups);
}

export class MethodForm {
  #algorithm = h("select");
  #handling = h("select");
  #epsilon = h("input", { type: "text", placeholder: "automatic" });
  #epsilonField;
  #summary = h("p", { class: "note" });
  #parameters = h("div", { class: "fields" });
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();

  /** @param {HTMLElement} container @param {(label: string) => string} name gives each label its wording
   * @param {HTMLElement} [menu] where the choice of algorithm goes, if not with the rest */
  constructor(container, name, menu) {
    this.#epsilonField = field(name("First ε"), this.#epsilon);
    const details = h("details", {}, h("summary", {}, name("Parameters")), this.#parameters);
    fill(
      container,
      !menu && field(name("Algorithm"), this.#algorithm),
      field(name("Constraint handling"), this.#handling),
      this.#epsilonField,
      this.#summary,
      details,
    );
    this.#algorithm.ariaLabel = name("Algorithm");
    menu?.append(this.#algorithm);
    // These run before the change reaches the container.
    this.#algorithm.addEventListener("change", () => this.#layOut({}));
    this.#handling.addEventListener("change", () => this.#showEpsilon());
  }

  get algorithm() {
    return this.#algorithm.value;
  }

  /** Chooses another, with its own defaults. */
  set algorithm(id) {
    if (id === this.algorithm) return;
    choose(this.#algorithm, id);
    this.#layOut({});
  }

  /** Sets aside the parameters that a recipe's rules have taken over. @param {string[]} names */
  set idle(names) {
    for (const [name, control] of this.#controls) {
      control.disabled = names.includes(name);
      control.title = control.disabled ? "The recipe has a rule for this" : "";
    }
  }

  #showEpsilon() {
    this.#epsilonField.hidden = !this.#handling.value.startsWith("epsilon");
  }

  /** @param {NonNullable<Method["parameters"]>} values */
  #layOut(values) {
    const { summary = "", parameters = [] } =
      engine.catalogue(2, 1).find(({ id }) => id === this.#algorithm.value) ?? {};
    setText(this.#summary, summary);
    this.#algorithm.title = summary;
    this.#controls.clear();
    const strays = Object.keys(values)
      .filter((key) => !parameters.some(({ name }) => name === key))
      .slice(0, 3);
    const fields = [...parameters, ...strays.map((name) => ({ name, label: name.slice(0, 40), choices: [] }))].map(
      ({ name, label, choices }) => {
        const [control, value] = [
          choices.length > 0 ? h("select") : h("input", { type: "text" }),
          Object.hasOwn(values, name) ? String(values[name]) : "",
        ];
        if (control instanceof HTMLSelectElement) {
          setOptions(
            control,
            choices.map((choice, k) => [k === 0 ? "" : choice, choice]),
          );
          choose(control, value === choices[0] ? "" : value);
        } else control.value = value;
        this.#controls.set(name, control);
        return field(label, control);
      },
    );
    fill(this.#parameters, ...fields);
  }

  /** Shows each default, which an empty field stands for. @param {number} dimension @param {number} budget */
  showDefaults(dimension, budget) {
    for (const { name, usual } of engine.catalogue(dimension, budget).find(({ id }) => id === this.#algorithm.value)
      ?.parameters ?? []) {
      this.#controls.get(name)?.setAttribute("placeholder", String(usual));
    }
  }

  /** @param {Method} method */
  write({ algorithm, handling, epsilon, parameters = {} }) {
    offerAlgorithms(this.#algorithm);
    setOptions(this.#handling, HANDLINGS);
    choose(this.#algorithm, algorithm);
    choose(this.#handling, handling ?? "");
    this.#epsilon.value = String(epsilon ?? "");
    this.#showEpsilon();
    this.#layOut(parameters);
  }

  /** @returns {Method} */
  read() {
    const given = [...this.#controls].filter(([, { value, disabled }]) => !disabled && value.trim() !== "");
    const values = given.map(([name, control]) => [
      name,
      control instanceof HTMLSelectElement ? control.value : numberIn(control, name),
    ]);
    return {
      algorithm: this.#algorithm.value,
      handling: /** @type {Method["handling"]} */ (this.#handling.value || undefined),
      epsilon: this.#epsilonField.hidden ? undefined : numberIn(this.#epsilon, "epsilon"),
      parameters: values.length > 0 ? Object.fromEntries(values) : undefined,
    };
  }
}
