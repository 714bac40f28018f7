// A slider for each constant that has a range, and a chart of the best objective over the one that is swept.

import { ChartPanel, axisFor } from "../common/chart.js";
import { button, fill, h, setText } from "../common/dom.js";
import { short } from "../common/format.js";

/** @import { Slider } from "../api/engine-types.js" */
/** @import { Palette } from "../common/palette.js" */

/** The problem's text with a slider at another value. @param {string} text @param {Slider} slider @param {number} value */
export function withValue(text, { place: [from, to] }, value) {
  return text.slice(0, from) + Number(value.toPrecision(12)) + text.slice(to);
}

export class Sliders {
  #rows = h("div");
  chart = new ChartPanel("sweep", "The answer over the slider's range");
  element = h("div", { class: "sliders", "data-panel": "sliders", hidden: true }, this.#rows, this.chart.element);
  /** @type {{ input: HTMLInputElement, figure: HTMLElement, sweep: HTMLButtonElement }[]} */
  #controls = [];
  /** @type {Slider[]} */
  #sliders = [];
  #text = "";
  #layout = "";
  /** The one that the chart is of, or −1. */
  #chosen = 0;
  #isQuick = true;
  #listener;

  /** With no one to hear of a sweep, there is no chart. @param {{ slid: (text: string) => void, swept?: () => void }} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** The one that the chart is of. @returns {Slider | undefined} */
  get chosen() {
    return this.#sliders[this.#chosen];
  }

  /** @param {string} text @param {Slider[]} sliders @param {boolean} [isQuick] whether a sweep is quick enough to make unasked */
  show(text, sliders, isQuick = false) {
    const layout = sliders.map(({ name, lower, upper, whole }) => [name, lower, upper, whole, isQuick]).join();
    [this.#text, this.#sliders, this.#isQuick] = [text, sliders, isQuick];
    this.element.hidden = sliders.length === 0;
    // The controls stay while one is being dragged.
    if (layout !== this.#layout) {
      this.#layout = layout;
      fill(this.#rows);
      this.#controls = sliders.map((slider, k) => this.#add(slider, k));
      this.#choose(isQuick ? 0 : -1);
    }
    sliders.forEach(({ value }, k) => {
      this.#controls[k].input.value = String(value);
      setText(this.#controls[k].figure, short(value, 6));
    });
  }

  /** @param {number} index */
  #choose(index) {
    this.#chosen = index;
    this.chart.element.hidden = index < 0;
    this.#controls.forEach(({ sweep }, k) => (sweep.ariaPressed = String(k === index)));
  }

  /** @param {Slider} slider @param {number} index */
  #add({ name, lower, upper, whole }, index) {
    const step = whole ? 1 : `1e${Math.floor(Math.log10((upper - lower) / 50 || 1))}`;
    const min = whole ? Math.ceil(lower) : lower;
    const [input, figure] = [h("input", { type: "range", min, max: upper, step, "aria-label": name }), h("b")];
    const { slid, swept } = this.#listener;
    input.addEventListener("input", () => {
      if (this.#isQuick) this.#choose(index);
      slid(withValue(this.#text, this.#sliders[index], input.valueAsNumber));
    });
    const startSweep = () => {
      this.#choose(index);
      swept?.();
    };
    const sweep = button("Sweep", startSweep, {
      "aria-label": `Sweep ${name}`,
      title: "Plot the answer against this slider",
      hidden: !swept || (this.#isQuick && this.#sliders.length === 1),
    });
    this.#rows.append(h("div", { class: "slider" }, h("i", {}, name.slice(0, 30)), input, figure, sweep));
    return { input, figure, sweep };
  }

  /** @param {{ x: number[], y: number[] }} sweep @param {number | undefined} answer @param {Palette} palette */
  plot({ x, y }, answer = NaN, palette) {
    if (!this.chosen) return;
    const { name, lower, upper, value } = this.chosen;
    this.chart.show({
      margins: [6, 14, 32, 44],
      ink: palette.faint,
      grid: true,
      x: { from: lower, to: upper, label: name.slice(0, 30) },
      y: axisFor([...y, answer], { linear: true }),
      series: [
        { x, y, colour: palette.lead, width: 1.8 },
        { x: [value], y: [answer], colour: palette.ink, dots: 4.5 },
      ],
    });
    this.chart.draw();
  }
}
