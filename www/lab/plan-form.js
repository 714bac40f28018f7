// The form that says what to run.

import { engine } from "../api/engine.js";
import { h, setOptions, setText } from "../common/dom.js";
import { SUITE, gallery } from "../common/gallery.js";
import { draftTitle, drafts, newDraftId, saveDraft, store, stored } from "../page/drafts.js";
import { byId, notify, numberIn } from "../page/page.js";
import { Entries, methodsOf } from "./entries.js";

/** @import { SavedPlan } from "./plan-link.js" */
/**
 * @typedef {object} Plan
 * @property {(dim: number) => import("../common/experiment.js").Method[]} methodsAt the first is compared with the rest
 * @property {{ name: string, source: string, inSuite: boolean }[]} problems
 * @property {number[]} dims
 * @property {number} runs
 * @property {number} seed
 * @property {number | undefined} budget
 * @property {number} workers
 * @property {boolean} official
 * @property {boolean} timing whether it times the algorithm, for Table I, in place of scoring it
 */

const NOT_SAVED = "This browser would not save the plan or its problems. Copy the plan's link before you leave.";
const KEY = "apde.lab";
const PAPER = { dims: 30, runs: 25, budget: "" };
const FIELDS = ["preset", "dims", "runs", "budget", "seed", "workers", "instance", "first"];

/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement | HTMLSelectElement} */ (document.getElementById(id));
/** @param {string} [within] */
const boxes = (within = "plan") =>
  [...byId(within).querySelectorAll("input")].filter(({ type }) => type === "checkbox");
/** @param {string} [within] */
const ticked = (within) =>
  boxes(within)
    .filter(({ checked }) => checked)
    .map(({ value }) => value);

/** @param {string} id @param {string} name @param {number} usual @param {number} least @param {number} most */
function wholeIn(id, name, usual, least, most) {
  const value = numberIn(byId(id, "input"), name) ?? usual;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new Error(`${name} must be a whole number from ${least} to the limit of ${most}, not ${value}`);
}

/** Adds boxes to tick. @param {string} id @param {string[][]} options each a value, and a label if that differs */
function list(id, options) {
  for (const [value, label = value] of options)
    byId(id).append(h("label", { class: "check" }, h("input", { type: "checkbox", value }), label));
}

export class PlanForm {
  #presets = engine.presets();
  #drafts = drafts();
  #entries = new Entries(() => this.#edited(false));
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    list(
      "algorithms",
      engine.catalogue(2, 1).map(({ id }) => [id]),
    );
    list(
      "suite",
      SUITE.map((name) => [name]),
    );
    list(
      "gallery",
      gallery().map(({ name }) => [name]),
    );
    list(
      "drafts",
      this.#drafts.map(({ id, text }) => [id, draftTitle(text)]),
    );
    setOptions(byId("preset", "select"), [
      ...this.#presets.map(({ id, title }) => [id, title]),
      ["", "Your own choice"],
    ]);
    byId("workers", "input").placeholder = String(this.#cores);
    const kept = stored(KEY);
    if (kept?.fields && Array.isArray(kept.ticked)) this.write(kept);
    else this.#applyPreset();

    byId("plan").addEventListener("change", ({ target }) => {
      if (!(target instanceof Element) || target.matches("[type=file]")) return;
      if (target.id === "preset") this.#applyPreset();
      this.#edited(target.matches("#algorithms *, #first"));
    });
    for (const id of ["all", "none"]) {
      byId(id).addEventListener("click", () => {
        for (const box of boxes("suite")) box.checked = id === "all";
        this.#edited(false);
      });
    }
  }

