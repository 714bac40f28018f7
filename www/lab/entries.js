// The plan's own entries: an algorithm or a recipe, with its handling and parameters, one of which may be swept.

import { engine } from "../api/engine.js";
import { button, h, setOptions } from "../common/dom.js";
import { recipeText } from "../common/experiment.js";
import { MethodForm } from "../page/method-form.js";
import { byId } from "../page/page.js";

/** @import { Method } from "../common/experiment.js" */
/** @typedef {Method & { swept?: string, values?: string }} Entry */

const MAX_VALUES = 20;

/** One method for each value of the swept parameter. @param {Entry} entry @returns {Method[]} */
export function methodsOf({ swept, values = "", ...method }) {
  if (!swept) return [method];
  const words = [...new Set(values.split(/[\s,;]+/).filter(Boolean))];
  if (words.length === 0 || words.length > MAX_VALUES)
    throw new Error(`give 1 to ${MAX_VALUES} values of ${swept}, such as 10, 20, 40`);
  return words.map((word) => ({
    ...method,
    parameters: { ...method.parameters, [swept]: Number.isFinite(Number(word)) ? Number(word) : word },
  }));
}

/** A recipe's mistakes are told of when the plan is read. @param {string | undefined} recipe */
function outlineOf(recipe) {
  try {
    return recipe === undefined ? undefined : engine.readRecipe(recipe);
  } catch {
    return undefined;
  }
}

export class Entries {
  /** @type {Set<() => Entry>} */
  #readers = new Set();
  #changed;

  /** @param {() => void} changed hears of an entry that is added or removed */
  constructor(changed) {
    this.#changed = changed;
    byId("add-entry").addEventListener("click", () => {
      this.add({ algorithm: "de" }).querySelector("select")?.focus();
      changed();
    });
  }

  /** @param {Entry} entry */
  add(entry) {
    const [fields, swept] = [h("div", { class: "fields" }), h("select", { "aria-label": "Sweep" })];
    const values = h("input", { type: "text", value: entry.values, placeholder: "10, 20, 40" });
    const form = new MethodForm(fields, (label) => label);
    form.write(entry);
    const rules =
      entry.recipe === undefined
        ? undefined
        : h("textarea", { rows: 8, spellcheck: "false", wrap: "off" }, recipeText(entry.recipe));
    if (rules) fields.prepend(h("label", { class: "field wide" }, "Recipe", rules));
    const offerParameters = (/** @type {string} */ chosen) => {
      const { base = form.algorithm, sliders = [], idle = [] } = outlineOf(rules?.value) ?? {};
      form.algorithm = base;
      form.idle = idle;
      const names = [...sliders, ...(engine.catalogue(2, 1).find(({ id }) => id === base)?.parameters ?? [])]
        .map(({ name }) => name)
        .filter((name) => !idle.includes(name));
      setOptions(swept, [["", "nothing"], ...names.map((name) => [name])]);
      swept.value = names.includes(chosen) ? chosen : "";
    };
    offerParameters(entry.swept ?? "");
    fields.addEventListener("change", () => offerParameters(swept.value));
    swept.addEventListener("change", () => {
      const slider = outlineOf(rules?.value)?.sliders.find(({ name }) => name === swept.value);
      if (slider)
        values.value = [0, 1, 2, 3, 4]
          .map((k) => Number((slider.lower + (k * (slider.upper - slider.lower)) / 4).toPrecision(12)))
          .join(", ");
    });
    const read = () => ({ ...form.read(), recipe: rules?.value, swept: swept.value, values: values.value });
    const remove = () => {
      this.#readers.delete(read);
      element.remove();
      byId("add-entry").focus();
      this.#changed();
    };
    const sweep = [
      h("label", { class: "field" }, "Sweep", swept),
      h("label", { class: "field" }, "Over the values", values),
    ];
    const element = h(
      "fieldset",
      { "aria-label": "Entry" },
      fields,
      h("div", { class: "fields" }, ...sweep),
      button("Remove", remove),
    );
    this.#readers.add(read);
    byId("entries").append(element);
    return element;
  }

  /** @param {Entry[]} entries */
  write(entries) {
    this.#readers.clear();
    byId("entries").replaceChildren();
    for (const entry of entries) this.add(entry);
  }

  read() {
    return [...this.#readers].map((read) => read());
  }
}
