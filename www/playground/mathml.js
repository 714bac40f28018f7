// The engine's trees of MathML, as elements.

import { h } from "../common/dom.js";

/** @import { MathNode } from "../api/engine-types.js" */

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
export function lineElement(line) {
  /** @type {(node: MathNode) => MathNode[]} */
  const opened = (node) => (node[0] === "mrow" && node[2][0]?.[0] !== "mo" ? node[2].flatMap(opened) : [node]);
  /** @type {MathNode[][]} */
  const pieces = [[]];
  for (const node of opened(line)) {
    if (/^[+−≤≥=<>]$/.test(node[1])) pieces.push([["infix", node[1], []]]);
    else if (node[0] === "mtext" && /^\s(and|or)\s$/.test(node[1])) pieces.push([node]);
    else pieces[pieces.length - 1].push(node);
  }
  return h("div", {}, ...pieces.flatMap((nodes) => [mathElement(["math", "", nodes]), h("wbr")]));
}
