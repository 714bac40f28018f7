// The playground page: it joins the editor, the settings, the figure, the solver and the address.

import { engine } from "../api/engine.js";
import { engineOptions, expectWhole } from "../api/options.js";
import { messageOf, setText } from "../common/dom.js";
import { Figure } from "../figure/figure.js";
import { checkExperiment } from "../common/experiment.js";
import { sentence } from "../common/format.js";
import { describe, suiteName } from "../common/gallery.js";
import { decodeLink, encodeLink } from "../common/link.js";
import { CALM_PREFERRED } from "../common/palette.js";
import { listenForKeys } from "../figure/shortcuts.js";
import { atRest } from "../common/background.js";
import { Subject } from "../figure/subject.js";
import { quickTest } from "../lab/plan-link.js";
import { HeldDraft, drafts, isRecipe, newDraftId, store, stored } from "../page/drafts.js";
import { offerOfficialData, officialFiles } from "../page/official-data.js";
import { byId, notify, startPage } from "../page/page.js";
import { Address } from "./address.js";
import { Editor } from "./editor.js";
import { drawThumbnail, offerGallery } from "./gallery-dialog.js";
import { offerLayout } from "./layout.js";
import { RecipeEditor } from "./recipe-editor.js";
import { SettingsForm } from "./settings.js";
import { offerSharing } from "./sharing.js";
import { Solver } from "./solver.js";
import { showUnderstood } from "./understood.js";

/** @import { Experiment } from "../common/experiment.js" */

const OPENING = { problem: "crossing", algorithm: "apde-ns", seed: 1 };
/** Names the draft that was on show last, for the next visit. */
const LAST_SHOWN = "apde.shown";
/** Text longer than this waits for a pause in the typing before it is read. */
const LONG_TEXT = 20_000;

