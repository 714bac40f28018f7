// What the four charts of a run show. In a race, the rival's curves lie over the lead's.

import { axisFor } from "../common/chart.js";
import { percent, short } from "../common/format.js";

/** @import { State } from "../api/types.js" */
/** @import { Band } from "../api/engine-types.js" */
/** @import { Curve, Plan } from "../common/chart.js" */
/** @import { Palette } from "../common/palette.js" */
/** @import { Track } from "./track.js" */
/** @typedef {(state: State) => number | null} Measure */

/** @param {Track} track @param {Measure} measure @param {(value: number) => string} format */
function curve(track, measure, format = (value) => short(value, 2)) {
  const { history } = track;
  const x = history.map(({ evaluations }) => evaluations);
  return {
    x,
    y: history.map((state) => measure(state) ?? NaN),
    width: 1.8,
    value: () => format(measure(track.frame.state) ?? NaN),
  };
}

/**
 * One curve for each track. In a race, colour tells the tracks apart, and a dashed line tells the measures apart.
 * @param {Track[]} tracks @param {Palette} palette @param {Partial<Curve> & { label: string, colour: number }} style
 * @param {Measure} measure @param {(value: number) => string} [format]
 * @returns {Curve[]}
 */
function each(tracks, palette, style, measure, format) {
  const racing = (/** @type {number} */ k) => ({
    label: `${"AB"[k]} ${style.label}`,
    colour: [palette.lead, palette.rival][k],
    dashed: style.right ?? false,
    fill: 0,
    width: style.right ? 1.2 : 1.8,
  });
  return tracks.map((track, k) => ({
    ...curve(track, measure, format),
    ...style,
    ...(tracks.length > 1 && racing(k)),
  }));
}

/** @param {Track} track @param {Palette} palette @returns {Band[]} */
function stages({ history, settings }, palette) {
  const starts = history.filter(({ stage }, k) => stage !== history[k - 1]?.stage);
  const names = [...new Set(starts.map(({ stage }) => stage))];
  return starts.map(({ stage, evaluations }, k) => ({
    from: k === 0 ? 0 : evaluations,
    to: starts[k + 1]?.evaluations ?? Math.min(settings.budget, history[history.length - 1].evaluations),
    colour: palette.faint,
    opacity: [0.03, 0.1, 0.18, 0.26][names.indexOf(stage) % 4],
    label: names.length > 1 ? stage : "",
  }));
}

/** @param {Track[]} tracks @param {Palette} palette @returns {Plan} */
function frame([{ settings }], palette) {
  const x = { from: 0, to: settings.budget, spacing: /** @type {const} */ ("whole") };
  return { margins: [5, 40, 18, 44], ink: palette.faint, grid: true, x, y: { from: 0, to: 1 }, series: [] };
}

/** @typedef {(tracks: Track[], palette: Palette, answer?: number) => Plan} Planner */

/** In a race, feasible shares are averaged over this part of the budget on each side, or their noise would hide the sizes. */
const SMOOTHING = 0.03;

/** A share as a quiet backdrop. @param {Curve} curve @param {number} budget @returns {Curve} */
function smoothed(curve, budget) {
  const meanAround = (/** @type {number} */ centre) => {
    const near = curve.y.filter((_, k) => Math.abs(curve.x[k] - centre) <= SMOOTHING * budget);
    return near.reduce((sum, value) => sum + value) / near.length;
  };
  return { ...curve, y: curve.x.map(meanAround), dashed: false, width: 0, fill: 0.14 };
}

