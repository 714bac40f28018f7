// A titled chart with a legend. It is drawn once for a whole run; only its cursor and its legend's values move.

import { later } from "./background.js";
import { drawChart, inset } from "./canvas.js";
import { fill, h, setText } from "./dom.js";
import { css } from "./palette.js";

/** @import { Axis, Chart, Series } from "../api/engine-types.js" */
/** @typedef {Series & { value?: () => string }} Curve */
/** @typedef {Omit<Chart, "size" | "series"> & { series: Curve[] }} Plan */

/**
 * An axis that holds the values: logarithmic where they are positive and far apart, unless the curve's shape is the point.
 * @param {number[]} values @param {{ log?: boolean, zero?: boolean, linear?: boolean }} [wishes]
 * @returns {Axis}
 */
export function axisFor(values, { log = false, zero = false, linear = false } = {}) {
  const kept = values.filter((value) => Number.isFinite(value) && (!log || value > 0));
  const [least, most] = [
    kept.reduce((a, b) => Math.min(a, b), zero ? 0 : Infinity),
    kept.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  if (kept.length === 0) return { from: 0, to: 1, spacing: "whole" };
  if (log)
    return { from: Math.max(least, most * 1e-32) / 3, to: most * 1.5, spacing: values.includes(0) ? "floored" : "log" };
  if (zero) return { from: 0, to: 1.04 * most, spacing: "whole" };
  const smallest = kept.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), Infinity);
  if (!linear && least >= 0 && most > 1e3 * smallest) return axisFor(kept, { log: true });
  const padding = Math.max(0.06 * (most - least), 1e-9 * Math.abs(most)) || 1;
  return { from: least - padding, to: most + padding };
}

export class ChartPanel {
  #canvas = h("canvas", { role: "img" });
  #veil = h("div", { class: "veil", hidden: true });
  #window = h("div", { class: "window" }, this.#veil);
  #frame = h("div", { class: "frame" }, this.#canvas, this.#window);
  #legend = h("ul", { class: "legend" });
  /** @type {[Node, () => string][]} */
  #values = [];
  #size = [0, 0];
  /** @type {Plan | undefined} */
  plan;

  /** @param {string} name @param {string} title @param {(share: number) => void} [scrub] */
  constructor(name, title, scrub) {
    this.title = title;
    this.element = h(
      "div",
      { class: "chart", "data-panel": name },
      h("p", { class: "title" }, title),
      this.#legend,
      this.#frame,
    );
    this.#canvas.setAttribute("aria-label", `Chart: ${title}`);
    new ResizeObserver(() => {
      this.#size = [this.#frame.clientWidth, this.#frame.clientHeight];
      later(this.draw);
    }).observe(this.#frame);
    this.#canvas.addEventListener("contextrestored", this.draw);
    const point = (/** @type {PointerEvent} */ event) => {
      const { left, width } = this.#window.getBoundingClientRect();
      scrub?.(Math.max(0, Math.min(1, (event.clientX - left) / width)));
    };
    // A finger that lands on a chart may be about to scroll, so touch waits for a tap or a sideways move.
    this.#window.addEventListener(
      "pointerdown",
      (event) => event.pointerType !== "touch" && this.#window.setPointerCapture(event.pointerId),
    );
    this.#window.addEventListener(
      "pointermove",
      (event) => event.buttons === 1 && Math.abs(event.movementX) > Math.abs(event.movementY) && point(event),
    );
    this.#window.addEventListener("pointerup", point);
  }

  /** @param {Plan} plan */
  show(plan) {
    this.plan = plan;
    this.#values = [];
    const entries = plan.series
      .filter(({ label }) => label)
      .map(({ label, colour, dashed, width, value }) => {
        const [swatch, figure] = [h("i", { class: dashed ? "dashed" : width ? "line" : "area" }), h("b")];
        swatch.style.color = css(colour);
        if (value) this.#values.push([figure, value]);
        return h("li", {}, swatch, label, value && h("span", {}, figure));
      });
    fill(this.#legend, ...entries);
    inset(this.#window, plan.margins);
  }

  draw = () => {
    if (this.plan && Math.min(...this.#size) > 0) drawChart(this.#canvas, { ...this.plan, size: this.#size });
  };

  /** Moves the cursor, and veils what is still to come. @param {number} share */
  point(share) {
    this.#veil.hidden = false;
    this.#veil.style.transform = `translateX(${100 * share}%)`;
    for (const [node, value] of this.#values) setText(node, value());
  }
}
