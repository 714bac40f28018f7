// Runs searches off the main thread. The first message is the compiled engine, and each later one replaces the task.

import { engine } from "../api/engine.js";
import { engineOptions, using } from "../api/options.js";
import { openTask } from "../code/program.js";
import { workOn } from "../common/background.js";
import { startSolving } from "../common/solving.js";

/** @import { Task } from "../common/solving.js" */
/** @import { Measures } from "./workers.js" */

let current = 0;

/** Lets a waiting message in, without the delay of a timer. */
function listen() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** @param {number} id @param {Task} task */
async function solve(id, task) {
  await listen();
  if (id !== current) return;
  const solving = startSolving(await openTask(task), task, (result) => postMessage({ id, result }));
  try {
    while (id === current && !workOn(solving.step)) await listen();
  } finally {
    solving.free();
  }
}

/** @type {{ [Kind in keyof Measures]: (problem: ReturnType<typeof engine.Problem.open>, task: Task) => Measures[Kind] }} */
const MEASURES = {
  measure: (problem, { name = "", settings }) => engine.measure(name, problem, engineOptions(settings)),
  overhead: (problem, { settings }) => engine.overhead(problem, engineOptions(settings)),
};

addEventListener("message", async ({ data }) => {
  if (!Array.isArray(data)) return engine.initSync({ module: data });
  const [id, kind, task] = /** @type {[number, keyof Measures | "solve" | undefined, Task]} */ (data);
  current = id;
  try {
    if (kind === "solve") await solve(id, task);
    else if (kind) {
      const opened = await openTask(task);
      postMessage({ id, result: using(opened, (problem) => MEASURES[kind](problem, task)) });
    }
  } catch (error) {
    const { message, line, column, length } = /** @type {import("../api/types.js").TextError} */ (error);
    postMessage({ id, failure: { message, line, column, length } });
  }
});
