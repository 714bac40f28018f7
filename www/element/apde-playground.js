// <apde-playground>: a live figure for any page.

import { loadEngine, loadFailure } from "../api/engine.js";
import { expect, expectWhole } from "../api/options.js";
import { isCode, openProgram } from "../code/program.js";
import { h, messageOf, setText } from "../common/dom.js";
import { Answering } from "../figure/answering.js";
import { Figure } from "../figure/figure.js";
import { sentence } from "../common/format.js";
import { Latest } from "../common/latest.js";
import { encodeLink } from "../common/link.js";
import { CALM_PREFERRED } from "../common/palette.js";
import { listenForKeys } from "../figure/shortcuts.js";
import { Subject } from "../figure/subject.js";
import { EXPERIMENT_ATTRIBUTES, experimentOf, words } from "./attributes.js";
import styles from "./element.css";
import { solveHere } from "./solve-here.js";

/** @typedef {import("../api/types.js").State} State */
/** @typedef {import("../api/types.js").CodeProblem} CodeProblem */

const USUAL_PANELS = ["landscape", "design", "narration", "sliders", "size", "best"];
/** A server that renders a page can import this module, though it has no elements. */
const Base = globalThis.HTMLElement ?? Object;

/** A style sheet belongs to one document. @type {WeakMap<Document, CSSStyleSheet>} */
const sheets = new WeakMap();

/** @param {Document} owner */
function stylesFor(owner) {
  if (owner.defaultView && !sheets.has(owner)) {
    const sheet = new owner.defaultView.CSSStyleSheet();
    sheet.replaceSync(styles);
    sheets.set(owner, sheet);
  }
  return [sheets.get(owner) ?? []].flat();
}

/** Fires `step`, whose `detail` is the state, whenever a new generation shows. */
export class ApdePlayground extends Base {
  static observedAttributes = [...EXPERIMENT_ATTRIBUTES, "autoplay", "panels", "controls", "theme"];

  #figure = new Figure();
  #answering = new Answering(this.#figure, solveHere);
  #failure = h("p", { class: "alert", role: "alert" });
  #open = h("a", { class: "open", target: "_blank", rel: "noopener" }, "Open in the playground");
  #textChanges = new MutationObserver(() => this.#restart());
  #started = Promise.resolve();
  /** Whether what it shows is out of date, or has been cleared. */
  #isStale = true;
  /** The commands that were given while it was in no document. @type {(() => void)[]} */
  #waiting = [];
  #restartIsDue = false;
  #linkTimer = 0;
  /** @type {CodeProblem | undefined} */
  #problem;
  /** Code takes a moment to open, in which the attributes may change. */
  #showings = new Latest();

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    this.#textChanges.observe(this, { childList: true, characterData: true, subtree: true });
    root.append(h("div", { class: "shell" }, this.#failure, this.#figure.element, this.#open));
    listenForKeys(root, this.#figure);
    this.#figure.addEventListener("slide", (event) => this.#slide(/** @type {CustomEvent<string>} */ (event).detail));
    this.#figure.addEventListener("sweep", () => this.#answer());
    this.#figure.addEventListener("fail", (event) => this.#fail(/** @type {CustomEvent<unknown>} */ (event).detail));
    this.#figure.addEventListener("change", () => this.#updateLinkSoon());
    this.#figure.addEventListener("step", () => {
      this.#updateLinkSoon();
      this.dispatchEvent(new CustomEvent("step", { detail: this.state, bubbles: true }));
    });
    // A figure that is playing never rests long enough for the timer.
    for (const type of ["pointerenter", "focus"]) this.#open.addEventListener(type, () => this.#updateLink());
  }

  /**
   * A problem as functions, which run directly. Text sets the attribute of this name.
   * @returns {CodeProblem | string | undefined}
   */
  get problem() {
    return this.#problem ?? this.getAttribute("problem") ?? undefined;
  }

  set problem(problem) {
    this.#problem = typeof problem === "string" ? undefined : (problem ?? undefined);
    if (typeof problem === "string") this.setAttribute("problem", problem);
    this.#restart();
  }

  connectedCallback() {
    // A page may have set the property before the element was defined.
    if (Object.hasOwn(this, "problem")) {
      const { problem } = this;
      Reflect.deleteProperty(this, "problem");
      this.problem = problem;
    }
    if (this.shadowRoot) this.shadowRoot.adoptedStyleSheets = stylesFor(this.ownerDocument);
    this.#waiting.splice(0).forEach((resume) => resume());
    if (this.#isStale) return this.#restart();
    this.#figure.watch();
    this.#arrange();
    this.#figure.refresh();
  }

  /** A move takes it out and puts it back, so it waits to see whether it is gone for good. */
  disconnectedCallback() {
    setTimeout(() => {
      if (this.isConnected) return;
      this.#answering.cancel();
      this.#figure.clear();
      this.#isStale = true;
    });
  }

  /** @param {string} name @param {string | null} before @param {string | null} after */
  attributeChangedCallback(name, before, after) {
    if (before === after) return;
    if (EXPERIMENT_ATTRIBUTES.includes(name) || name === "autoplay") return this.#restart();
    this.#arrange();
    this.#figure.refresh();
  }

  #arrange() {
    const controls = words(this.getAttribute("controls"));
    const chosen = controls?.length ? controls : undefined;
    this.#figure.limit(words(this.getAttribute("panels")) ?? USUAL_PANELS, chosen);
    this.#open.hidden = !HAS_PAGES || this.#problem !== undefined || chosen?.includes("open") === false;
  }

