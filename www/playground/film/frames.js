// A run as the frames of a film. It is run afresh, off the page, so a frame takes as long as it needs.

import { drawChart } from "../../common/canvas.js";
import { h } from "../../common/dom.js";
import { USUAL_TOLERANCE } from "../../api/options.js";
import { methodName } from "../../common/experiment.js";
import { count, short } from "../../common/format.js";
import { css } from "../../common/palette.js";
import { workOn } from "../../common/background.js";
import { designOf } from "../../figure/design.js";
import { keyOf, paintNow } from "../../figure/ground.js";
import { placesOf } from "../../figure/marks.js";
import { drawMarks } from "../../figure/paint.js";
import { RUN_CHARTS } from "../../figure/run-charts.js";
import { MARGINS, axesOf, marksOf, plotSize, projection } from "../../figure/scene.js";
import { Subject } from "../../figure/subject.js";
import { tracksOf } from "../../figure/track.js";
import { Viewport } from "../../figure/viewport.js";

/** @import { Figure } from "../../figure/figure.js" */
/** @import { Picture } from "../../figure/landscape.js" */
/** @import { Track } from "../../figure/track.js" */
/** @typedef {[left: number, top: number, width: number, height: number]} Box */

const [PADDING, HEADING, CAPTION] = [14, 40, 24];
const LEGEND = { font: "11px Inter, system-ui, sans-serif", line: 14, swatch: 12, gap: 10 };

/** Works at a job until it is done, letting the page answer meanwhile. @param {() => boolean} job @param {AbortSignal} signal */
async function finish(job, signal) {
  do {
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  } while (!workOn(job, 20));
}

/** Draws one run's design or landscape, again and again. @param {CanvasRenderingContext2D} context @param {Box} box @param {boolean} isDesign */
function paneAt(context, box, isDesign) {
  const [layer, axes, ground] = [h("canvas"), h("canvas"), h("canvas")];
  let painted = "";
  return (/** @type {Picture & { track: Track }} */ picture) => {
    const { subject, palette, viewport, tolerance, track, blend } = picture;
    if (isDesign) {
      drawMarks(layer, designOf(picture, box.slice(2)).marks, palette, box.slice(2));
      return context.drawImage(layer, ...box);
    }
    const { size, spare } = plotSize(box.slice(2), picture);
    const [left, top] = spare.map((room, k) => box[k] + Math.floor(room / 2));
    const outlook = {
      subject,
      palette,
      tolerance,
      size,
      anchor: [...track.frame.best],
      axes: viewport.axes,
      window: viewport.window,
    };
    const chart = axesOf(outlook);
    const hasGround = subject.drawable && subject.dimension > 1;
    if (painted !== keyOf(outlook)) {
      drawChart(axes, chart);
      if (hasGround) paintNow(ground, outlook, { scale: 1, cell: 3, operations: 4e7 });
    }
    painted = keyOf(outlook);
    const project = projection(outlook, chart);
    drawMarks(
      layer,
      marksOf(picture, placesOf(track.frame, track.previous, blend, project), project, size),
      palette,
      size,
    );
    context.drawImage(axes, left, top, box[2] - spare[0], box[3] - spare[1]);
    for (const image of hasGround ? [ground, layer] : [layer])
      context.drawImage(image, left + MARGINS[3], top + MARGINS[0], size[0], size[1]);
  };
}

/**
 * Lays out a chart's legend in as many lines as it needs.
 * @param {CanvasRenderingContext2D} context @param {import("../../common/chart.js").Curve[]} series @param {number} width
 */
function legendOf(context, series, width) {
  context.font = LEGEND.font;
  let [x, y] = [0, 0];
  const entries = series.flatMap(({ label, colour, dashed, width: thickness }) => {
    if (!label) return [];
    const length = LEGEND.swatch + 4 + context.measureText(label).width;
    if (x > 0 && x + length > width) [x, y] = [0, y + LEGEND.line];
    const entry = { label, colour, dashed, thickness, x, y };
    x += length + LEGEND.gap;
    return entry;
  });
  /** @param {number} left @param {number} top @param {number} ink */
  const draw = (left, top, ink) => {
    for (const { label, colour, dashed, thickness, x, y } of entries) {
      const middle = top + y + LEGEND.line / 2;
      context.save();
      Object.assign(context, { font: LEGEND.font, fillStyle: css(ink), textBaseline: "middle" });
      context.fillText(label, left + x + LEGEND.swatch + 4, middle);
      Object.assign(context, {
        strokeStyle: css(colour),
        lineWidth: thickness ? 2 : 9,
        globalAlpha: thickness ? 1 : 0.3,
      });
      context.setLineDash(dashed ? [4, 4] : []);
      context.stroke(new Path2D(`M${left + x} ${middle}h${LEGEND.swatch}`));
      context.restore();
    }
  };
  return { height: y + LEGEND.line, draw };
}

