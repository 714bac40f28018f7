// Draws marks on a canvas.

import { pixelRatio } from "../common/screen.js";
import { blankSheet } from "../common/canvas.js";
import { h } from "../common/dom.js";
import { css } from "../common/palette.js";

/** @import { Palette } from "../common/palette.js" */
/** @import { Dots, Label, Mark, Outline, Paint } from "./marks.js" */

const FONT = "12px Inter, system-ui, sans-serif";

/** One image for each kind of dot, since copying is far faster than drawing circles. @type {Map<string, HTMLCanvasElement>} */
const stamps = new Map();

/** For when the browser has lost its canvases. */
export const forgetStamps = () => stamps.clear();

/** @param {Dots} dots */
function stampOf({ radius, fill, stroke, width = 1 }) {
  const key = [radius, fill, stroke, width, pixelRatio()].join();
  const known = stamps.get(key);
  if (known) return known;
  const half = Math.ceil((radius + width) * pixelRatio());
  const stamp = h("canvas", { width: 2 * half, height: 2 * half });
  const context = stamp.getContext("2d");
  if (context) {
    context.setTransform(pixelRatio(), 0, 0, pixelRatio(), half, half);
    loadPen(context, { fill, stroke, width });
    context.arc(0, 0, radius, 0, 2 * Math.PI);
    context.fill();
    if (stroke !== undefined) context.stroke();
  }
  stamps.set(key, stamp);
  return stamp;
}

/** Replaces what the canvas holds. @param {HTMLCanvasElement} canvas @param {Mark[]} marks @param {Palette} palette @param {number[]} size */
export function drawMarks(canvas, marks, palette, size) {
  const context = blankSheet(canvas, size);
  context.lineCap = "round";
  for (const mark of marks) {
    if ("text" in mark) drawLabel(context, mark, palette, size[0]);
    else if ("path" in mark || mark.centres.length > 0) drawShape(context, mark);
  }
}

/** @param {CanvasRenderingContext2D} context @param {Paint} paint */
function loadPen(context, { fill = 0, stroke = 0, width = 1, opacity = 1, dashed }) {
  context.setLineDash(dashed ? [4, 4] : []);
  Object.assign(context, { globalAlpha: opacity, lineWidth: width, fillStyle: css(fill), strokeStyle: css(stroke) });
}

/** @param {CanvasRenderingContext2D} context @param {Outline | Dots} mark */
function drawShape(context, mark) {
  loadPen(context, mark);
  if ("path" in mark) {
    const path = new Path2D(mark.path);
    if (mark.fill !== undefined) context.fill(path);
    if (mark.stroke !== undefined) context.stroke(path);
    return;
  }
  const stamp = stampOf(mark);
  const corner = (/** @type {number} */ centre) => Math.round(centre * pixelRatio() - stamp.width / 2);
  context.save();
  context.resetTransform();
  for (const [x, y] of mark.centres) context.drawImage(stamp, corner(x), corner(y));
  context.restore();
}

/** @param {CanvasRenderingContext2D} context @param {Label} label @param {Palette} palette @param {number} width */
function drawLabel(context, { text, at: [x, y], align = 0, colour, quiet }, { ink, paper }, width) {
  if (x > width + 9) return;
  loadPen(context, { fill: colour ?? ink, stroke: paper, width: 3 });
  Object.assign(context, { font: `${quiet ? 400 : 600} ${FONT}`, textBaseline: "middle" });
  const length = context.measureText(text).width;
  const left = Math.min(x - align * length, width - length - 4);
  if (!quiet) context.strokeText(text, left, y);
  context.fillText(text, left, y);
}
