// A live figure: it lays out the landscapes, controls and charts, and keeps them in step. The playground and the
// element each hold one.

import { REST_MS, inBackground, paintFirst } from "../common/background.js";
import { ChartPanel } from "../common/chart.js";
import { h, messageOf } from "../common/dom.js";
import { USUAL_TOLERANCE } from "../api/options.js";
import { methodName, withoutIdleParameters } from "../common/experiment.js";
import { CALM_PREFERRED, paletteOf, themeProbe } from "../common/palette.js";
import { bestOf, isSmall, optimaOf } from "./answering.js";
import { Inspection } from "./inspection.js";
import { Narration } from "./narration.js";
import { forgetStamps } from "./paint.js";
import { Panes } from "./panes.js";
import { Player } from "./player.js";
import { PopulationView } from "./population.js";
import { RUN_CHARTS } from "./run-charts.js";
import { Sliders } from "./sliders.js";
import { tracksOf } from "./track.js";
import { Transport } from "./transport.js";
import { ViewBar } from "./view-bar.js";
import { Viewport } from "./viewport.js";

/** @import { Experiment } from "../common/experiment.js" */
/** @import { Report } from "../common/solving.js" */
/** @import { Subject } from "./subject.js" */

/** The share of the way to the population that a following view moves in each frame. */
const CHASE_EASE = 0.14;

/**
 * It fires `step` when a new generation shows, `change` when the view or the playing state changes, `slide` with the
 * problem's new text, `sweep` when the answer is wanted over a slider's range, `point` with the constraint under the
 * pointer, `scout` when more of the run is known, and `fail` with what a problem's code has thrown.
 */
export class Figure extends EventTarget {
  /** @type {{ experiment: Experiment, subject: Subject, viewport: Viewport } | undefined} */
  shown;
  /** @type {Report | undefined} */
  #answer;
  #sweep = { x: /** @type {number[]} */ ([]), y: /** @type {number[]} */ ([]) };
  /** @type {number[]} the constraints that are lit up */
  #lit = [];
  /** @type {import("./proof.js").ProofLayer | undefined} */
  #proof;
  /** Drawing that can wait until the landscape is out. @type {Set<() => void>} */
  #chores = new Set();
  #stopChores = () => {};
  #stopStarting = () => {};
  /** @type {string[]} of the two runs, in a race */
  #names = [];
  #isSliding = false;
  /** After an edit, the charts of the run wait for the landscape; while a slider moves, they wait for it to rest. */
  #chartsWait = false;
  #restTimer = 0;

  /** @type {Player} */
  player = new Player({
    arrived: () => this.#arrived(),
    animate: (now) => this.draw(now),
    scouted: () => {
      if (!this.#chartsWait) this.#planCharts();
      this.dispatchEvent(new Event("scout"));
    },
    toggled: () => {
      this.#transport.showPlaying();
      this.#narration.setPlaying(this.player.playing);
      if (this.player.playing) this.inspection.set();
      this.#changed();
    },
  });
  inspection = new Inspection(this.player, () => this.#changed());
  panes = new Panes({
    moved: () => this.#changed(),
    picked: (track, index) => this.inspection.open(track, index),
    pointed: (constraint) => this.#point(constraint),
    painted: (track, levels) => {
      if (track === 0) this.#viewBar.showLevels(levels);
      this.player.wake();
    },
  });
  charts = RUN_CHARTS.map(({ name, title }) => new ChartPanel(name, title, (share) => this.#scrub(share)));
  sliders = new Sliders({
    slid: (detail) => this.dispatchEvent(new CustomEvent("slide", { detail })),
    swept: () => this.dispatchEvent(new Event("sweep")),
  });
  #transport = new Transport(this.player);
  #narration = new Narration();
  #population = new PopulationView(
    (constraint) => this.#point(constraint),
    () => this.#soon(this.#drawPopulation),
  );
  #viewBar = new ViewBar({
    change: (change) => this.changeView(change),
    inspect: () => (this.inspection.current ? this.inspection.open() : this.inspection.next(1)),
  });
  #proofSlot = h("div", { "data-panel": "landscape", hidden: true });
  #stage = h(
    "div",
    { class: "stage" },
    this.#viewBar.element,
    this.panes.element,
    this.#proofSlot,
    this.#transport.element,
    this.#narration.element,
  );
  side = h(
    "div",
    { class: "side" },
    ...[this.sliders, this.inspection, ...this.charts.slice(0, 2), this.#population, ...this.charts.slice(2)].map(
      ({ element }) => element,
    ),
  );
  element = h(
    "div",
    { class: "figure" },
    h("div", { class: "columns" }, this.#stage, this.side),
    themeProbe(() => this.refresh()),
  );
  palette = paletteOf(document.documentElement);

  #resizes = new ResizeObserver(() => this.refresh());
  #sightings = new IntersectionObserver((entries) =>
    this.player.setVisible(entries[entries.length - 1].isIntersecting),
  );

