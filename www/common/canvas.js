// Canvases at the screen's sharpness.

import { pixelRatio } from "./screen.js";
import { engine } from "../api/engine.js";
import { sharpness } from "./palette.js";

/** Sizes and clears a canvas. @param {HTMLCanvasElement} canvas @param {number[]} size in CSS pixels */
function blank(canvas, size, scale = sharpness()) {
  const [width, height] = size.map((side) => Math.round(side * scale));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the browser would not draw on a canvas");
  context.resetTransform();
  context.clearRect(0, 0, width, height);
  context.lineJoin = "round";
  return context;
}

/** As `blank`, for drawing in CSS pixels. @param {HTMLCanvasElement} canvas @param {number[]} size */
export function blankSheet(canvas, size) {
  const context = blank(canvas, size, pixelRatio());
  context.scale(pixelRatio(), pixelRatio());
  return context;
}

/** @param {HTMLCanvasElement} canvas @param {import("../api/engine-types.js").Chart} chart */
export function drawChart(canvas, chart) {
  blank(canvas, chart.size);
  engine.drawChart(canvas, chart, sharpness());
}

/** Insets an element by a chart's margins. @param {HTMLElement} element @param {number[]} margins */
export function inset(element, margins) {
  element.style.inset = margins.map((margin) => `${margin}px`).join(" ");
}
