// Solves on the page's own thread, a little at a time, since a script from another origin cannot start a worker.

import { engine, loadEngine } from "../api/engine.js";
import { inBackground } from "../common/background.js";
import { startSolving } from "../common/solving.js";

/** @type {import("../common/solving.js").Solve} */
export function solveHere(task, report, fail) {
  let [isCancelled, stop] = [false, () => {}];
  const start = () => {
    if (isCancelled) return;
    const solving = startSolving(engine, task, report);
    const leave = inBackground(() => {
      const isDone = solving.step();
      if (isDone) stop();
      return isDone;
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
