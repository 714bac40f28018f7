// What a landscape shows, apart from where: the page and a film of the run both draw this.

import { curveOf } from "./curve.js";
import { spreadLabels } from "./labels.js";
import { bestMark, optimumMarks, populationMarks, sketchMarks, traceMarks, trailMarks } from "./marks.js";

/** @import { Chart } from "../api/engine-types.js" */
/** @import { Outlook } from "./ground.js" */
/** @import { Picture } from "./landscape.js" */
/** @import { Mark, Project } from "./marks.js" */

export const MARGINS = [6, 6, 34, 46];

/**
 * The size of the plot in a box, less the margins. Where both axes have one range it is square, so that a circle is round.
 * @param {number[]} box its width and height @param {import("./landscape.js").Picture} picture
 */
export function plotSize([width, height], { subject, viewport: { whole, surface } }) {
  const room = [width - MARGINS[1] - MARGINS[3], height - MARGINS[0] - MARGINS[2]];
  const hasEqualRanges = Math.abs((whole[1] - whole[0]) / (whole[3] - whole[2]) - 1) < 1e-9;
  const size = subject.dimension > 1 && !surface && hasEqualRanges ? room.map(() => Math.min(...room)) : room;
  return { size, spare: room.map((side, k) => side - size[k]) };
}

/** @param {Outlook} outlook @returns {Chart} */
export function axesOf(outlook) {
  const { subject, palette, axes, window } = outlook;
  const size = [outlook.size[0] + MARGINS[1] + MARGINS[3], outlook.size[1] + MARGINS[0] + MARGINS[2]];
  const [x, y] = axes.map((axis, k) => {
    const { name, integer } = subject.shape.variables[axis];
    return {
      from: window[2 * k],
      to: window[2 * k + 1],
      label: name.slice(0, 30),
      spacing: integer ? /** @type {const} */ ("whole") : /** @type {const} */ ("linear"),
    };
  });
  const curve = subject.dimension === 1 && subject.drawable ? curveOf(outlook) : {};
  /** @type {Chart} */
  const chart = { size, margins: MARGINS, ink: palette.faint, x, y, ...curve };
  if (subject.dimension === 1) chart.y.label = "objective";
  return chart;
}

/** @param {Outlook} outlook @param {Pick<Chart, "x" | "y">} chart @returns {Project} */
export function projection({ subject, axes, size: [width, height], tolerance }, { x, y }) {
  return (point, objective) => {
    const up = subject.dimension > 1 ? point[axes[1]] : (objective ?? subject.probe(point, tolerance).objective);
    const fromTop = (y.to - up) / (y.to - y.from);
    // With one variable, a point that is undefined or off the scale sits on the frame.
    const down = subject.dimension > 1 ? fromTop : Math.max(0, Math.min(1, fromTop || 0));
    return [(width * (point[axes[0]] - x.from)) / (x.to - x.from), height * down];
  };
}

/** @param {Picture} picture @param {number[][]} places @param {Project} project @param {number[]} size @returns {Mark[]} */
export function marksOf(
  { subject, palette, viewport, track, inspected, optima: found, known = subject.about.optima },
  places,
  project,
  size,
) {
  const optima = optimumMarks(
    [...known, ...found].map((point) => project(point)),
    palette,
  );
  if (!track) return optima;
  const { frame } = track;
  /** @param {number[]} pair of the two variables in view */
  const placeOf = (pair) => project(Object.assign([], { [viewport.axes[0]]: pair[0], [viewport.axes[1]]: pair[1] }));
  const isPlain = subject.dimension > 1 && !inspected;
  const sketch = isPlain ? track.sketch(viewport.axes).map((line) => line.map(placeOf)) : [];
  const trail = isPlain && sketch.length === 0 ? track.trail(viewport.axes).map(placeOf) : [];
  const parent =
    inspected &&
    frame.positions.subarray(inspected.index * subject.dimension, (inspected.index + 1) * subject.dimension);
  return [
    ...optima,
    ...trailMarks(trail, palette),
    ...sketchMarks(sketch, palette),
    ...populationMarks(frame, places, palette, inspected ? 0.4 : 1),
    ...(frame.state.objective === null ? [] : [bestMark(project(frame.best, frame.state.objective), palette)]),
    ...(parent
      ? spreadLabels(
          inspected.traces.flatMap((trace) => traceMarks(trace, parent, project, palette)),
          size,
        )
      : []),
  ];
}
