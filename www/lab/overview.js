// The share of targets reached against evaluations, over all the problems: the empirical distribution of run times that
// COCO draws (N. Hansen and others, 2021).

import { styleOf } from "./spread.js";
import { titleOf } from "./titles.js";

/** @import { Cell } from "./cells.js" */

/** How far a target lies from the best feasible objective that any run has found. The first is any feasible point. */
const TARGETS = [Infinity, 1e2, 1e1, 1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6];

/** Each run's objective at each mark, as one to minimise, or infinity while it is infeasible. @param {Cell} cell */
function progressOf({ runs, planned }) {
  const feasible = (/** @type {number | null} */ objective, /** @type {number | null} */ violation) =>
    violation === 0 && objective !== null ? (planned.maximize ? -objective : objective) : Infinity;
  return [...runs.values()].map(({ curves }) =>
    curves.objective.map((objective, k) => feasible(objective, curves.violation[k])),
  );
}

/** @param {Cell[]} cells @param {import("../common/palette.js").Palette} palette @returns {import("../common/chart.js").Plan} */
export function overviewPlan(cells, palette) {
  const all = cells.map((cell) => ({
    label: titleOf(cell.planned),
    place: `${cell.planned.problem} ${cell.planned.dim}`,
    runs: progressOf(cell),
  }));
  /** @type {Map<string, number>} */
  const bests = new Map();
  for (const { place, runs } of all)
    for (const run of runs) bests.set(place, Math.min(bests.get(place) ?? Infinity, run[run.length - 1]));
  const budgets = new Set(cells.map(({ planned }) => planned.evaluations));
  const [end] = budgets.size === 1 ? budgets : [1];
  const series = [...new Set(all.map(({ label }) => label))].flatMap((label, k) => {
    const own = all.filter(
      (cell) => cell.label === label && cell.runs.length > 0 && Number.isFinite(bests.get(cell.place)),
    );
    if (own.length === 0) return [];
    const shareAt = (/** @type {number} */ mark) => {
      const shares = own.map(({ place, runs }) => {
        const reached = runs.flatMap((run) => TARGETS.filter((target) => run[mark] - (bests.get(place) ?? 0) < target));
        return reached.length / runs.length / TARGETS.length;
      });
      return shares.reduce((sum, share) => sum + share) / shares.length;
    };
    const [marks] = own[0].runs;
    return {
      ...styleOf(palette, k),
      label,
      width: 2,
      x: marks.map((_, mark) => (end * (mark + 1)) / marks.length),
      y: marks.map((_, mark) => shareAt(mark)),
    };
  });
  const x = {
    from: 0,
    to: end,
    ...(end === 1
      ? { spacing: /** @type {const} */ ("percent"), label: "share of each run's evaluations" }
      : { label: "evaluations" }),
  };
  return {
    margins: [6, 14, 32, 46],
    ink: palette.faint,
    grid: true,
    x,
    y: { from: 0, to: 1.02, spacing: "percent" },
    series,
  };
}
