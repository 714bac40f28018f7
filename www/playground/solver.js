// The answer's panel. A small problem is solved unasked, and any by the Solve button, in a worker.

import { REST_MS } from "../common/background.js";
import { button, fill, h, messageOf } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { Answering, isSmall } from "../figure/answering.js";
import { offerAlgorithms } from "../page/method-form.js";
import { byId, numberIn } from "../page/page.js";
import { Runner } from "../page/workers.js";
import { answerParts, downloadResult } from "./answer.js";

/** @import { Result } from "../api/types.js" */
/** @import { Figure } from "../figure/figure.js" */

/** A solve that ends sooner than this shows no progress bar. */
const QUIET_MS = 150;
/** Each press of "Try harder" multiplies the effort by this, up to the engine's limit. */
const HARDER = 10;
const MAX_EFFORT = 1000;

export class Solver {
  #algorithm = byId("solver", "select");
  #progress = byId("solving", "progress");
  #answer = byId("answer");
  #figure;
  #answering;
  /** @type {Runner | undefined} */
  #runner;
  /** Whether the worker is on a problem whose steps may be too long to wait for. */
  #isLabouring = false;
  #timer = 0;
  #restTimer = 0;
  /** @type {Result | undefined} the answer on show */
  result;
  /** @type {Result | undefined} the second answer, where the text asks for both extremes */
  #minimum;
  #effort = 1;

  /** @param {Figure} figure @param {() => Promise<boolean>} isSound whether the figure shows what the fields say */
  constructor(figure, isSound) {
    this.#figure = figure;
    this.#answering = new Answering(figure, (...request) => this.warm().solve(...request));
    offerAlgorithms(this.#algorithm);
    this.#algorithm.value = "apde-ns-plus";
    const solve = async () => (await isSound()) && this.#solve(true);
    byId("solve").addEventListener("click", solve);
    figure.addEventListener("sweep", async () => (await isSound()) && this.#solve(false));
    addEventListener("keydown", ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && solve());
    byId("cancel").addEventListener("click", () => {
      this.#stop();
      this.#show(false);
    });
  }

  /** Starts the worker, if it is not running. */
  warm() {
    return (this.#runner ??= new Runner());
  }

  #dropWorker() {
    this.#runner?.stop();
    this.#runner = undefined;
  }

  #stop() {
    this.#answering.cancel();
    clearTimeout(this.#restTimer);
    if (this.#isLabouring) this.#dropWorker();
    this.#isLabouring = false;
    this.#showBusy(false);
  }

  /** An answer must never stand beside a problem that it is not the answer to. @param {boolean} [isSlide] which only dims it, until the next */
  forget(isSlide) {
    this.#stop();
    this.result = this.#minimum = undefined;
    this.#answer.ariaBusy = "true";
    if (!isSlide) fill(this.#answer);
  }

  /** @param {boolean} isSlide */
  solveIfSmall(isSlide) {
    if (this.#figure.shown && isSmall(this.#figure.shown.subject)) this.#solve(false, isSlide);
    else fill(this.#answer);
  }

  /** @param {boolean} busy */
  #showBusy(busy) {
    const [solve, cancel] = [byId("solve"), byId("cancel")];
    const focused = [solve, cancel].some((element) => element === document.activeElement);
    clearTimeout(this.#timer);
    solve.hidden = busy;
    cancel.hidden = this.#progress.hidden = !busy;
    if (focused) (busy ? cancel : solve).focus({ preventScroll: true });
  }

  /** @param {boolean} isRunning */
  #show(isRunning) {
    const [{ result }, subject] = [this, this.#figure.shown?.subject];
    const maximize = subject?.shape.maximize ?? false;
    this.#answer.ariaBusy = "false";
    this.#answer.ariaLive = isRunning ? "off" : "polite";
    if (!result) return fill(this.#answer, h("p", { class: "note" }, "Cancelled."));
    const save = !isRunning && button("Download as JSON", () => downloadResult(result, this.#minimum));
    const isOpen = [result, this.#minimum].some(
      (each) => each?.proof && ["best-found", "none-found"].includes(each.ending),
    );
    const harder =
      !isRunning &&
      isOpen &&
      this.#effort < MAX_EFFORT &&
      button("Try harder", () => this.#solve(true, false, HARDER * this.#effort));
    const [parts, tables] = [answerParts(result, { maximize, isRunning, subject }), [...this.#answer.children]];
    if (subject?.minimum) parts.unshift(h("h3", {}, "Maximum"));
    if (this.#minimum)
      parts.push(h("h3", {}, "Minimum"), ...answerParts(this.#minimum, { maximize: false, isRunning, subject }));
    // A table that has not changed keeps its place, its layout and its scroll.
    const kept = [...parts, save && h("div", { class: "row" }, harder, save)].flatMap((part) => {
      const same = part ? tables.findIndex((old) => old.matches(".scrolls") && old.isEqualNode(part)) : -1;
      return same >= 0 ? tables.splice(same, 1) : part || [];
    });
    for (const old of tables) old.remove();
    kept.forEach((part, k) => part.isConnected || this.#answer.insertBefore(part, this.#answer.children[k] ?? null));
  }

  /** @param {boolean} isAsked @param {boolean} [isSlide] whose answer shows in the figure at once, and here at rest */
  #solve(isAsked, isSlide, effort = 1) {
    const { experiment, shown } = this.#figure;
    if (!experiment || !shown) return;
    this.forget(!isAsked);
    this.#effort = effort;
    const fail = (/** @type {unknown} */ error) => {
      // A worker that has failed may be in any state, so the next solve gets a new one.
      this.#dropWorker();
      this.forget();
      this.#answer.ariaBusy = "false";
      if (shown.subject.program && error instanceof Error && "line" in error && error.line) this.#figure.fail(error);
      else fill(this.#answer, h("p", { class: "alert" }, sentence(messageOf(error))));
    };
    try {
      // The watched run's handling and parameters are its algorithm's own, and go only with it.
      const { seed, start, tolerance, algorithm, recipe, handling, epsilon, parameters } = experiment;
      const own = algorithm === this.#algorithm.value && { recipe, handling, epsilon, parameters };
      const [budget, prove] = [numberIn(byId("solver-budget", "input"), "evaluations"), byId("prove", "input").checked];
      this.#isLabouring = !isSmall(shown.subject) || effort > 1;
      // A long solve needs the processor more than the watched run does.
      if (this.#isLabouring) this.#figure.player.setPlaying(false);
      this.#progress.value = 0;
      this.#timer = window.setTimeout(() => this.#showBusy(true), QUIET_MS);
      const heard = (/** @type {import("../common/solving.js").Report} */ { result, minimum, progress, done }) => {
        [this.result, this.#minimum, this.#progress.value] = [result, minimum, progress];
        clearTimeout(this.#restTimer);
        if (isSlide) this.#restTimer = window.setTimeout(() => this.#show(!done), REST_MS);
        else this.#show(!done);
        if (!done) return;
        this.#isLabouring = false;
        this.#showBusy(false);
        if (isAsked) this.#answer.scrollIntoView({ block: "nearest" });
      };
      this.#answering.start(
        { seed, start, tolerance, ...own, algorithm: this.#algorithm.value, budget, prove, effort },
        heard,
        fail,
      );
    } catch (error) {
      fail(error);
    }
  }
}