  constructor() {
    super();
    const repaint = () => {
      forgetStamps();
      this.panes.clear();
      this.refresh();
    };
    this.element.addEventListener("contextrestored", repaint, { capture: true });
  }

  /**
   * Starts an experiment, and takes over its subject. If the settings are refused it throws, and nothing changes.
   * @param {Subject} subject @param {Experiment} given @param {boolean} [isSlide] which keeps the answer's mark until the next
   */
  show(subject, given, isSlide = false) {
    const { budget = subject.watchingBudget } = given;
    let experiment, ready;
    try {
      experiment = { ...withoutIdleParameters(given), rival: given.rival && withoutIdleParameters(given.rival) };
      ready = tracksOf(subject, { ...experiment, budget });
    } catch (error) {
      subject.free();
      throw error;
    }
    this.#stopStarting();
    if (subject.program) subject.program.listener = (error) => this.shown?.subject === subject && this.fail(error);
    const { rival } = experiment;
    const keepsAnswer =
      this.shown?.subject === subject || (isSlide && this.shown?.subject.dimension === subject.dimension);
    if (!keepsAnswer) this.#answer = undefined;
    const wasShown = this.shown !== undefined && (rival === undefined) === (this.shown.experiment.rival === undefined);
    if (this.shown?.subject !== subject) this.shown?.subject.free();
    this.shown = { subject, experiment: { ...experiment, budget }, viewport: new Viewport(subject, experiment.view) };
    this.#lit = [];
    [this.#isSliding, this.#chartsWait] = [isSlide, wasShown];
    clearTimeout(this.#restTimer);
    this.inspection.set();
    this.#narration.isStarting = ready === undefined;
    const started = ready ? undefined : this.#startSlowly(subject, { ...experiment, budget });
    const tracks = ready ?? [];
    this.player.load(tracks, wasShown);
    if (isSlide) this.#restTimer = window.setTimeout(this.#catchUp, REST_MS);
    else if (wasShown) this.#soon(this.#catchUp);
    this.#names = rival ? [experiment, rival].map((method, k) => `${"AB"[k]}: ${methodName(method)}`) : [];
    this.sliders.show(subject.text, subject.shape.sliders, isSmall(subject));
    this.#population.show(subject, tracks.length > 0);
    this.element.classList.toggle("racing", rival !== undefined);
    this.element.classList.toggle("idle", tracks.length === 0);
    // Reading sizes makes the browser lay out the page, and once they are watched any change is heard of.
    if (wasShown) this.#update();
    else {
      this.watch();
      this.refresh(false);
    }
    const arrival = this.player.seek(experiment.generation ?? 0).then(() => {
      if (experiment.inspect && this.player.tracks === tracks) this.inspection.open(...experiment.inspect);
    });
    this.draw(performance.now(), 1);
    paintFirst();
    return started ?? arrival;
  }

  /**
   * Shows slow code again once its first population has been evaluated.
   * @param {Subject} subject @param {Experiment & { budget: number }} experiment @returns {Promise<void>}
   */
  #startSlowly(subject, experiment) {
    return new Promise((resolve) => {
      const stop = inBackground(() => {
        const tracks = tracksOf(subject, experiment);
        if (!tracks) return false;
        for (const track of tracks) track.free();
        this.#stopStarting = () => {};
        resolve(this.show(subject, { ...experiment, view: this.shown?.viewport.view }));
        return true;
      });
      this.#stopStarting = () => {
        stop();
        resolve();
      };
    });
  }

