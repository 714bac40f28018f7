// What the playground has on show, as one value, and how the page's panes render it.

import { atRest, later } from "../common/background.js";
import { setText } from "../common/dom.js";
import { byId } from "../page/page.js";
import { drawThumbnail } from "./gallery-dialog.js";
import { showUnderstood } from "./understood.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { Subject } from "../figure/subject.js" */
/** @import { Editor } from "./editor.js" */

/**
 * @typedef {object} Showing
 * @property {Subject} [subject] the problem in the figure, which is the last that could be run
 * @property {boolean} isCurrent whether the figure shows what the page's fields say
 * @property {boolean} isSlide whether a slider is moving, so that all but the figure can wait
 * @property {unknown} [mistake] what is wrong with the problem's text
 * @property {import("../code/log.js").Log} [log] what the code in the editor has printed
 * @property {string} refusal what is wrong with the settings
 */

/** @type {Showing} */
export const NOTHING = { isCurrent: false, isSlide: false, refusal: "" };

/**
 * The figure stays as it was, since the fields cannot be run.
 * @param {Showing} before @param {Pick<Partial<Showing>, "mistake" | "refusal" | "log">} [cause] @returns {Showing}
 */
export function outOfDate(before, cause) {
  return { ...before, isCurrent: false, isSlide: false, mistake: undefined, ...cause };
}

/** @param {Showing} showing @param {{ figure: Figure, editor: Editor }} panes */
export function render({ subject, isCurrent, isSlide, mistake, refusal, log }, { figure, editor }) {
  editor.showMistakes(mistake);
  editor.light();
  setText(byId("refusal"), refusal);
  showLog(log);
  const isStale = subject !== undefined && !isCurrent;
  document.body.classList.toggle("stale", isStale);
  for (const pane of [figure.sliders.element, byId("readings"), byId("plain-form"), byId("to-code")])
    pane.inert = isStale;
  if (isStale) figure.light([]);
  if (!subject) setText(byId("title"), "Nothing to show until the message is dealt with");
  if (!subject || isStale) return;

  const { about, dimension, shape } = subject;
  setText(byId("title"), about.title);
  setText(byId("lesson"), shape.instance ? `${dimension} variables, ${shape.instance} instance` : about.lesson);
  if (isSlide) return;
  showUnderstood(subject, editor);
  atRest(() => figure.shown?.subject === subject && drawThumbnail(byId("thumbnail", "canvas"), subject, 30));
}

/** @type {Showing["log"]} */
let shownLog;

/** @param {Showing["log"]} log */
function showLog(log) {
  const write = () => setText(byId("console"), shownLog?.lines.join("\n") ?? "");
  shownLog = log;
  if (log) log.listener = () => later(write);
  write();
}

/** The constraints on show, unless the text has moved on from them. @param {Showing} showing */
export function constraintsOf({ subject, isCurrent }) {
  return subject && isCurrent ? subject.shape.constraints : [];
}

/** The constraint at a place in the text, or else those on its line. @param {Showing} showing @param {number} place */
export function constraintsAt(showing, place) {
  const touching = (/** @type {number} */ start, /** @type {number} */ end) =>
    constraintsOf(showing).flatMap(({ place: own }, k) => (own && own[0] <= end && own[1] >= start ? k : []));
  const exact = touching(place, place);
  if (exact.length > 0) return exact;
  const text = `${showing.subject?.text}\n`;
  return touching(text.lastIndexOf("\n", place - 1) + 1, text.indexOf("\n", place));
}
