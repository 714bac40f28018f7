// The problem as it was understood: typeset, with the choices that were made in reading it.

import { engine } from "../api/engine.js";
import { atRest } from "../common/background.js";
import { fill, h, setText } from "../common/dom.js";
import { byId } from "../page/page.js";

/** @import { MathNode } from "../api/engine-types.js" */

const MAX_SENTENCES = 8;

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

let cancel = () => {};

/** @param {import("../figure/subject.js").Subject} subject */
export function showUnderstood({ shape, text }) {
  byId("understood").hidden = shape.instance !== null;
  cancel();
  if (!shape.instance)
    cancel = atRest(() => fill(byId("typeset"), ...engine.typeset(text).map(lineElement)));
  setText(byId("readings"), shape.readings.slice(0, MAX_SENTENCES).join(" "));
  setText(byId("notes"), shape.notes.slice(0, MAX_SENTENCES).join(" "));
}
