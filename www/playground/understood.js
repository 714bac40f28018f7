// The problem as it was understood: typeset, with the choices that were made in reading it.

import { engine } from "../api/engine.js";
import { atRest } from "../common/background.js";
import { fill, h, setText } from "../common/dom.js";
import { byId } from "../page/page.js";

/** @import { Subject } from "../figure/subject.js" */
/** @import { Editor } from "./editor.js" */
/** @import { MathNode } from "../api/engine-types.js" */

const MAX_NOTES = 8;
/** More readings than this are folded away. */
const OPEN_READINGS = 3;
const MAX_READINGS = 200;

/** @param {MathNode} node @returns {boolean} */
const isTall = ([tag, , children]) => tag === "mfrac" || tag === "munderover" || children.some(isTall);

/** Without a maths font a browser stretches brackets wildly, so the style sheet sizes them. @param {MathNode} node @returns {Element} */
function mathElement(node) {
  const [tag, text, children] = node;
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag === "infix" ? "mo" : tag);
  if (tag === "infix") element.setAttribute("form", "infix");
  if (tag === "mo") element.setAttribute("stretchy", "false");
  if (/^[([{|]$/.test(children[0]?.[1] ?? "") && isTall(node)) element.setAttribute("class", "tall");
  element.append(text, ...children.map(mathElement));
  return element;
}

/** A browser does not break MathML over lines, so a line is set as pieces that each start at an operator. @param {MathNode} line */
function lineElement(line) {
  /** @type {(node: MathNode) => MathNode[]} */
  const opened = (node) => (node[0] === "mrow" && node[2][0]?.[0] !== "mo" ? node[2].flatMap(opened) : [node]);
  /** @type {MathNode[][]} */
  const pieces = [[]];
  for (const node of opened(line)) {
    if (/^[+−≤≥=<>]$/.test(node[1])) pieces.push([["infix", node[1], []]]);
    else pieces[pieces.length - 1].push(node);
  }
  return h("div", {}, ...pieces.flatMap((nodes) => [mathElement(["math", "", nodes]), h("wbr")]));
}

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
  byId("understood").hidden = shape.instance !== null;
  cancel();
  if (!shape.instance) cancel = atRest(() => fill(byId("typeset"), ...engine.typeset(solvedText).map(lineElement)));
  byId("plain-form").hidden = !shape.imported || subject.minimum !== undefined;
  byId("plain-form").onclick = () => editor.edit(plainForm(editor.text));
  showReadings(subject, editor);
  const notes = shape.notes.filter((note) => shape.readings.every((reading) => reading.text !== note));
  setText(byId("notes"), notes.slice(0, MAX_NOTES).join(" "));
}
