import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";
import { AskTell, Run, solve } from "../../pkg/index.js";

const bounds = [
  [-5, 5],
  [-5, 5],
];
const objective = ([x, y]) => x * x + y * y;
const beyondLine = ([x, y]) => 2 - x - y;

test("a run steps and seeks, and what it gives is safe to keep", () => {
  const run = new Run({ problem: "g24", algorithm: "apde-ns", budget: 4000 });
  const [state, positions] = [run.step(3), run.positions()];
  const copy = [...positions];
  assert.deepEqual(
    [state.generation, state.stage, positions.length, state.best.point.length],
    [3, "explore", 2 * state.size, 2],
  );
  assert.ok(run.step(Infinity).done);
  assert.deepEqual(run.result(), solve({ problem: "g24", algorithm: "apde-ns", budget: 4000 }));
  assert.deepEqual([run.seek(3), [...run.positions()], [...positions]], [state, copy, copy]);
  run.free();
  assert.throws(() => run.step(), /freed/);
});

test("functions, ask and tell, and text make the same search", async () => {
  const settings = { seed: 3, budget: 1500 };
  const direct = solve({ problem: { bounds, objective, inequalities: [beyondLine] }, ...settings });
  assert.ok(Math.abs(direct.objective - 2) < 1e-9);
  const search = new AskTell({ problem: { bounds, inequalities: 1 }, ...settings });
  assert.throws(() => search.tell([]), /ask first/);
  assert.deepEqual(search.ask(), search.ask());
  assert.throws(() => search.tell([{ f: 1, g: [0] }]), /but 1 were told/);
  assert.throws(() => search.tell(search.ask().map(() => ({ f: 1 }))), /length of g must be 1/);
  while (!search.done)
    search.tell(await Promise.all(search.ask().map(async (x) => ({ f: objective(x), g: [beyondLine(x)] }))));
  assert.deepEqual([search.result(), search.ask()], [direct, []]);
  // The default solver checks a formula's points in intervals, so text matches to the bit only under another algorithm.
  const [typed, given] = [
    "x1, x2 in [-5, 5]\nmin x1*x1 + x2*x2\n2 - x1 - x2 <= 0",
    { bounds, objective, inequalities: [beyondLine] },
  ].map((problem) => solve({ problem, ...settings, algorithm: "apde-ns" }).variables);
  assert.deepEqual(typed, given);
});

test("what a callback throws reaches the caller, and the run goes on as if it had not", () => {
  const thrown = { mine: true };
  let act = () => {};
  const run = new Run({ problem: { bounds, objective: (x) => (act(), objective(x)) }, budget: 900 });
  act = () => {
    throw thrown;
  };
  for (let k = 0; k < 20_000; k++)
    assert.throws(
      () => run.step(),
      (error) => error === thrown,
    );
  act = () => run.step();
  assert.throws(() => run.step(), /from inside its own/);
  act = () => {};
  run.step(Infinity);
  assert.deepEqual(run.result(), solve({ problem: { bounds, objective }, budget: 900 }));
});

test("mistakes throw an Error that names the cause", () => {
  assert.throws(() => solve({ problem: "x in [0, 1]\nminimize sqr(x)" }), {
    name: "Error",
    line: 2,
    column: 10,
    message: /sqrt/,
  });
  for (const [options, message] of [
    [undefined, /options must be an object/],
    [{ problem: 5 }, /problem must be text/],
    [{ problem: "g06", sead: 1 }, /no "sead"/],
    [{ problem: "g06", seed: 1.5 }, /seed must be a whole number/],
    [{ problem: "g06", seed: 1e300 }, /seed must be from 0/],
    [{ problem: "g06", parameters: { population: NaN } }, /population must be/],
    [{ problem: "cec2017/C01" }, /needs a dimension/],
    [{ problem: { bounds: [[1, 0]], objective } }, /reversed/],
    [{ problem: { bounds: [1, 2], objective } }, /pairs/],
    [{ problem: { bounds, objective: async () => 1 } }, /not a promise/],
    [{ problem: `x in [0, 1]\nmin ${"(".repeat(5000)}x` }, /200/],
  ]) {
    assert.throws(() => solve(options), message);
  }
  assert.equal(
    solve({ problem: `x in [1, 2]\nmin ${"abs(-(".repeat(60)}x${"))".repeat(60)}`, budget: 500 }).objective,
    1,
  );
});

test("it works in a worker", async () => {
  const code = `import("${new URL("../../pkg/index.js", import.meta.url)}").then(({ solve }) => require("node:worker_threads").parentPort.postMessage(solve({ problem: "g06" })))`;
  const result = await new Promise((resolve, reject) =>
    new Worker(code, { eval: true }).on("message", resolve).on("error", reject),
  );
  assert.deepEqual(result, solve({ problem: "g06" }));
});

test("values from another realm are taken, bounds may be open, and a mistake carries its fixes", () => {
  const search = new AskTell({ problem: { bounds: [[0, Infinity]] }, budget: 3000 });
  while (!search.done)
    search.tell(runInNewContext("points.map(([x]) => ({ f: (x - 250) ** 2 }))", { points: search.ask() }));
  assert.ok(Math.abs(search.result().variables.x1 - 250) < 1e-6);
  assert.throws(() => solve({ problem: "min sqr(x)" }), {
    fixes: ["(x)^2", "sqrt(x)"].map((text) => ({
      label: `Write ${text}`,
      place: { line: 1, column: 5, length: 6 },
      text,
    })),
  });
});
