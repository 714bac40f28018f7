// The problem as it was understood: typeset, with the choices that were made in reading it.

import { engine } from "../api/engine.js";
import { atRest } from "../common/background.js";
import { fill, h, setText } from "../common/dom.js";
import { byId } from "../page/page.js";
import { lineElement } from "./mathml.js";

/** @import { Subject } from "../figure/subject.js" */
/** @import { Editor } from "./editor.js" */

const MAX_NOTES = 8;
/** More readings than this are folded away. */
const OPEN_READINGS = 3;
const MAX_READINGS = 200;

/** The doubtful ones come first, and each has a button for its other meaning. @param {Subject} subject @param {Editor} editor */
function showReadings({ shape: { readings, notes }, text }, editor) {
  const isDoubtful = (/** @type {(typeof readings)[0]} */ reading) => notes.includes(reading.text);
  const entries = [...readings]
    .sort((a, b) => Number(isDoubtful(b)) - Number(isDoubtful(a)))
    .slice(0, MAX_READINGS)
    .map((reading) =>
      h(
        "div",
        { class: isDoubtful(reading) ? "reading alert" : "reading note" },
        h("p", {}, `Line ${reading.line}: ${reading.text}`),
        ...reading.fixes.map((fix) => editor.offer(fix, text)),
      ),
    );
  const [folded, unlisted] = [entries.splice(OPEN_READINGS), readings.length - MAX_READINGS];
  const rest = unlisted > 0 && h("p", { class: "note" }, `The answer's JSON has the other ${unlisted}.`);
  const summary = h("summary", {}, `${readings.length - entries.length} more`);
  fill(byId("readings"), ...entries, folded.length > 0 && h("details", {}, summary, ...folded, rest));
}

/** The text in the plain language, under the comments that it had. @param {string} text */
function plainForm(text) {
  const comments = engine
    .colours(text)
    .flatMap(([from, to, kind]) => (kind === "comment" ? text.slice(from, to).split("\n") : []));
  const lines = comments.map((comment) => comment.trim()).filter(Boolean);
  return lines.map((line) => `${line.replace(/^(%|\/\/|(?!#))\s*/, "# ")}\n`).join("") + engine.plainForm(text);
}

let cancel = () => {};

/** @param {Subject} subject @param {Editor} editor */
export function showUnderstood(subject, editor) {
  const { shape, solvedText } = subject;
  const isTyped = shape.instance === null && !subject.program;
  byId("understood").hidden = !isTyped;
  byId("to-code").hidden = !isTyped;
  cancel();
  if (isTyped) cancel = atRest(() => fill(byId("typeset"), ...engine.typeset(solvedText).map(lineElement)));
  byId("plain-form").hidden = !shape.imported || subject.minimum !== undefined;
  byId("plain-form").onclick = () => editor.edit(plainForm(editor.text));
  showReadings(subject, editor);
  const notes = shape.notes.filter((note) => shape.readings.every((reading) => reading.text !== note));
  setText(byId("notes"), notes.slice(0, MAX_NOTES).join(" "));
}