  /** Several changes in a row make one restart. */
  #restart() {
    this.#isStale = !this.isConnected;
    if (this.#restartIsDue || this.#isStale) return;
    this.#restartIsDue = true;
    const loaded = loadEngine().catch((error) => Promise.reject(new Error(loadFailure(error))));
    this.#started = loaded.finally(() => (this.#restartIsDue = false)).then(() => this.#start());
    this.#started.catch(this.#fail);
  }

  #fail = (/** @type {unknown} */ error) => {
    setText(this.#failure, sentence(messageOf(error)));
    this.#figure.element.hidden = this.#open.hidden = !this.#figure.shown;
  };

  /** @returns {Promise<void>} */
  async #start() {
    const experiment = experimentOf(this);
    if (!this.isConnected) {
      this.#isStale = true;
      return;
    }
    this.#figure.element.hidden = false;
    this.#arrange();
    this.#figure.player.setPlaying(false);
    await this.#show(experiment);
    if (this.hasAttribute("autoplay") && !CALM_PREFERRED.matches) this.#figure.player.setPlaying(true);
  }

  /** @param {import("../common/experiment.js").Experiment} experiment */
  #show(experiment, isSlide = false) {
    return this.#showings.start(async (isSuperseded) => {
      const source = this.#problem ?? experiment.problem;
      const program = isCode(source) ? await openProgram(source) : undefined;
      if (isSuperseded() || !this.isConnected) return;
      await this.#showSubject(new Subject(source, experiment.dim, undefined, program), experiment, isSlide);
    });
  }

  /** @param {Subject} subject @param {import("../common/experiment.js").Experiment} experiment @param {boolean} isSlide */
  #showSubject(subject, experiment, isSlide) {
    const arrival = this.#figure.show(subject, experiment, isSlide);
    setText(this.#failure, "");
    this.#updateLink();
    this.#answering.cancel();
    if (subject.shape.sliders.length > 0 || this.hasAttribute("proof")) this.#answer();
    return arrival;
  }

  #answer() {
    const { seed, start, tolerance } = this.#figure.experiment ?? {};
    this.#answering.start({ seed, start, tolerance, prove: true }, () => {}, this.#fail);
  }

  /** @param {string} problem */
  async #slide(problem) {
    try {
      const { experiment } = this.#figure;
      if (experiment) await this.#show({ ...experiment, problem }, true);
    } catch (error) {
      this.#fail(error);
    }
  }

  #updateLinkSoon() {
    clearTimeout(this.#linkTimer);
    this.#linkTimer = window.setTimeout(() => this.#updateLink(), 100);
  }

  async #updateLink() {
    const { experiment, shown } = this.#figure;
    if (!HAS_PAGES || this.#problem || !experiment || !shown) return;
    this.#open.href = new URL(
      `./${await encodeLink({ ...experiment, problem: shown.subject.text })}`,
      import.meta.url,
    ).href;
  }

  /**
   * Resolves once the figure shows what its attributes say, and rejects with the mistake if it cannot. Outside a document
   * it has nothing to show, so it waits only long enough to see whether it is about to be attached.
   * @returns {Promise<void>}
   */
  get ready() {
    if (!this.#isStale) return this.#started;
    const soon = Promise.allSettled([loadEngine(), new Promise((resolve) => setTimeout(resolve))]);
    return soon.then(() => (this.#isStale ? undefined : this.#started));
  }

  /** A command needs a figure to act on, so it is kept until there is one. */
  async #attachedAndReady() {
    if (this.#isStale && !this.isConnected)
      await new Promise((resolve) => this.#waiting.push(() => resolve(undefined)));
    await this.ready;
  }

  /** The generation showing, once there is one. @returns {State | undefined} */
  get state() {
    return structuredClone(this.#figure.player.tracks[0]?.frame.state);
  }

  /** @returns {boolean} */
  get playing() {
    return this.#figure.player.playing;
  }

  /** @returns {Promise<void>} */
  async play() {
    await this.#attachedAndReady();
    this.#figure.player.setPlaying(true);
  }

  /** @returns {Promise<void>} */
  async pause() {
    await this.#attachedAndReady();
    this.#figure.player.setPlaying(false);
  }

  /** Pauses, and moves on or back. @param {number} [generations] @returns {Promise<void>} */
  async step(generations = 1) {
    expect(Number.isInteger(generations), "the number of steps", "a whole number", generations);
    await this.#attachedAndReady();
    await this.#figure.player.step(generations);
  }

  /** Goes to a generation, or to the end if the run is shorter. @param {number} generation @returns {Promise<void>} */
  async seek(generation) {
    if (generation !== Infinity) expectWhole("the generation", generation);
    await this.#attachedAndReady();
    await this.#figure.player.seek(generation);
  }
}

if (globalThis.customElements && !customElements.get("apde-playground"))
  customElements.define("apde-playground", ApdePlayground);
