// A second objective becomes a limit with a slider. Its range is found by solving for each objective alone.

import { applied } from "../common/place.js";
import { solveHere } from "../element/solve-here.js";
import { bestOf } from "../figure/answering.js";

/** @import { Fix, Result } from "../api/types.js" */

/** The engine's fix, with the range that stands in until the true one is known. */
const LIMITED = /let (\S+) = [^]*\nlet \S+ = (1 in \[0, 10\])\n\S+ ([<>])= /;
const GENERATIONS = 60;

/** @param {string} problem @returns {Promise<Result | undefined>} */
function solved(problem) {
  return new Promise((resolve) => {
    const task = { problem, settings: { prove: true }, generations: GENERATIONS };
    solveHere(
      task,
      ({ done, result }) => done && resolve(bestOf(result) === undefined ? undefined : result),
      () => resolve(undefined),
    );
  });
}

/** The fix with its true range, if it is that one. @param {Fix} fix @param {Fix[]} fixes all of its mistake's @param {string} text */
export async function withRange(fix, [, secondAlone], text) {
  const [, name, range, sign] = LIMITED.exec(fix.text) ?? [];
  if (!name || !secondAlone) return fix;
  const unlimited = applied({ ...fix, text: fix.text.replace(range, sign === "<" ? "1e100" : "-1e100") }, text);
  const ends = [
    (await solved(unlimited))?.formulas[name] ?? NaN,
    (await solved(applied(secondAlone, text)))?.objective ?? NaN,
  ];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  if (!(high - low > 1e-9 * Math.abs(high))) return fix;
  // Rounding inwards keeps every place of the slider feasible.
  const unit = 10 ** Math.floor(Math.log10((high - low) / 50));
  const [from, to] = [Math.ceil(low / unit - 1e-6), Math.floor(high / unit + 1e-6)];
  const written = [Math.round((from + to) / 2), from, to].map((steps) => Number((steps * unit).toPrecision(12)) + 0);
  return { ...fix, text: fix.text.replace(range, `${written[0]} in [${written[1]}, ${written[2]}]`) };
}
