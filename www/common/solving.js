// A search for an answer, a generation at a time, with reports on the way. It runs in a worker or on the page.

import { engine } from "../api/engine.js";
import { engineOptions, plainResult, using } from "../api/options.js";

/** @import { Result, Settings } from "../api/types.js" */
/** @import { ProofBox } from "../api/engine-types.js" */
/**
 * @typedef {object} Task
 * @property {string | import("../api/types.js").CodeProblem} problem
 * @property {Settings} settings
 * @property {string} [name]
 * @property {number} [dim]
 * @property {[string, string][]} [files]
 * @property {number} [generations] after which a rough answer will do
 */
/**
 * @typedef {object} Report
 * @property {Result} result
 * @property {number} progress
 * @property {boolean} done
 * @property {ProofBox[] | null} [boxes]
 * @property {Result} [minimum] the second answer, where a text asks for both extremes
 */
/** @typedef {(task: Task, report: (report: Report) => void, fail: (error: unknown) => void) => () => void} Solve gives a way to cancel */

const REPORT_INTERVAL_MS = 80;

/** Takes over the problem. @param {ReturnType<typeof engine.Problem.open>} problem @param {Task} task @param {(report: Report) => void} report */
export function startSolving(problem, { settings, generations = Infinity }, report) {
  const search = using(problem, () => new engine.Search(problem, engineOptions(settings)));
  let [taken, reportAt] = [0, performance.now() + 20];
  return {
    /** Says whether it has finished. */
    step() {
      const progress = search.advance(1);
      const [done, now] = [search.done() || ++taken >= generations, performance.now()];
      if (!done && now < reportAt) return false;
      const result = plainResult(search.solution());
      // A large result is slow to work out, and must not take much of the time.
      reportAt = now + Math.max(REPORT_INTERVAL_MS, 10 * (performance.now() - now));
      report({ result, progress, done, boxes: done && generations === Infinity ? search.proofPicture() : null });
      return done;
    },
    free: () => search.free(),
  };
}