/**
 * Draws each frame on the canvas in turn, and yields its number.
 * @param {Figure} figure @param {CanvasRenderingContext2D} context @param {number} frames @param {AbortSignal} signal
 */
export async function* film({ shown, experiment, palette, panes, goal }, context, frames, signal) {
  if (!shown || !experiment) throw new Error("there is nothing to record until the problem is mended");
  const { problem, dim, files } = shown.subject.task;
  const [subject, { width, height }, budget] = [
    await Subject.open(problem, dim, files),
    context.canvas,
    experiment.budget ?? 1,
  ];
  /** @type {Track[]} */
  const tracks = [];
  /** @type {unknown} */
  let failure;
  if (subject.program) subject.program.listener = (error) => (failure = error);
  try {
    await finish(() => {
      const started = tracksOf(subject, { ...experiment, budget });
      tracks.push(...(started ?? []));
      return started !== undefined;
    }, signal);
    if (tracks.length === 0) throw new Error("there is no watched run to record");
    await finish(() => tracks.map((track) => track.scout()).every(Boolean), signal);
    const viewport = new Viewport(subject, { ...experiment.view, surface: undefined });
    const chartsLeft = Math.round((tracks.length > 1 ? 0.68 : 0.58) * width);
    const [paneWidth, tall] = [Math.floor((chartsLeft - PADDING) / tracks.length), height - HEADING - PADDING];
    const drawers = tracks.map((_, k) =>
      paneAt(context, [PADDING + k * paneWidth, HEADING, paneWidth - PADDING, tall - CAPTION], panes.showing.design),
    );
    const charts = RUN_CHARTS.slice(0, 2).map(({ title, plan }, k) => {
      const [canvas, chart, room] = [h("canvas"), plan(tracks, palette, goal), width - chartsLeft - PADDING];
      const [legend, top] = [legendOf(context, chart.series, room), HEADING + CAPTION + k * Math.floor(tall / 2)];
      const size = [room, Math.floor(tall / 2) - CAPTION - legend.height];
      drawChart(canvas, { ...chart, size });
      const box = /** @type {Box} */ ([chartsLeft, top + legend.height, ...size]);
      return { canvas, title, legend, top, margins: chart.margins, box };
    });
    /** @param {string} text @param {number} x @param {number} y @param {number} room */
    const write = (text, x, y, room, font = "12px", colour = palette.faint) => {
      Object.assign(context, { font: `${font} Inter, system-ui, sans-serif`, fillStyle: css(colour) });
      context.fillText(text, x, y, room);
    };
    for (let k = 0; k < frames; k++) {
      const due = (budget * k) / (frames - 1);
      const behind = tracks.filter(({ frame }) => frame.state.evaluations < due && !frame.state.done);
      await finish(() => behind.map((track) => track.approach(due, true)).every(Boolean), signal);
      for (const track of behind) track.settle();
      if (viewport.follow)
        viewport.chase(
          tracks.map(({ frame }) => frame),
          0.3,
        );
      context.fillStyle = css(palette.paper);
      context.fillRect(0, 0, width, height);
      write(subject.about.title.slice(0, 70), PADDING, 26, width - 2 * PADDING, "600 17px", palette.ink);
      tracks.forEach((track, run) => {
        const [{ evaluations, objective, violation }, before = 0] = [
          track.frame.state,
          track.previous?.state.evaluations,
        ];
        const blend = track.previous ? Math.min(1, Math.max(0, (due - before) / (evaluations - before))) : 1;
        const tolerance = experiment.tolerance ?? USUAL_TOLERANCE;
        drawers[run]({ subject, palette, viewport, tolerance, track, blend, optima: [], lit: [], isPassing: false });
        const standing = `best ${short(objective, 5)}${violation === 0 ? "" : ", infeasible"}`;
        const spent = tracks.length > 1 ? "" : ` · ${count(evaluations)} evaluations`;
        write(
          `${tracks.length > 1 ? `${"AB"[run]}: ` : ""}${methodName(track.settings)}${spent} · ${standing}`,
          PADDING + run * paneWidth,
          height - PADDING,
          paneWidth - PADDING,
        );
      });
      for (const { canvas, title, legend, top, margins, box } of charts) {
        write(title, box[0], top - 6, box[2], "600 12px", palette.ink);
        legend.draw(box[0], top, palette.faint);
        context.drawImage(canvas, ...box);
        const across = box[2] - margins[1] - margins[3];
        const now = Math.round(box[0] + margins[3] + (across * due) / budget);
        context.fillStyle = `${css(palette.paper)}b0`;
        context.fillRect(
          now,
          box[1] + margins[0],
          box[0] + box[2] - margins[1] - now,
          box[3] - margins[0] - margins[2],
        );
        context.fillStyle = css(palette.ink);
        context.fillRect(now, box[1] + margins[0], 1, box[3] - margins[0] - margins[2]);
      }
      if (failure) throw failure;
      yield k;
    }
  } finally {
    for (const owned of [...tracks, subject]) owned.free();
  }
}
