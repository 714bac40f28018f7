// A magnifier, for when the population has closed up into one dot.

import { h, setText } from "../common/dom.js";
import { count, short } from "../common/format.js";
import { keyOf, paintNow } from "./ground.js";
import { placesOf } from "./marks.js";
import { drawMarks } from "./paint.js";
import { marksOf, projection } from "./scene.js";
import { reachOf } from "./viewport.js";

/** @import { Outlook } from "./ground.js" */
/** @import { Picture } from "./landscape.js" */

/** A population within so many pixels is one dot. */
const DOT = 16;
/** Past this, doubles no longer tell neighbouring pixels apart. */
const MAX_POWER = 2 ** 36;
const QUALITY = { scale: 1, cell: 3, operations: 1e6 };

/**
 * The window moves and shrinks by whole steps, so its ground is seldom painted again.
 * @param {number[]} window the landscape's own @param {number[][]} boxes what must be in view, along each axis @param {number} share of the window that they take
 */
function closeUp(window, boxes, share) {
  const power = Math.min(MAX_POWER, 2 ** Math.floor(-Math.log2(1.7 * share)));
  const edges = boxes.flatMap(([low, high], k) => {
    const step = (window[2 * k + 1] - window[2 * k]) / power / 4;
    const centre = Math.round((low + high) / 2 / step);
    return [(centre - 2) * step, (centre + 2) * step];
  });
  return { power, edges };
}

export class Lens {
  #ground = h("canvas");
  #marks = h("canvas", { role: "img", "aria-label": "The population, magnified" });
  #power = h("span");
  element = h("div", { class: "lens", hidden: true }, this.#ground, this.#marks, this.#power);
  /** @type {{ key: string, subject: unknown } | undefined} */
  #painted;

  /** @param {Picture} picture @param {Outlook} outlook */
  draw(picture, outlook) {
    const [{ subject, viewport, track, palette, blend }, { window, axes }] = [picture, outlook];
    const isFlat =
      subject.dimension === 2 && subject.drawable && !viewport.surface && !viewport.follow && !picture.proof;
    const isSmooth = subject.shape.variables.every(({ integer, levels }) => !integer && levels.length === 0);
    const boxes = track && isFlat && isSmooth ? reachOf([track.frame], axes) : [];
    const shareOf = (/** @type {number} */ length, /** @type {number} */ k) =>
      length / (window[2 * k + 1] - window[2 * k]);
    const share = Math.max(...boxes.map(([low, high], k) => shareOf(high - low, k)));
    const side = Math.round(0.38 * Math.min(...outlook.size));
    this.element.hidden = !(share >= 0 && share * Math.min(...outlook.size) < DOT && side > 60);
    if (this.element.hidden || !track) return;
    const { power, edges } = closeUp(window, boxes, share);
    const near = { ...outlook, window: edges, size: [side, side] };
    if (this.#painted?.key !== keyOf(near) || this.#painted.subject !== subject) paintNow(this.#ground, near, QUALITY);
    this.#painted = { key: keyOf(near), subject };
    const project = projection(near, { x: { from: edges[0], to: edges[1] }, y: { from: edges[2], to: edges[3] } });
    // A known optimum has too few digits to be marked this close up.
    const marks = marksOf(
      { ...picture, known: [] },
      placesOf(track.frame, track.previous, blend, project),
      project,
      near.size,
    );
    drawMarks(this.#marks, marks, palette, near.size);
    const times = Number((0.38 * power).toPrecision(2));
    setText(this.#power, `×${times < 1e6 ? count(Math.round(times)) : short(times, 2)}`);
    this.element.style.width = `${side}px`;
    // It keeps clear of what it magnifies.
    const [across, up] = boxes.map(([low], k) => shareOf(low - window[2 * k], k));
    this.element.classList.toggle("left", across > 0.55 && up < 0.45);
  }

  clear() {
    this.#painted = undefined;
    this.element.hidden = true;
  }
}
