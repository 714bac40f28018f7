// Solves on the page's own thread, a little at a time, since a script from another origin cannot start a worker.

import { loadEngine } from "../api/engine.js";
import { openTask } from "../code/program.js";
import { inBackground } from "../common/background.js";
import { startSolving } from "../common/solving.js";

/** @type {import("../common/solving.js").Solve} */
export function solveHere(task, report, fail) {
  let [isCancelled, stop] = [false, () => {}];
  const start = async () => {
    const problem = await openTask(task);
    if (isCancelled) return problem.free();
    const solving = startSolving(problem, task, report);
    const leave = inBackground(() => {
      try {
        if (!solving.step()) return false;
      } catch (error) {
        fail(error);
      }
      stop();
      return true;
    });
    stop = () => {
      stop = () => {};
      leave();
      solving.free();
    };
  };
  // The timer lets the picture go first.
  setTimeout(() => loadEngine().then(start).catch(fail));
  return () => {
    isCancelled = true;
    stop();
  };
}
