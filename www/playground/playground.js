// The playground page: it runs what the editors and the settings say, and keeps the solver and the address in step.

import { engine } from "../api/engine.js";
import { engineOptions, expectWhole } from "../api/options.js";
import { isCode, openProgram } from "../code/program.js";
import { messageOf } from "../common/dom.js";
import { checkExperiment, recipeText } from "../common/experiment.js";
import { sentence } from "../common/format.js";
import { describe, suiteName } from "../common/gallery.js";
import { Latest } from "../common/latest.js";
import { decodeLink, encodeLink } from "../common/link.js";
import { CALM_PREFERRED } from "../common/palette.js";
import { Figure } from "../figure/figure.js";
import { listenForKeys } from "../figure/shortcuts.js";
import { Subject } from "../figure/subject.js";
import { quickTest } from "../lab/plan-link.js";
import { drafts, isRecipe, newDraftId } from "../page/drafts.js";
import { offerOfficialData, officialFiles } from "../page/official-data.js";
import { byId, notify, startPage } from "../page/page.js";
import { Address } from "./address.js";
import { Editor } from "./editor.js";
import { offerGallery } from "./gallery-dialog.js";
import { offerDialogs, offerLayout } from "./layout.js";
import { Presentation } from "./present.js";
import { ProblemDraft, lastShownDraft } from "./problem-draft.js";
import { RecipeEditor } from "./recipe-editor.js";
import { SettingsForm } from "./settings.js";
import { offerSharing } from "./sharing.js";
import { NOTHING, constraintsAt, constraintsOf, outOfDate, render } from "./showing.js";
import { Solver } from "./solver.js";
import { showUnderstood } from "./understood.js";

/** @import { Experiment } from "../common/experiment.js" */
/** @import { Showing } from "./showing.js" */
/** @typedef {Pick<Experiment, "view" | "generation" | "inspect">} Staging */

const OPENING = { problem: "crossing", algorithm: "apde-ns", seed: 1 };
/** Text longer than this waits for a pause in the typing before it is read. */
const LONG_TEXT = 20_000;
const TYPING_PAUSE_MS = 300;

/** Resolves once the browser has drawn what is now in the page. */
const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

