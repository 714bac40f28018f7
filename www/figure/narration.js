// The words under a landscape: what the run is doing, how far it has come, and how far it is from the answer.

import { h, setText } from "../common/dom.js";
import { USUAL_TOLERANCE } from "../api/options.js";
import { count, sentence, short } from "../common/format.js";

const TOO_LARGE = "This is too large to animate without freezing the page. Solve runs it in the background.";

const STARTING = "The code is slow, and is still evaluating the first population.";

export class Narration {
  /** Whether there is a run to come, where there is none yet. */
  isStarting = false;
  #progress = h("progress", { "aria-label": "How much of the run is known", hidden: true });
  #reason = h("p", { class: "narration" });
  #tally = h("span", { class: "tally" });
  #goal = h("span", { class: "goal" });
  element = h(
    "div",
    { "data-panel": "narration" },
    this.#reason,
    h("p", { class: "standing" }, this.#tally, this.#goal),
    this.#progress,
  );

  /** Only slow code keeps a visitor waiting. @param {import("./track.js").Track | undefined} lead */
  #showProgress(lead) {
    const isSlow = lead?.subject.program !== undefined && !lead.subject.drawable && !lead.scouted;
    this.#progress.hidden = !isSlow && !this.isStarting;
    if (isSlow) this.#progress.value = (lead.history.at(-1)?.evaluations ?? 0) / lead.settings.budget;
    else this.#progress.removeAttribute("value");
  }

  /** A screen reader cannot keep up with a run that is playing. @param {boolean} playing */
  setPlaying(playing) {
    this.#reason.ariaLive = playing ? "off" : "polite";
  }

  /** @param {import("./track.js").Track[]} tracks @param {number | undefined} answer @param {boolean} isFinal whether the solver has finished */
  show([lead, rival], answer, isFinal) {
    this.#showProgress(lead);
    if (!lead) {
      setText(this.#reason, this.isStarting ? STARTING : TOO_LARGE);
      for (const node of [this.#tally, this.#goal]) setText(node, "");
      return;
    }
    const { reason, evaluations, objective, violation, done } = lead.frame.state;
    const ending = done && violation !== 0 ? " No feasible point was found." : "";
    setText(this.#reason, `${rival ? "A: " : ""}${reason}${ending}`);
    const { shape } = lead.subject;
    const slack = shape.constraints.some(({ equality }) => equality) ? (lead.settings.tolerance ?? USUAL_TOLERANCE) : 0;
    const feasible = slack > 0 ? `feasible to within ${slack}` : "feasible";
    const best =
      objective === null
        ? "no defined point yet"
        : `the run's best ${short(objective, 7)}, ${violation === 0 ? feasible : "infeasible"}`;
    setText(this.#tally, `${count(evaluations)} of ${count(lead.settings.budget)} evaluations · ${best}`);
    const gap = violation === 0 ? Math.abs((objective ?? NaN) - (answer ?? NaN)) : NaN;
    const isAhead = slack > 0 && (objective ?? NaN) > (answer ?? NaN) === shape.maximize;
    const apart = isAhead
      ? `. The run beats it only by missing an equality, by up to ${slack}`
      : `, ${short(gap, 2)} away`;
    const distance = gap > 1e-7 * Math.abs(answer ?? 0) ? apart : gap >= 0 ? ", reached" : "";
    const isDoubted = shape.readings.some(({ text }) => shape.notes.includes(text));
    const claim = isFinal ? "the answer is" : "the solver's best so far is";
    const opening = sentence(isDoubted && isFinal ? `if the text is read rightly, ${claim}` : claim);
    setText(this.#goal, answer === undefined ? "" : `${opening} ${short(answer, 7)}${distance}`);
  }
}