  /** @param {unknown} detail what the problem's code has thrown */
  fail(detail) {
    this.player.setPlaying(false);
    this.dispatchEvent(new CustomEvent("fail", { detail }));
  }

  /** The experiment as it stands, with its view and generation. @returns {Experiment | undefined} */
  get experiment() {
    const { current } = this.inspection;
    const [view, inspect] = [this.shown?.viewport.view, current && [current.track, current.index]];
    return this.shown && { ...this.shown.experiment, view, generation: this.player.generation, inspect };
  }

  /** The best objective, once it is known. */
  get goal() {
    return bestOf(this.#answer?.result);
  }

  /** @param {Report} report */
  showAnswer(report) {
    const isNew = bestOf(report.result) !== this.goal || report.done;
    this.#answer = report;
    if (isNew) this.#update();
    this.player.wake();
  }

  /** @param {{ x: number[], y: number[] }} sweep */
  showSweep(sweep) {
    this.#sweep = sweep;
    this.#soon(this.#drawSweep);
  }

  /** @param {number[]} constraints */
  light(constraints) {
    if (`${constraints}` !== `${this.#lit}`) this.player.wake();
    this.#lit = constraints;
  }

  /** @param {number | undefined} constraint */
  #point(constraint) {
    this.light(constraint === undefined ? [] : [constraint]);
    this.dispatchEvent(new CustomEvent("point", { detail: constraint }));
  }

  /** Shows only the named panels and controls. @param {string[]} [panels] @param {string[]} [controls] */
  limit(panels, controls) {
    this.panes.allowed = panels;
    for (const [kind, names] of Object.entries({ panel: panels, control: controls })) {
      for (const element of this.element.querySelectorAll(`[data-${kind}]:not([data-panel="sweep"])`)) {
        const own = element.getAttribute(`data-${kind}`)?.split(" ") ?? [];
        element.classList.toggle("left-out", names?.some((name) => own.includes(name)) === false);
      }
    }
  }