class Playground {
  figure = new Figure();
  /** @type {Editor} */
  editor = new Editor({
    typed: () => this.#typed(),
    opened: (text) => (isRecipe(text) ? this.#openRecipe(text) : this.#choose(text, newDraftId())),
    pointed: (place) => this.#pointInText(place),
  });
  draft = new ProblemDraft(this.editor);
  recipe = new RecipeEditor({
    typed: () => this.#rerun().then(() => this.address.update()),
    opened: (text) => this.#openRecipe(text),
    closed: () => {
      this.#closeRecipe();
      this.#apply();
      byId("edit-algorithm").focus();
    },
    tested: () => this.#testRecipe(),
  });
  settings = new SettingsForm({ changed: () => this.#apply(), chose: () => this.#closeRecipe() });
  solver = new Solver(this.figure, () => this.#isSolvable());
  address = new Address(
    () => this.#addressed(),
    () => this.draft.id,
  );
  presentation = new Presentation(this.figure, () => this.address.update());
  #showing = NOTHING;
  /** Opening a link and reading official data both take time, in which the visitor may move on. */
  #attempts = new Latest();
  /** The solver's worker and the code editor, which wait for the first picture. @type {Promise<void> | undefined} */
  #extras;
  /** Whether there is anything to keep in the address yet. */
  #isTouched = false;
  #typingTimer = 0;

  constructor() {
    byId("figure").replaceChildren(this.figure.element);
    listenForKeys(document, this.figure);
    offerDialogs();
    offerSharing(this.figure, this.solver);
    offerLayout(this.figure, () => this.editor.focus());
    offerOfficialData(() => this.#rerun());
    offerGallery({
      chose: (text) => this.#choose(text),
      resumed: ({ text, id }) => this.#choose(text, id),
      resumedRecipe: ({ text }) => this.#openRecipe(text),
      deleted: () => this.draft.offerReturn(),
    });
    byId("edit-algorithm").addEventListener("click", () => this.#editAlgorithm());
    byId("to-code").addEventListener("click", () => this.#writeAsCode());
    byId("my-draft").addEventListener("click", () => {
      const [newest] = drafts();
      if (newest) this.#choose(newest.text, newest.id);
    });
    for (const type of ["pointerdown", "keydown", "wheel", "input"])
      addEventListener(type, () => (this.#isTouched = true), { capture: true });
    addEventListener("popstate", () => this.visit(false));
    this.#listenToFigure();
  }

  #listenToFigure() {
    const { figure } = this;
    figure.addEventListener("slide", (event) => this.#slid(/** @type {CustomEvent<string>} */ (event).detail));
    figure.addEventListener("fail", (event) => {
      const mistake = /** @type {CustomEvent<unknown>} */ (event).detail;
      const isOfThisText = this.#showing.isCurrent && this.#showing.subject?.text === describe(this.editor.text).text;
      if (isOfThisText) this.#settle(outOfDate(this.#showing, { mistake }));
    });
    figure.addEventListener("point", (event) => {
      const constraint = constraintsOf(this.#showing)[/** @type {CustomEvent<number>} */ (event).detail];
      this.editor.light(constraint?.place ?? undefined);
    });
    for (const type of ["step", "scout"])
      figure.addEventListener(type, () => this.recipe.showWarnings(figure.player.tracks[0]?.ruleWarnings ?? []));
    figure.addEventListener("change", () => {
      if (this.#isTouched) this.address.update();
    });
    figure.addEventListener("step", () => {
      if (this.#isTouched && !figure.player.playing) this.address.update();
    });
  }

  /** A run that is playing has no one generation, and its link plays it from the start. */
  #addressed() {
    const { experiment, player } = this.figure;
    const generation = player.playing ? undefined : experiment?.generation;
    return experiment && { ...experiment, generation, present: this.presentation.isOn || undefined };
  }

  /** Shows what the address says. @param {boolean} isFresh whether the page has just loaded */
  async visit(isFresh) {
    this.address.abandon();
    this.#isTouched = false;
    const experiment = await this.#attempts.start(async (isSuperseded) => {
      const linked = await this.#readAddress(isFresh);
      return isSuperseded() ? undefined : linked;
    });
    if (!experiment) return;
    // The address holds the last text that made sense. After a reload the draft is newer, mistakes and all.
    const id = history.state?.draft ?? (isFresh && experiment === OPENING ? lastShownDraft() : undefined);
    const { text } = describe(experiment.problem);
    const draft = drafts().find((each) => each.id === id && (isFresh || each.text === text));
    this.settings.write(experiment);
    this.recipe.open(experiment.recipe && recipeText(experiment.recipe));
    this.presentation.isOn = experiment.present ?? false;
    // The text area takes typing before the engine has loaded.
    const early = isFresh ? this.editor.text : "";
    this.draft.open(text, draft?.text === text ? draft.id : undefined);
    if (early.trim()) return this.#choose(early, newDraftId());
    await this.#rerun(experiment);
    if (!draft || draft.text === text || this.editor.text !== text) return;
    this.draft.open(draft.text, draft.id);
    await this.#rerun();
  }

  /** A broken link leaves what is on show, if anything is. @param {boolean} isFresh @returns {Promise<Experiment | undefined>} */
  async #readAddress(isFresh) {
    notify("");
    try {
      return location.hash.length > 1 ? await decodeLink(location.hash, checkExperiment) : OPENING;
    } catch (error) {
      notify(messageOf(error));
      return isFresh ? OPENING : undefined;
    }
  }

  /** @param {string} text @param {string} [draft] */
  async #choose(text, draft) {
    notify("");
    this.draft.open(text, draft);
    this.settings.clearForNewProblem();
    this.draft.save();
    await this.#rerun({});
    this.address.push();
  }

  async #apply() {
    await this.#rerun();
    if (this.#showing.isCurrent) this.address.push();
  }

  /** The code is a new draft, so that the text is not lost. */
  #writeAsCode() {
    const { subject } = this.#showing;
    if (!subject) return;
    const { title, lesson, budget } = subject.about;
    const comment = (/** @type {string} */ words) => (words ? `// ${words.replace(/\s/g, " ")}\n` : "");
    const code = comment(title) + comment(lesson) + engine.javascript(subject.solvedText);
    this.#choose(code + comment(budget ? `budget: ${budget}` : ""), newDraftId());
  }

  #editAlgorithm() {
    try {
      const original = this.settings.readLead();
      // The race then tells the copy from the original by name.
      this.#openRecipe(engine.recipeOf(engineOptions(original)).replace(/^# (My )?/, "# My "), original);
    } catch (error) {
      this.#show({ ...this.#showing, refusal: sentence(messageOf(error)) });
    }
  }

  /** @param {string} text @param {import("../common/experiment.js").Method} [original] to race against, if not its base */
  #openRecipe(text, original) {
    this.recipe.open(text);
    this.settings.follow(this.recipe.check() || undefined);
    this.settings.raceOriginal(original ?? this.settings.readLead());
    this.recipe.reveal();
    this.#apply();
  }

  #closeRecipe() {
    if (this.recipe.text !== undefined) this.settings.dropOriginal();
    this.recipe.open(undefined);
  }

  async #testRecipe() {
    await this.#attempts.ended;
    const { experiment } = this.figure;
    if (!this.#showing.isCurrent || !experiment) return;
    await this.address.write();
    location.assign(`lab.html?run${await encodeLink(quickTest(experiment))}`);
  }

  #typed() {
    this.draft.saveTyping();
    this.solver.forget();
    clearTimeout(this.#typingTimer);
    const { surface, proof, slice } = this.figure.experiment?.view ?? {};
    const rerun = () => this.#rerun({ view: { surface, proof, slice } }).then(() => this.address.update());
    // Code that is half typed may well loop.
    if (this.editor.text.length < LONG_TEXT && !isCode(this.editor.text)) rerun();
    else this.#typingTimer = window.setTimeout(rerun, TYPING_PAUSE_MS);
  }

  /** A slider edits the text, which is all that a link needs. @param {string} text */
  #slid(text) {
    this.editor.writeAtRest(text, () => {
      this.draft.save();
      if (this.#showing.subject) showUnderstood(this.#showing.subject, this.editor);
    });
    const { view, generation } = this.#addressed() ?? {};
    this.#rerun({ view, generation }, true).then(() => this.address.update());
  }

  /** @param {number} [place] */
  #pointInText(place) {
    const lit = place === undefined ? [] : constraintsAt(this.#showing, place);
    const first = constraintsOf(this.#showing)[lit[0]];
    this.figure.light(lit);
    // The editor is still in the middle of its own update.
    queueMicrotask(() => this.editor.light(first?.place ?? undefined));
  }

  /** Runs what the page's fields say. @param {Staging} [staging] the view and generation, if not the present view */
  #rerun(staging = { view: this.figure.experiment?.view }, isSlide = false) {
    this.#typingTimer = 0;
    this.solver.forget(isSlide);
    return this.#attempts.start(async (isSuperseded) => {
      const problem = this.editor.text;
      const name = suiteName(problem);
      byId("suite-fields").hidden = name === undefined;
      let instance, program, subject;
      try {
        instance = name === undefined ? undefined : this.settings.readInstance();
        if (instance) expectWhole("the dimension", instance.dim);
        const files = name && instance?.official ? await officialFiles(name, instance.dim) : undefined;
        program = isCode(problem) ? await openProgram(problem) : undefined;
        if (isSuperseded()) return;
        if (files?.length === 0) byId("official-data", "details").open = true;
        subject = new Subject(problem, instance?.dim, files, program);
      } catch (mistake) {
        const { log } = program ?? /** @type {Showing} */ (mistake);
        if (!isSuperseded()) this.#settle(outOfDate(this.#showing, { mistake, log }));
        return;
      }
      const { view, generation, inspect } = staging;
      const showing = this.#watch(subject, { problem, ...instance, view, generation, inspect }, isSlide);
      this.#settle({ ...showing, log: program?.log });
    });
  }

  /**
   * Starts the figure on a problem, if the recipe and the settings allow.
   * @param {Subject} subject @param {Staging & { problem: string }} staged @param {boolean} isSlide @returns {Showing}
   */
  #watch(subject, staged, isSlide) {
    const recipe = this.recipe.check();
    byId("edit-algorithm").hidden = recipe !== undefined;
    if (recipe === false) {
      subject.free();
      return outOfDate(this.#showing);
    }
    this.settings.follow(recipe);
    try {
      const experiment = { ...staged, ...this.settings.read(), recipe: this.recipe.text };
      this.figure.show(subject, experiment, isSlide);
      if (!isSlide) this.settings.showDefaults(subject, experiment.budget ?? subject.watchingBudget);
    } catch (error) {
      queueMicrotask(() => byId("refusal").scrollIntoView({ block: "nearest" }));
      return outOfDate(this.#showing, { refusal: sentence(messageOf(error)) });
    }
    this.figure.player.setPlaying(staged.generation === undefined && !CALM_PREFERRED.matches);
    return { subject, isCurrent: true, isSlide, refusal: "" };
  }

  /** @param {Showing} showing */
  #show(showing) {
    this.#showing = showing;
    // What is wrong is said in the panes that Present hides.
    if (!showing.isCurrent) this.presentation.isOn = false;
    render(showing, this);
  }

  /** Shows how an attempt to run has ended, and then seeks the answer. @param {Showing} showing */
  async #settle(showing) {
    this.#show(showing);
    if (!showing.isCurrent) this.solver.forget();
    await (this.#extras ??= this.#loadExtras());
    if (showing === this.#showing && showing.isCurrent) this.solver.solveIfSmall(showing.isSlide);
  }

  async #loadExtras() {
    await afterPaint();
    performance.mark("first picture");
    this.solver.warm();
    // Without the code editor, the text area still serves.
    this.editor.upgrade().catch(() => {});
  }

  async #isSolvable() {
    if (this.#typingTimer) {
      clearTimeout(this.#typingTimer);
      this.#rerun({});
    }
    await this.#attempts.ended;
    const { isCurrent, mistake } = this.#showing;
    if (isCurrent) return true;
    if (mistake) this.editor.focus();
    else byId("refusal").scrollIntoView({ block: "nearest" });
    return false;
  }
}

// The still is of the opening problem, so it is no stand-in for a link or a draft.
if (location.hash.length > 1 || lastShownDraft()) byId("figure").replaceChildren();
if (await startPage()) await new Playground().visit(true);
