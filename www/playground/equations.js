// A recipe, typeset: each rule an equation, with its cases in a brace and its number beside it.

import { fill, h } from "../common/dom.js";
import { lineElement } from "./mathml.js";

/** @import { Equation } from "../api/engine-types.js" */

/** Without a maths font a browser cannot stretch a brace, so it is drawn. */
function brace() {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 10 100");
  svg.setAttribute("preserveAspectRatio", "none");
  path.setAttribute("d", "M10 1Q5 1 5 10V41Q5 50 0 50Q5 50 5 59V90Q5 99 10 99");
  svg.append(path);
  return h("div", { class: "brace", "aria-hidden": "true" }, svg);
}

/** @param {Equation["cases"]} cases */
function valueOf(cases) {
  if (cases.length === 1) return [lineElement(cases[0][0])];
  const rows = cases.flatMap(([value, condition]) => [
    lineElement(value),
    condition ? lineElement(["mrow", "", [["mtext", "if\u2005", []], condition]]) : h("div", {}, "otherwise"),
  ]);
  return [brace(), h("div", { class: "cases" }, ...rows)];
}

/** @param {Equation} equation */
function equationElement({ word, head, sign, cases, start, number }) {
  const left = h("div", { class: "head" }, word && h("b", {}, word), lineElement(head), sign);
  const from = start && h("div", { class: "head" }, h("b", {}, "from"), lineElement(start));
  const formula = h("div", { class: "formula" }, left, h("div", { class: "value" }, ...valueOf(cases)), from);
  return h("div", { class: "equation" }, formula, number && h("span", { class: "number" }, `(${number})`));
}

/** @param {HTMLElement} container @param {Equation[]} equations */
export function showEquations(container, equations) {
  const parts = equations.flatMap((each) => [
    each.remark && h("p", { class: "note" }, each.remark),
    equationElement(each),
  ]);
  fill(container, ...parts.filter(Boolean));
}
