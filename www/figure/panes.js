// The pictures of a figure: for each run, its landscape, its design, or both.

import { h } from "../common/dom.js";
import { Design } from "./design.js";
import { Landscape } from "./landscape.js";

/** @import { Picture } from "./landscape.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} moved
 * @property {(track: number, index?: number) => void} picked
 * @property {(constraint?: number) => void} pointed
 * @property {(track: number, levels: ArrayLike<number>) => void} painted
 */

export class Panes {
  /** The names of the panels that may be shown, if not all may. @type {string[] | undefined} */
  allowed;
  /** Whether a landscape is on show, whether a design is, and whether one stands in for the other. */
  showing = { landscape: true, design: false, hasChoice: false };

  /** @param {Listener} listener */
  constructor({ moved, picked, pointed, painted }) {
    this.landscapes = [0, 1].map(
      (track) =>
        new Landscape({
          moved,
          pointed,
          picked: (index) => picked(track, index),
          painted: (levels) => painted(track, levels),
        }),
    );
    this.designs = [0, 1].map((track) => new Design((index) => picked(track, index)));
    this.all = [0, 1].flatMap((track) => [this.designs[track], this.landscapes[track]]);
    this.element = h(
      "div",
      { class: "landscapes", "data-panel": "landscape design" },
      ...this.all.map(({ element }) => element),
    );
  }

  /** @param {Picture["subject"]} subject @param {Picture["viewport"]} viewport @param {string[]} names of the runs, in a race */
  arrange({ shape, dimension }, viewport, names) {
    const [mayMap, mayDraw] = ["landscape", "design"].map((name) => this.allowed?.includes(name) ?? true);
    const hasDesign = mayDraw && shape.design !== null;
    const hasChoice = hasDesign && mayMap && dimension > 2;
    const landscape = hasChoice ? viewport.slice : mayMap || !hasDesign;
    this.showing = { landscape, design: hasDesign && !(hasChoice && landscape), hasChoice };
    const before = `${this.all.map(({ element }) => element.hidden)}`;
    for (const track of [0, 1]) {
      const [isRun, name = ""] = [track === 0 || names.length > 1, names[track]];
      this.landscapes[track].element.hidden = !(isRun && landscape);
      this.designs[track].element.hidden = !(isRun && this.showing.design);
      this.designs[track].name = name;
      this.landscapes[track].setCaption(this.showing.design ? "" : name);
    }
    this.element.classList.toggle("paired", landscape && this.showing.design);
    if (before !== `${this.all.map(({ element }) => element.hidden)}`) this.measure();
  }

  measure() {
    for (const pane of this.all) pane.measure();
  }

  /** @param {(track: number) => Picture} pictureOf */
  draw(pictureOf) {
    this.all.forEach((pane, k) => (pane.element.hidden ? pane.clear() : pane.draw(pictureOf(k >> 1))));
  }

  clear() {
    for (const pane of this.all) pane.clear();
  }
}