  get #cores() {
    return Math.min(16, navigator.hardwareConcurrency || 2);
  }

  get #preset() {
    return this.#presets.find(({ id }) => id === control("preset").value);
  }

  /** @param {boolean} leavesPreset */
  #edited(leavesPreset) {
    if (leavesPreset) control("preset").value = "";
    this.#summarise();
    try {
      if (!store(KEY, this.#saved)) notify(NOT_SAVED);
    } catch {
      // An entry has a field that is no number, which reading the plan will tell of.
    }
    this.#changed();
  }

  /** @returns {SavedPlan} */
  get #saved() {
    const fields = Object.fromEntries(FIELDS.map((id) => [id, control(id).value]));
    return { fields, ticked: ticked(), entries: this.#entries.read() };
  }

  /** For a link: drafts go as their texts, and the number of workers is left to the reader. @returns {SavedPlan} */
  get shared() {
    const [{ fields, entries }, own] = [this.#saved, ticked("drafts")];
    const problems = this.#drafts.filter(({ id }) => own.includes(id)).map(({ text }) => text);
    return {
      fields: { ...fields, workers: "" },
      ticked: ticked().filter((value) => !own.includes(value)),
      entries,
      problems,
    };
  }

  /** @param {SavedPlan} plan */
  write({ fields, ticked: values, entries = [], problems = [] }) {
    const chosen = [...values, ...problems.map((text) => this.#draftOf(text))];
    for (const box of boxes()) box.checked = chosen.includes(box.value);
    this.#entries.write(entries);
    this.#summarise();
    for (const id of FIELDS) control(id).value = fields[id] ?? "";
  }

  /** The draft with this text, which is made if there is none. @param {string} text */
  #draftOf(text) {
    const known = this.#drafts.find((draft) => draft.text === text);
    if (known) return known.id;
    const id = newDraftId();
    if (!saveDraft(id, text)) notify(NOT_SAVED);
    this.#drafts.push({ id, text, edited: Date.now() });
    list("drafts", [[id, draftTitle(text)]]);
    return id;
  }

  /** @param {string} text */
  addProblem(text) {
    const id = this.#draftOf(text);
    for (const box of boxes("drafts")) box.checked ||= box.value === id;
    this.#edited(false);
  }

  /** @param {string} recipe */
  addRecipe(recipe) {
    this.#entries.add({ algorithm: engine.readRecipe(recipe).base, recipe });
    this.#edited(false);
  }

  /** Whether it tests a recipe on less than the paper's plan. */
  get isShortTest() {
    const hasRecipe = byId("entries").querySelector("textarea") !== null;
    return hasRecipe && (ticked("suite").length < SUITE.length || Number(control("runs").value) < PAPER.runs);
  }

  /** The same entries, on every problem of the paper's Table IV. */
  widenToPaper() {
    for (const box of boxes("suite")) box.checked = true;
    for (const [field, value] of Object.entries(PAPER)) control(field).value = String(value);
    this.#edited(true);
  }

  #applyPreset() {
    if (!this.#preset) return;
    const { id, problems, dims, runs } = this.#preset;
    const algorithms = engine.presetAlgorithms(id, dims[dims.length - 1]);
    const values = [...algorithms, ...SUITE.filter((_, k) => problems.length === 0 || problems.includes(k + 1))];
    for (const box of boxes()) box.checked = values.includes(box.value);
    this.#summarise();
    for (const [field, value] of Object.entries({ dims: dims.join(", "), runs, budget: "", first: algorithms[0] }))
      control(field).value = String(value);
  }

  #summarise() {
    const [algorithms, first] = [ticked("algorithms"), byId("first", "select")];
    const chosen = algorithms.includes(first.value) ? first.value : algorithms[0];
    setOptions(
      first,
      algorithms.map((id) => [id]),
    );
    first.value = chosen;
    setText(byId("algorithm-count"), `${algorithms.length + byId("entries").childElementCount} chosen`);
    setText(byId("problem-count"), `${ticked().length - algorithms.length} chosen`);
  }

  /** @returns {Plan} */
  read() {
    const [preset, algorithms] = [
      this.#preset,
      [...new Set([control("first").value, ...ticked("algorithms")])].filter(Boolean),
    ];
    const own = this.#drafts.filter(({ id }) => ticked("drafts").includes(id));
    const problems = [
      ...ticked("suite").map((name) => ({ name, source: `cec2017/${name}`, inSuite: true })),
      ...ticked("gallery").map((name) => ({ name, source: name, inSuite: false })),
      ...own.map(({ text }, k) => ({
        name: `${k + 1}. ${draftTitle(text).slice(0, 40)}`,
        source: text,
        inSuite: false,
      })),
    ];
    const methods = this.#entries.read().flatMap(methodsOf);
    if (algorithms.length + methods.length === 0 || problems.length === 0)
      throw new Error("choose at least one algorithm and one problem");
    const dims = [...new Set((control("dims").value.trim() || "10").split(/[\s,]+/).map(Number))];
    if (!dims.every((dim) => Number.isInteger(dim) && dim >= 2 && dim <= 100))
      throw new Error("dimensions must be whole numbers from 2 to 100, such as 10, 30");
    return {
      methodsAt: (dim) => [
        ...(preset ? engine.presetAlgorithms(preset.id, dim) : algorithms).map((algorithm) => ({ algorithm })),
        ...methods,
      ],
      problems,
      dims,
      runs: wholeIn("runs", "runs", 25, 1, 1000),
      seed: wholeIn("seed", "the first seed", 1, 0, 1e15),
      budget: numberIn(byId("budget", "input"), "budget"),
      workers: wholeIn("workers", "workers", this.#cores, 1, 64),
      official: control("instance").value === "official",
      timing: preset?.timing ?? false,
    };
  }
}