class Playground {
  figure = new Figure();
  editor = new Editor({
    typed: () => this.#typed(),
    opened: (text) => (isRecipe(text) ? this.#openRecipe(text) : this.#choose(text, newDraftId())),
    pointed: (place) => this.#point(place),
  });
  recipe = new RecipeEditor({
    typed: () => this.#rerun().then(() => this.address.update()),
    opened: (text) => this.#openRecipe(text),
    closed: () => (this.#closeRecipe(), this.#apply(), byId("edit-algorithm").focus()),
    tested: () => this.#testRecipe(),
  });
  settings = new SettingsForm({ changed: () => this.#apply(), chose: () => this.#closeRecipe() });
  solver = new Solver(this.figure, () => this.#isSolvable());
  address = new Address(
    () => this.#addressed(),
    () => this.#draft.id,
  );
  /** @type {HeldDraft} */
  #draft = new HeldDraft("problem", () => this.editor.text, {
    moved: () => history.replaceState({ draft: this.#draft.id }, ""),
    failed: () => notify("This browser would not save your draft. Copy it somewhere safe before you leave."),
  });
  /** Resolves once the first picture is out, which nothing else may delay. @type {Promise<void> | undefined} */
  #pictured;
  /** Counts attempts to run, so that a slow one can tell that a newer has begun. */
  #turn = 0;
  /** @type {Promise<boolean>} whether the figure shows what the page's fields say */
  #sound = Promise.resolve(false);
  /** Whether there is anything to keep in the address yet. */
  #touched = false;
  #typingTimer = 0;

  constructor() {
    byId("figure").replaceChildren(this.figure.element);
    listenForKeys(document, this.figure);
    offerSharing(this.figure, this.solver);
    offerLayout(this.figure, () => this.editor.focus());
    this.figure.addEventListener("slide", (event) => this.#slid(/** @type {CustomEvent<string>} */ (event).detail));
    this.figure.addEventListener("point", (event) => {
      const constraint =
        this.figure.shown?.subject.shape.constraints[/** @type {CustomEvent<number>} */ (event).detail];
      this.editor.light((!this.#isStale && constraint?.place) || undefined);
    });
    offerOfficialData(() => this.#rerun());
    offerGallery({
      chose: (text) => this.#choose(text),
      resumed: ({ text, id }) => this.#choose(text, id),
      resumedRecipe: ({ text }) => this.#openRecipe(text),
      deleted: () => this.#offerDraft(),
    });
    byId("edit-algorithm").addEventListener("click", () => this.#editAlgorithm());
    for (const type of ["step", "scout"])
      this.figure.addEventListener(type, () =>
        this.recipe.showWarnings(this.figure.player.tracks[0]?.ruleWarnings ?? []),
      );
    byId("my-draft").addEventListener("click", () =>
      drafts()
        .slice(0, 1)
        .forEach(({ text, id }) => this.#choose(text, id)),
    );
    for (const element of document.querySelectorAll("button")) {
      const { opens, closes } = element.dataset;
      if (opens) element.addEventListener("click", () => byId(opens, "dialog").showModal());
      if (closes !== undefined) element.addEventListener("click", () => element.closest("dialog")?.close());
    }
    for (const type of ["pointerdown", "keydown", "wheel", "input"])
      addEventListener(type, () => (this.#touched = true), { capture: true });
    this.figure.addEventListener("change", () => this.#touched && this.address.update());
    this.figure.addEventListener("step", () => this.#touched && !this.figure.player.playing && this.address.update());
    addEventListener("popstate", () => this.visit(false));
  }

  /** A run that is playing has no one generation, and its link plays it from the start. */
  #addressed() {
    const { experiment, player } = this.figure;
    return experiment && { ...experiment, generation: player.playing ? undefined : experiment.generation };
  }

  /** Shows what the address says. @param {boolean} fresh whether the page has just loaded */
  async visit(fresh) {
    this.address.abandon();
    this.#touched = false;
    const [fragment, turn] = [location.hash, ++this.#turn];
    /** @type {Experiment} */
    let experiment = OPENING;
    try {
      notify("");
      if (fragment.length > 1) experiment = await decodeLink(fragment, checkExperiment);
    } catch (error) {
      notify(messageOf(error));
      if (!fresh) return;
    }
    if (turn !== this.#turn) return;
    // The address holds the last text that made sense. After a reload the draft is newer, mistakes and all.
    const id = history.state?.draft ?? (fresh && experiment === OPENING ? stored(LAST_SHOWN)?.draft : undefined);
    const { text } = describe(experiment.problem);
    const draft = drafts().find((each) => each.id === id && (fresh || each.text === text));
    this.settings.write(experiment);
    this.recipe.open(engine.exampleRecipes().find(([name]) => name === experiment.recipe)?.[1] ?? experiment.recipe);
    // The text area takes typing before the engine has loaded.
    const early = fresh ? this.editor.text : "";
    this.#open(text, draft?.text === text ? draft.id : undefined);
    if (early.trim()) return this.#choose(early, newDraftId());
    await this.#rerun(experiment);
    if (!draft || draft.text === text || this.editor.text !== text) return;
    this.#open(draft.text, draft.id);
    await this.#rerun();
  }

  /** @param {string} text @param {string | undefined} draft */
  #open(text, draft) {
    this.editor.open(text, { leaving: this.#draft.id, coming: draft });
    this.#hold(draft);
    // An example is in the plain language, so there is no reading of it to check.
    byId("understood", "details").open = describe(text).name === "";
  }

  /** @param {string | undefined} draft */
  #hold(draft) {
    this.#draft.hold(draft);
    store(LAST_SHOWN, { draft });
    this.#offerDraft();
  }

  #offerDraft() {
    byId("my-draft").hidden = this.#draft.id !== undefined || drafts().length === 0;
  }

  /** @param {string} text @param {string} [draft] */
  async #choose(text, draft) {
    notify("");
    this.#open(text, draft);
    this.settings.clearForNewProblem();
    this.#draft.save();
    await this.#rerun({});
    this.address.push();
  }

  #apply() {
    return this.#rerun().then((ran) => ran && this.address.push());
  }

  #editAlgorithm() {
    try {
      this.#openRecipe(engine.recipeOf(engineOptions(this.settings.read())));
    } catch (error) {
      setText(byId("refusal"), sentence(messageOf(error)));
    }
  }

  /** @param {string} text */
  #openRecipe(text) {
    this.recipe.open(text);
    const base = this.recipe.check();
    if (base) this.settings.follow(base);
    this.settings.raceOriginal();
    this.recipe.reveal();
    this.#apply();
  }

  #closeRecipe() {
    if (this.recipe.text !== undefined) this.settings.dropOriginal();
    this.recipe.open(undefined);
  }

  async #testRecipe() {
    const { experiment } = this.figure;
    if (!(await this.#sound) || !experiment) return;
    await this.address.write();
    location.assign(`lab.html?run${await encodeLink(quickTest(experiment))}`);
  }

  #typed() {
    // Changing an example or a link starts a new draft, and leaves the others as they are.
    if (this.#draft.id === undefined) {
      this.#hold(newDraftId());
      history.pushState({ draft: this.#draft.id }, "");
      byId("understood", "details").open = true;
    }
    this.#draft.save();
    store(LAST_SHOWN, { draft: this.#draft.id });
    this.solver.forget();
    clearTimeout(this.#typingTimer);
    const { surface, proof, slice } = this.figure.experiment?.view ?? {};
    const rerun = () => this.#rerun({ view: { surface, proof, slice } }).then(() => this.address.update());
    if (this.editor.text.length < LONG_TEXT) rerun();
    else this.#typingTimer = window.setTimeout(rerun, 300);
  }

  /** A slider edits the text, which is all that a link needs. @param {string} text */
  #slid(text) {
    this.editor.writeAtRest(text, () => {
      this.#draft.save();
      if (this.figure.shown) showUnderstood(this.figure.shown.subject, this.editor);
    });
    const { view, generation } = this.#addressed() ?? {};
    this.#rerun({ view, generation }, true).then(() => this.address.update());
  }

  get #isStale() {
    return document.body.classList.contains("stale");
  }

  /** Lights up the constraint at a place in the text, or those on its line. @param {number} [place] */
  #point(place = NaN) {
    const { shape, text = "" } = this.figure.shown?.subject ?? {};
    const places = (this.#isStale ? [] : (shape?.constraints ?? [])).map((each) => each.place ?? [NaN, NaN]);
    const within = (/** @type {number} */ start, /** @type {number} */ end) =>
      places.flatMap(([from, to], k) => (from <= end && to >= start ? k : []));
    const exact = within(place, place);
    const line = [text.lastIndexOf("\n", place - 1) + 1, `${text}\n`.indexOf("\n", place)];
    const lit = exact.length > 0 || Number.isNaN(place) ? exact : within(line[0], line[1]);
    this.figure.light(lit);
    // The editor is still in the middle of its own update.
    queueMicrotask(() => this.editor.light(places[lit[0]]));
  }

  /** Runs what the page's fields say. @param {Partial<Experiment>} [staging] the view and generation, if not the present view */
  #rerun(staging = { view: this.figure.experiment?.view }, isSlide = false) {
    this.#typingTimer = 0;
    return (this.#sound = this.#run(staging, isSlide).then((ran) => (this.#afterPicture(), ran)));
  }

  /** The first time, it loads the solver and the code editor. */
  #afterPicture() {
    return (this.#pictured ??= new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))).then(() => {
      performance.mark("first picture");
      this.solver.warm();
      // Without the code editor, the text area still serves.
      this.editor.upgrade().catch(() => {});
    }));
  }

  /** @param {Partial<Experiment>} staging @param {boolean} isSlide */
  async #run({ view, generation, inspect }, isSlide) {
    const [turn, problem] = [++this.#turn, this.editor.text];
    const name = suiteName(problem);
    byId("suite-fields").hidden = name === undefined;
    this.solver.forget(isSlide);
    let instance, subject;
    try {
      instance = name === undefined ? undefined : this.settings.readInstance();
      if (instance) expectWhole("the dimension", instance.dim);
      const files = name && instance?.official ? await officialFiles(name, instance.dim) : undefined;
      if (turn !== this.#turn) return false;
      if (files?.length === 0) byId("official-data", "details").open = true;
      subject = new Subject(problem, instance?.dim, files);
      this.editor.showMistakes();
      this.editor.light();
      if (!isSlide) showUnderstood(subject, this.editor);
    } catch (error) {
      if (turn !== this.#turn) return false;
      this.editor.showMistakes(error);
      return this.#leaveAsItWas();
    }
    const base = this.recipe.check();
    byId("edit-algorithm").hidden = base !== undefined;
    if (base === false) return this.#leaveAsItWas();
    if (base) this.settings.follow(base);
    try {
      const experiment = {
        problem,
        ...instance,
        ...this.settings.read(),
        recipe: this.recipe.text,
        view,
        generation,
        inspect,
      };
      this.figure.show(subject, experiment, isSlide);
      if (!isSlide) this.settings.showDefaults(subject, experiment.budget ?? subject.watchingBudget);
      setText(byId("refusal"), "");
    } catch (error) {
      setText(byId("refusal"), sentence(messageOf(error)));
      byId("refusal").scrollIntoView({ block: "nearest" });
      return this.#leaveAsItWas();
    }
    this.figure.player.setPlaying(generation === undefined && !CALM_PREFERRED.matches);
    this.#markStale(false);
    this.#afterPicture().then(() => turn === this.#turn && this.solver.solveIfSmall(isSlide));
    setText(byId("title"), subject.about.title);
    setText(
      byId("lesson"),
      subject.shape.instance
        ? `${subject.dimension} variables, ${subject.shape.instance} instance`
        : subject.about.lesson,
    );
    if (!isSlide)
      atRest(() => this.figure.shown?.subject === subject && drawThumbnail(byId("thumbnail", "canvas"), subject, 30));
    return true;
  }

  /** @param {boolean} isStale */
  #markStale(isStale) {
    document.body.classList.toggle("stale", isStale);
    this.figure.sliders.element.inert = byId("readings").inert = byId("plain-form").inert = isStale;
  }

  #leaveAsItWas() {
    this.figure.light([]);
    this.editor.light();
    this.solver.forget();
    this.#markStale(this.figure.shown !== undefined);
    if (!this.figure.shown) setText(byId("title"), "Nothing to show until the message is dealt with");
    return false;
  }

  async #isSolvable() {
    if (this.#typingTimer) {
      clearTimeout(this.#typingTimer);
      this.#rerun({});
    }
    if (await this.#sound) return true;
    if (byId("mistake").textContent) this.editor.focus();
    else byId("refusal").scrollIntoView({ block: "nearest" });
    return false;
  }
}

// The still is of the opening problem, so it is no stand-in for a link or a draft.
if (location.hash.length > 1 || stored(LAST_SHOWN)?.draft) byId("figure").replaceChildren();
if (await startPage()) await new Playground().visit(true);