/** @type {Planner} */
function size(tracks, palette) {
  const [lead] = tracks;
  const last = tracks.length === 1 ? lead.parameter("minPopulation") : undefined;
  const plan = {
    label: "linear plan",
    x: [0, lead.settings.budget],
    y: [lead.firstSize, last ?? NaN],
    colour: palette.faint,
    width: 1.2,
    dashed: true,
  };
  const sizes = each(
    tracks,
    palette,
    { label: "size", colour: palette.lead, width: 2.4 },
    (state) => state.size,
    String,
  );
  const rates = each(
    tracks,
    palette,
    { label: "feasible", colour: palette.feasible, fill: 0.16, width: 1, right: true },
    (state) => state.feasibleRate,
    percent,
  );
  return {
    ...frame(tracks, palette),
    margins: [16, 40, 18, 44],
    y: axisFor(
      sizes.flatMap(({ y }) => y),
      { zero: true },
    ),
    right: { from: 0, to: 1.04, spacing: "percent" },
    bands: stages(lead, palette),
    series: [
      ...(tracks.length > 1 ? rates.map((rate) => smoothed(rate, lead.settings.budget)) : rates),
      ...(last === undefined ? [] : [plan]),
      ...sizes,
    ],
  };
}

/** @type {Planner} */
function best(tracks, palette, answer) {
  const objectives = each(
    tracks,
    palette,
    { label: "objective", colour: palette.lead },
    (state) => state.objective,
    (value) => short(value, 6),
  );
  const violations = each(
    tracks,
    palette,
    { label: "violation", colour: palette.rival, right: true },
    (state) => state.violation,
  );
  const relaxed = tracks.length === 1 && tracks[0].history.some(({ epsilon }) => epsilon);
  const levels = relaxed
    ? each(
        tracks,
        palette,
        { label: "ε", colour: palette.faint, width: 1.2, dashed: true, right: true },
        (state) => state.epsilon ?? 0,
      )
    : [];
  const goal = (/** @type {number} */ level) => ({
    // A race's legend has no room for it.
    label: tracks.length > 1 ? "" : "answer",
    x: [0, tracks[0].settings.budget],
    y: [level, level],
    colour: palette.ink,
    width: 1.2,
    dashed: true,
    value: () => short(level, 6),
  });
  // The first guesses are often far off, and would flatten the rest of the curve.
  const settled = objectives.flatMap(({ y }) => y.slice(Math.floor(y.length / 50)));
  return {
    ...frame(tracks, palette),
    y: axisFor([...(new Set(settled).size > 1 ? settled : objectives.flatMap(({ y }) => y)), answer ?? NaN]),
    right: axisFor(
      [...violations, ...levels].flatMap(({ y }) => y),
      { log: true },
    ),
    series: [...objectives, ...violations, ...levels, ...(answer === undefined ? [] : [goal(answer)])],
  };
}

/** @type {Planner} */
function shares(tracks, palette) {
  const [lead] = tracks;
  // Each area runs down to the axis, and the next hides its lower part.
  const series = lead.algorithm.groups.map((label, group) => ({
    ...curve(lead, (state) => state.subpopulations.slice(group).reduce((a, b) => a + b) / state.size),
    label: tracks.length > 1 ? `A ${label}` : label,
    colour: palette.groups[group],
    width: 0,
    fill: 1,
    value: () => String(lead.frame.state.subpopulations[group]),
  }));
  return { ...frame(tracks, palette), y: { from: 0, to: 1, spacing: "percent" }, series };
}

/** @type {Planner} */
function control(tracks, palette) {
  const lead = tracks.slice(0, 1);
  const prefix = tracks.length > 1 ? "A " : "";
  const f = each(lead, palette, { label: `${prefix}F`, colour: palette.lead, width: 1.3 }, (state) => state.f);
  const cr = each(lead, palette, { label: `${prefix}CR`, colour: palette.groups[3], width: 1.3 }, (state) => state.cr);
  const diversity = each(
    tracks,
    palette,
    { label: "diversity", colour: palette.ink, width: 1.4, right: true },
    (state) => state.diversity,
  );
  return {
    ...frame(tracks, palette),
    y: { from: 0, to: Math.max(1, ...f[0].y.filter(Number.isFinite)) },
    right: axisFor(
      diversity.flatMap(({ y }) => y),
      { log: true },
    ),
    series: [...f, ...cr, ...diversity],
  };
}

export const RUN_CHARTS = [
  { name: "size", title: "Population size, by evaluations", plan: size },
  { name: "best", title: "The run's best so far", plan: best },
  { name: "shares", title: "Subpopulations", plan: shares },
  { name: "control", title: "Mean F and CR, and diversity", plan: control },
];
