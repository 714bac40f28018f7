// The landscape's image. The last finished one is stretched to the view while the next is painted in slices.

import { pixelRatio } from "../common/screen.js";
import { engine } from "../api/engine.js";
import { using } from "../api/options.js";
import { h } from "../common/dom.js";
import { REST_MS, inBackground, workOn } from "../common/background.js";

/** @import { Palette } from "../common/palette.js" */
/** @import { Subject } from "./subject.js" */
/**
 * @typedef {object} Outlook
 * @property {Subject} subject
 * @property {Palette} palette
 * @property {number[]} axes
 * @property {number[]} window
 * @property {number[]} anchor the point that a slice passes through
 * @property {number} tolerance
 * @property {number[]} size in CSS pixels
 */
/** @typedef {{ scale: number, cell: number, operations: number }} Quality */

/** @type {Quality} */
const DRAFT = { scale: 0.45, cell: 2, operations: 1e7 };
/** However slow a problem's code is, its landscape has this many cells a side. */
const LEAST_CELLS = 12;

/** @returns {Quality} */
function sharp() {
  const scale = Math.min(3, pixelRatio());
  return { scale, cell: Math.round(2.5 * scale), operations: 4e8 };
}

/** @param {Outlook} outlook @param {Quality} quality */
function startPainting({ subject, palette, size: cssSize, ...slice }, { scale, cell, operations }) {
  const size = cssSize.map((side) => Math.min(4096, Math.max(1, Math.round(side * scale))));
  const affordable = Math.ceil(Math.sqrt((size[0] * size[1] * subject.cost) / operations));
  const side = Math.max(
    cell,
    Math.min(affordable, subject.program ? Math.ceil(Math.min(...size) / LEAST_CELLS) : Infinity),
  );
  const { ramp, paper, ink } = palette;
  const image = new engine.Landscape(subject.problem, {
    ...slice,
    size,
    scale,
    cell: side,
    ramp,
    paper,
    ink,
  });
  return { image, size, rows: Math.ceil(size[1] / side) };
}

/** @param {HTMLCanvasElement} canvas @param {ReturnType<typeof startPainting>} painting */
function show(canvas, { image, size }) {
  [canvas.width, canvas.height] = size;
  const context = canvas.getContext("2d");
  if (context) image.show(context, size[0]);
}

/** Paints a whole image in one go. @param {HTMLCanvasElement} canvas @param {Outlook} outlook @param {Quality} quality */
export function paintNow(canvas, outlook, quality = sharp()) {
  const painting = startPainting(outlook, quality);
  return using(painting.image, (image) => {
    workOn(() => image.advance(), Infinity);
    show(canvas, painting);
    return image.levels();
  });
}

/** Equal for two outlooks of one subject that give the same image. @param {Outlook} outlook */
export function keyOf({ palette, axes, window, anchor, tolerance, size }) {
  return [
    palette.paper,
    axes,
    window,
    anchor.filter((_, k) => !axes.includes(k)),
    tolerance,
    size,
    pixelRatio(),
  ].join();
}

export class Ground {
  canvas = h("canvas", { class: "ground" });
  progress = h("progress", { "aria-label": "Painting the landscape", hidden: true });
  /** @type {Outlook | undefined} */
  #wanted;
  /** @type {Outlook | undefined} what the canvas holds */
  shown;
  /** @type {{ finishes: boolean, cancel: () => void } | undefined} unless it `finishes`, a change of view cancels it */
  #work;
  #painted;

  /** @param {(levels: ArrayLike<number>) => void} painted hears of each new image, with the objectives on its ramp */
  constructor(painted) {
    this.#painted = painted;
  }

  /** @param {Outlook} outlook @param {boolean} isPassing whether another is likely to follow at once */
  want(outlook, isPassing) {
    const before = this.#wanted;
    if (before?.subject === outlook.subject && keyOf(before) === keyOf(outlook)) return;
    this.#wanted = outlook;
    this.canvas.dataset.quality = "draft";
    if (
      before?.subject !== outlook.subject ||
      before.palette !== outlook.palette ||
      `${before.axes}` !== `${outlook.axes}`
    ) {
      this.#work?.cancel();
      if (!outlook.subject.drawable) {
        this.canvas.width = 0;
        this.shown = undefined;
        return this.#paint(outlook, false, true);
      }
      this.shown = outlook;
      this.#painted(paintNow(this.canvas, outlook, DRAFT));
      if (isPassing) this.#sharpenAtRest(outlook);
      else this.#paint(outlook, false, outlook.subject.dimension > 2);
    } else if (!this.#work?.finishes) {
      this.#work?.cancel();
      this.#catchUp(outlook);
    }
    this.#stretch();
  }

  /** A slice that has only moved with the best point waits for a sharp image, and so never blurs. @param {Outlook} outlook */
  #catchUp(outlook) {
    const isStill = this.shown && keyOf({ ...this.shown, anchor: outlook.anchor }) === keyOf(outlook);
    this.#paint(outlook, !isStill && outlook.subject.drawable, true);
  }

  /** @param {Outlook} outlook @param {boolean} isDraft @param {boolean} finishes a slice, which never rests, needs that */
  #paint(outlook, isDraft, finishes = isDraft) {
    const { subject } = outlook;
    /** @type {ReturnType<typeof startPainting> | undefined} */
    let painting;
    const start = () =>
      (painting ??= subject.isFreed
        ? undefined
        : subject.patiently(() => startPainting(outlook, isDraft ? DRAFT : sharp())));
    start();
    this.progress.value = 0;
    this.progress.hidden = subject.drawable;
    const stop = inBackground(() => {
      const started = start();
      const isComplete = started && subject.patiently(() => started.image.advance());
      if (!painting) return subject.isFreed;
      if (isComplete === undefined) return false;
      if (!subject.drawable) this.progress.value += 1 / painting.rows;
      if (!isComplete) return false;
      show(this.canvas, painting);
      this.#painted(painting.image.levels());
      this.#work?.cancel();
      this.shown = outlook;
      this.#stretch();
      if (this.#wanted && this.#wanted !== outlook) this.#catchUp(this.#wanted);
      else if (isDraft) this.#sharpenAtRest(outlook);
      else this.canvas.dataset.quality = "sharp";
      return true;
    });
    const cancel = () => {
      stop();
      painting?.image.free();
      this.progress.hidden = true;
      this.#work = undefined;
    };
    this.#work = { finishes, cancel };
  }

  /** @param {Outlook} outlook */
  #sharpenAtRest(outlook) {
    const timer = setTimeout(() => this.#paint(outlook, false), REST_MS);
    this.#work = { finishes: false, cancel: () => clearTimeout(timer) };
  }

  #stretch() {
    if (!this.shown || !this.#wanted) return;
    const [[left, right, bottom, top], now] = [this.shown.window, this.#wanted.window];
    const [width, height] = [now[1] - now[0], now[3] - now[2]];
    const shift = `${(100 * (left - now[0])) / width}%, ${(100 * (now[3] - top)) / height}%`;
    this.canvas.style.transform = `translate(${shift}) scale(${(right - left) / width}, ${(top - bottom) / height})`;
  }

  clear() {
    this.#work?.cancel();
    this.#wanted = this.shown = this.#work = undefined;
    this.canvas.width = 0;
  }
}
