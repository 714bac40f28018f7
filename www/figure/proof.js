// The boxes of a proof, and the controls that play them in the order they fell.

import { blankSheet } from "../common/canvas.js";
import { button, h, setText } from "../common/dom.js";
import { count } from "../common/format.js";
import { CALM_PREFERRED, css } from "../common/palette.js";

/** @import { ProofBox } from "../api/engine-types.js" */
/** @import { Outlook } from "./ground.js" */

/** @type {[ProofBox[1], "rival" | "lead" | "best"][]} */
const FATES = [
  ["infeasible", "rival"],
  ["worse", "lead"],
  ["left", "best"],
];

export class ProofLayer {
  #slider = h("input", { type: "range", min: 0, "aria-label": "Boxes of the proof" });
  #entries = FATES.map(() => h("li", {}, h("i", { class: "area" }), h("span")));
  /** @type {ProofBox[]} */
  #boxes = [];
  #frame = 0;
  #changed;
  /** @type {WeakMap<HTMLCanvasElement, [ProofBox[], string]>} */
  #drawn = new WeakMap();

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    this.#slider.addEventListener("input", () => {
      cancelAnimationFrame(this.#frame);
      changed();
    });
    const legend = h("ul", { class: "legend" }, ...this.#entries);
    this.element = h(
      "div",
      { class: "proof-bar" },
      button("Replay", () => this.#replay()),
      this.#slider,
      legend,
    );
  }

  /** @param {ProofBox[]} boxes */
  show(boxes) {
    if (boxes === this.#boxes) return;
    cancelAnimationFrame(this.#frame);
    this.#boxes = boxes;
    this.#slider.max = String(boxes.length);
    this.#slider.value = this.#slider.max;
  }

  /** The first boxes are the large ones, so it starts slowly. */
  #replay() {
    const [began, duration] = [performance.now(), Math.min(8000, 400 * this.#boxes.length)];
    const advance = () => {
      const share = CALM_PREFERRED.matches ? 1 : Math.min(1, (performance.now() - began) / duration);
      this.#slider.value = String(Math.floor(this.#boxes.length * share * share));
      this.#changed();
      if (share < 1) this.#frame = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.#frame);
    advance();
  }

  /** @param {HTMLCanvasElement} canvas @param {Outlook} outlook @param {string} key changes with the view */
  draw(canvas, { subject, palette, axes, window, size }, key) {
    const [[boxesDrawn, keyDrawn] = [], shown] = [this.#drawn.get(canvas), this.#slider.valueAsNumber];
    if (canvas.width > 0 && boxesDrawn === this.#boxes && keyDrawn === `${key} ${shown}`) return;
    this.#drawn.set(canvas, [this.#boxes, `${key} ${shown}`]);
    const context = blankSheet(canvas, size);
    const pixels = (/** @type {number[]} */ box, /** @type {number} */ k) =>
      box.slice(2 * axes[k], 2 * axes[k] + 2).map((end) => {
        const share = (end - window[2 * k]) / (window[2 * k + 1] - window[2 * k]);
        return size[k] * Math.max(-0.1, Math.min(1.1, k === 0 ? share : 1 - share));
      });
    FATES.forEach(([fate, colour], k) => {
      const those = this.#boxes.slice(0, shown).filter((box) => box[1] === fate);
      Object.assign(context, { fillStyle: `${css(palette[colour])}55`, strokeStyle: css(palette[colour]) });
      for (const [box] of those) {
        const [[left, right], [bottom, top]] = [pixels(box, 0), subject.dimension > 1 ? pixels(box, 1) : [size[1], 0]];
        context.fillRect(left, top, right - left, bottom - top);
        context.strokeRect(left, top, right - left, bottom - top);
      }
      const [swatch, text] = /** @type {HTMLElement[]} */ ([...this.#entries[k].children]);
      swatch.style.color = css(palette[colour]);
      setText(text, `${count(those.length)} ${fate}`);
    });
  }
}
