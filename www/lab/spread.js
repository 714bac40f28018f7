// What the Lab's charts show: each entry's median with the middle half of its runs, and where each run ended.

import { axisFor } from "../common/chart.js";
import { titleOf } from "./titles.js";

/** @import { Row } from "../api/engine-types.js" */
/** @import { Plan } from "../common/chart.js" */
/** @import { Palette } from "../common/palette.js" */
/** @import { Cell } from "./cells.js" */
/** @typedef {"objective" | "violation" | "size"} Measure */

const WISHES = { objective: {}, violation: { log: true }, size: { zero: true } };

/** @param {Palette} palette @param {number} k */
export function styleOf(palette, k) {
  const colours = [...palette.groups, palette.ink, 0xe69f00];
  return { colour: colours[k % colours.length], dashed: k >= colours.length };
}

/** At each mark: the run that is median by violation and then objective, and the range of the middle half. @param {Cell} cell @param {Measure} measure */
function spreadOf({ runs, planned }, measure) {
  const [all, sign] = [[...runs.values()].map(({ curves }) => curves), planned.maximize ? -1 : 1];
  return all[0].size.map((_, k) => {
    all.sort(
      (a, b) =>
        (a.violation[k] ?? Infinity) - (b.violation[k] ?? Infinity) ||
        sign * ((a.objective[k] ?? 0) - (b.objective[k] ?? 0)),
    );
    const [values, quarter] = [all.map((curves) => curves[measure][k] ?? NaN), all.length >> 2];
    const half = values.slice(quarter, all.length - quarter);
    return { median: values[(all.length - 1) >> 1], low: Math.min(...half), high: Math.max(...half) };
  });
}

/** @param {Cell[]} cells @param {Measure} measure @param {Palette} palette @returns {Plan} */
export function curvesPlan(cells, measure, palette) {
  const parts = cells.flatMap((cell, k) => {
    if (cell.runs.size === 0) return [];
    const [spread, style] = [spreadOf(cell, measure), styleOf(palette, k)];
    const x = spread.map((_, mark) => ((mark + 1) * cell.planned.evaluations) / spread.length);
    return {
      band: { ...style, x, y: spread.map(({ high }) => high), floor: spread.map(({ low }) => low), fill: 0.16 },
      line: { ...style, x, y: spread.map(({ median }) => median), width: 1.8, label: titleOf(cell.planned) },
    };
  });
  return {
    margins: [6, 14, 18, 46],
    ink: palette.faint,
    grid: true,
    x: { from: 0, to: cells[0]?.planned.evaluations ?? 1 },
    y: axisFor(
      parts.flatMap(({ band }) => [...band.y, ...band.floor]),
      WISHES[measure],
    ),
    series: [...parts.map(({ band }) => band), ...parts.map(({ line }) => line)],
  };
}

/** A column of dots for each entry. An infeasible run is smaller and grey. @param {Row[][]} groups @param {Palette} palette @returns {Plan} */
export function finalsPlan(groups, palette) {
  const series = groups.flatMap((rows, k) => {
    const dots = (/** @type {boolean} */ feasible) => ({
      x: rows.map((_, run) => k + 1 + 0.5 * ((run + 0.5) / rows.length - 0.5)),
      y: rows.map(({ objective, violation }) => ((violation === 0) === feasible ? (objective ?? NaN) : NaN)),
    });
    const label = rows.length > 0 ? `${k + 1}: ${titleOf(rows[0])}` : "";
    return [
      { ...dots(true), colour: styleOf(palette, k).colour, dots: 3.5, label },
      { ...dots(false), colour: palette.faint, dots: 2 },
    ];
  });
  const x = { from: 0.5, to: groups.length + 0.5, spacing: /** @type {const} */ ("whole") };
  return {
    margins: [6, 14, 18, 46],
    ink: palette.faint,
    grid: true,
    x,
    y: axisFor(series.flatMap(({ y }) => y)),
    series,
  };
}
