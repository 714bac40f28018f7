// The page's side of a worker.

import { loadEngine, loadFailure } from "../api/engine.js";

/** @import { Curves, Row } from "../api/engine-types.js" */
/** @import { Solve, Task } from "../common/solving.js" */
/** @typedef {{ measure: [Row, Curves], overhead: Float64Array }} Measures what each kind of measure gives */

export class Runner {
  #worker = new Worker(new URL(WORKER_FILE, import.meta.url), { type: "module" });
  #ready = loadEngine().then((module) => this.#worker.postMessage(module));
  #task = 0;
  #abandon = () => {};

  /** @param {unknown[]} request @param {(result: any) => void} hear @param {(error: Error) => void} fail */
  #send(request, hear = () => {}, fail = () => {}) {
    const id = ++this.#task;
    this.#worker.onerror = () => fail(new Error("the background worker could not run; reload and try again"));
    this.#worker.onmessage = ({ data }) => {
      if (data.id !== id) return;
      if (data.failure === undefined) hear(data.result);
      else fail(Object.assign(new Error(), data.failure));
    };
    this.#ready.then(
      () => this.#worker.postMessage([id, ...request]),
      (error) => id === this.#task && fail(new Error(loadFailure(error))),
    );
  }

  /** Cancelling leaves the worker warm for the next task. @type {Solve} */
  solve = (task, report, fail) => {
    this.#send(["solve", task], report, fail);
    const id = this.#task;
    return () => {
      if (id === this.#task) this.#send([]);
    };
  };

  /**
   * Gives the measure, or nothing if the runner is stopped first.
   * @template {keyof Measures} Kind
   * @param {Kind} kind @param {Task} task
   * @returns {Promise<Measures[Kind] | undefined>}
   */
  run(kind, task) {
    return new Promise((resolve, reject) => {
      this.#abandon = () => resolve(undefined);
      this.#send([kind, task], resolve, reject);
    });
  }

  stop() {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#abandon();
  }
}