  /** Follows its size and whether it is in sight, in whichever document it now is. */
  watch() {
    for (const { element } of [...this.panes.all, this.#population]) this.#resizes.observe(element);
    this.#sightings.observe(this.element);
  }

  /** Frees the engine's memory and stops watching the page. The figure can be shown again. */
  clear() {
    this.#stopStarting();
    this.player.setPlaying(false);
    this.player.load([]);
    this.shown?.subject.free();
    this.shown = this.inspection.current = undefined;
    this.panes.clear();
    this.#resizes.disconnect();
    this.#sightings.disconnect();
  }

  /** Takes in a change of size or theme. */
  refresh(drawNow = true) {
    if (!this.shown) return;
    this.palette = paletteOf(this.element);
    this.panes.measure();
    this.#update();
    if (drawNow) this.draw(performance.now());
  }

  #update() {
    if (!this.shown) return;
    this.#viewBar.showSubject(this.shown.subject, this.palette, this.#answer);
    this.#showView();
    if (this.#chartsWait) this.#narrate();
    else this.#planCharts();
    this.#soon(this.#drawSweep, this.#drawPopulation);
  }

  #catchUp = () => {
    this.#isSliding = this.#chartsWait = false;
    this.#update();
    this.player.wake();
  };

  /** @param {(() => void)[]} chores */
  #soon(...chores) {
    for (const chore of chores) this.#chores.add(chore);
    this.#stopChores();
    this.#stopChores = inBackground(() => {
      const [chore] = this.#chores;
      if (this.#chores.delete(chore) && this.shown) chore();
      return this.#chores.size === 0;
    });
  }

  #drawSweep = () => this.sliders.plot(this.#sweep, this.goal, this.palette);

  #drawPopulation = () => {
    const [lead] = this.player.tracks;
    if (!lead || lead.subject.dimension <= 2) return;
    const tolerance = lead.settings.tolerance ?? USUAL_TOLERANCE;
    if (!this.#population.draw(lead.subject, lead.frame, this.palette, tolerance))
      this.#chores.add(this.#drawPopulation);
  };

  #planCharts() {
    const [{ tracks }, answer] = [this.player, this.#answer?.done ? this.goal : undefined];
    if (tracks.length > 0) RUN_CHARTS.forEach(({ plan }, k) => this.charts[k].show(plan(tracks, this.palette, answer)));
    this.#soon(...this.charts.map((chart) => chart.draw));
    this.#narrate();
  }

  #narrate() {
    const [lead] = this.player.tracks;
    this.#narration.show(this.player.tracks, this.goal, this.#answer?.done ?? false);
    this.#transport.showPosition();
    if (lead && !this.#chartsWait)
      for (const chart of this.charts) chart.point(lead.frame.state.evaluations / lead.settings.budget);
  }

  #arrived() {
    if (this.player.tracks[0].hasOutrunHistory && !this.#chartsWait) this.#planCharts();
    else this.#narrate();
    if (!this.#population.element.hidden) this.#soon(this.#drawPopulation);
    this.inspection.follow();
    this.dispatchEvent(new Event("step"));
  }

  /** Draws a frame, and says whether the view is still moving. @param {number} now @param {number} ease */
  draw(now, ease = CALM_PREFERRED.matches ? 1 : CHASE_EASE) {
    if (!this.shown) return false;
    const [{ subject, viewport, experiment }, { tracks, seeking }] = [this.shown, this.player];
    const frames = tracks.map(({ frame }) => frame);
    const chasing = viewport.follow && frames.length > 0 && !seeking && viewport.chase(frames, ease);
    const common = {
      subject,
      viewport,
      palette: this.palette,
      tolerance: experiment.tolerance ?? USUAL_TOLERANCE,
      blend: this.player.blend(now),
      answer: this.goal === undefined ? undefined : this.#answer?.result,
      optima: optimaOf(this.#answer),
      lit: this.#lit,
      isPassing: this.#isSliding,
      proof: this.#proofSlot.hidden ? undefined : this.#proof,
    };
    const { current } = this.inspection;
    this.panes.draw((k) => ({ ...common, track: tracks[k], inspected: current?.track === k ? current : undefined }));
    return chasing;
  }

  #showView() {
    const [viewport, boxes] = [this.shown?.viewport, this.#answer?.boxes];
    if (this.shown) {
      this.panes.arrange(this.shown.subject, this.shown.viewport, this.#names);
      this.#viewBar.showView(this.shown.viewport, this.panes.showing);
    }
    this.#proofSlot.hidden = !boxes || !viewport?.proof;
    if (!boxes || this.#proofSlot.hidden) return;
    if (this.#proof) return this.#proof.show(boxes);
    import("./proof.js").then(
      ({ ProofLayer }) => {
        this.#proofSlot.replaceChildren((this.#proof ??= new ProofLayer(() => this.player.wake())).element);
        this.#changed();
      },
      (error) => this.#proofSlot.replaceChildren(`The proof could not be shown: ${messageOf(error)}`),
    );
  }

  #changed() {
    this.#showView();
    this.player.wake();
    this.dispatchEvent(new Event("change"));
  }

  /** @param {number} share of the budget */
  #scrub(share) {
    this.player.setPlaying(false);
    this.player.seek(share * (this.shown?.experiment.budget ?? 0), { byEvaluations: true });
  }

  /** @param {import("./viewport.js").Change} change */
  changeView(change) {
    if (this.shown) change(this.shown.viewport, this.player.tracks[0]?.frame.best);
    this.#changed();
  }
}
