import assert from "node:assert/strict";
import { test } from "node:test";
import { AskTell } from "../../pkg/index.js";
import { fixture } from "./browser.js";

const COSTLY = {
  problem: {
    bounds: [
      [-5, 5],
      [-5, 5],
      [-Infinity, Infinity],
    ],
    inequalities: 1,
  },
  budget: 400,
  seed: 4,
};
const simulate = ([x, y, z]) => ({
  f: x > 4 ? NaN : (x - 1) ** 2 + (y - x) ** 2 + z * z,
  g: [y < -4 ? Infinity : 3 - x - y],
});

test("a search that is saved and resumed at every turn has the bits of an unbroken one", () => {
  const bounded = {
    ...COSTLY.problem,
    bounds: [
      [-5, 5],
      [-5, 5],
      [-0, 3],
    ],
  };
  for (const options of [
    COSTLY,
    { ...COSTLY, problem: bounded, budget: 90, start: [1, 1, 1] },
    { ...COSTLY, algorithm: "apde-ns" },
  ]) {
    const unbroken = new AskTell(options);
    let broken = AskTell.resume(new AskTell(options).save());
    while (!unbroken.done) {
      const values = unbroken.ask().map(simulate);
      broken = AskTell.resume(broken.save());
      assert.deepEqual(broken.ask(), unbroken.ask());
      assert.deepEqual(broken.tell(values), unbroken.tell(values));
    }
    assert.deepEqual(AskTell.resume(broken.save()).result(), unbroken.result());
  }
});

const PLANE = {
  bounds: [
    [-5, 5],
    [-5, 5],
  ],
  inequalities: 1,
};
/** The least is 2, at (1, 1). */
const bowl = (x) => ({ x, f: x[0] ** 2 + x[1] ** 2, g: [2 - x[0] - x[1]] });

/** Tells everything in order, and gives the size of each round. */
function finish(search, evaluate = bowl) {
  const rounds = [];
  while (!search.done) {
    const points = search.ask();
    rounds.push(points.length);
    search.tell(points.map(evaluate));
  }
  return rounds;
}

function shuffled(items, seed) {
  const keyed = items.map((item, k) => [Math.sin(seed * 91 + k * 37), item]);
  return keyed.sort(([a], [b]) => a - b).map(([, item]) => item);
}

test("every ask gives a point to each worker, and no two the same, until the budget has fewer left", () => {
  for (const algorithm of ["apde-ns-plus", "apde-ns", "de", "cma-es", "sqp", "pso", "jso"])
    for (const [workers, budget] of [
      [8, 203],
      [3, 4501],
      [64, 200],
      [1, 40],
    ]) {
      const search = new AskTell({ problem: PLANE, algorithm, workers, budget });
      assert.equal(new Set(search.ask().map(String)).size, workers);
      const rounds = finish(search);
      const wanted = [...Array(Math.floor(budget / workers)).fill(workers), budget % workers].filter(Boolean);
      assert.deepEqual([rounds, search.result().evaluations], [wanted, budget], `${algorithm} ${workers}`);
    }
  for (const workers of [0, 1.5, "4", 1001])
    assert.throws(() => new AskTell({ problem: PLANE, workers }), /workers must/);
});

test("eight workers need far fewer rounds than one", () => {
  const errors = (workers) =>
    [1, 2, 3, 4, 5].map((seed) => {
      const problem = { bounds: Array(6).fill([-5, 5]), inequalities: 1 };
      const search = new AskTell({ problem, workers, budget: 20 * workers, seed });
      const squares = (x, centre) => x.reduce((sum, each) => sum + (each - centre) ** 2, 0);
      finish(search, (x) => ({ f: squares(x, 2), g: [squares(x, 0) - 1] }));
      const { objective, violation } = search.result();
      return Math.abs(objective - (Math.sqrt(24) - 1) ** 2) + violation;
    });
  assert.ok(errors(8).every((error) => error < 1e-6) && errors(1).every((error) => error > 1e-3));
});

test("results that come shuffled, a few at a time, with a save after each, end as an unbroken search does", () => {
  const rounded = (x) => ({ x, f: Number(simulate(x).f.toPrecision(3)), g: simulate(x).g });
  const problem = {
    bounds: [
      [-5, 5],
      [-5, 5],
      [0, 3],
    ],
    integers: [2],
    inequalities: 1,
  };
  for (const algorithm of ["apde-ns-plus", "apde-ns"]) {
    const options = { problem, algorithm, workers: 8, budget: 150 };
    const unbroken = new AskTell(options);
    finish(unbroken, rounded);
    let search = new AskTell(options);
    for (let round = 0; !search.done; round++) {
      const results = shuffled(search.ask().map(rounded), round);
      while (results.length > 0) {
        const { evaluations } = search.tell(results.splice(0, 3));
        search = AskTell.resume(search.save());
        assert.equal(search.result().evaluations, evaluations);
        if (results.length > 0) assert.deepEqual(search.ask().sort(), results.map(({ x }) => x).sort());
      }
    }
    assert.deepEqual([search.result(), search.save()], [unbroken.result(), unbroken.save()]);
  }
});

test("earlier work stands in for the first population, costs nothing, and is saved", () => {
  const earlier = Array.from({ length: 30 }, (_, k) => bowl([4 * Math.sin(k), 4 * Math.cos(3 * k)]));
  const best = Math.min(...earlier.filter(({ g }) => g[0] <= 0).map(({ f }) => f));
  let search = new AskTell({ problem: PLANE, budget: 6 });
  search.tell(earlier.slice(0, 10));
  search = AskTell.resume(search.save());
  search.tell(earlier.slice(10));
  assert.deepEqual([search.result().objective, search.result().evaluations], [best, 0]);
  assert.equal(finish(search).length, 6);
  assert.ok(Math.abs(search.result().objective - 2) < 1e-6);
  assert.deepEqual(AskTell.resume(search.save()).result(), search.result());
});

test("a result that is unasked or late is kept at once, and leads the search", () => {
  const well = (x) => ({ x, f: Math.min(bowl(x).f, 1e4 * ((x[0] - 4) ** 2 + (x[1] + 1) ** 2) - 7), g: bowl(x).g });
  for (const [algorithm, budget] of [
    ["apde-ns-plus", 60],
    ["de", 4000],
  ]) {
    const search = new AskTell({ problem: PLANE, algorithm, budget, workers: 4 });
    for (let round = 0; round < 5; round++) search.tell(search.ask().map(well));
    const asked = search.ask();
    search.tell([well([4.01, -1.01])]);
    assert.deepEqual([search.ask(), search.result().objective.toFixed(6)], [asked, "-5.000000"]);
    search.tell(asked.map((x) => ({ ...well(x), x: undefined })));
    finish(search, well);
    assert.ok(search.result().objective < -6.9, algorithm);
    search.tell([{ x: [3, 3], f: -8, g: [-1] }]);
    assert.deepEqual(AskTell.resume(search.save()).result().variables, { x1: 3, x2: 3 });
  }
});

test("results that could be misread are refused whole, and NaN alone marks a failure", () => {
  const search = new AskTell({ problem: { ...PLANE, names: ["a", "n"], integers: [1] }, workers: 3, budget: 30 });
  const [one, two, three] = search.ask().map(bowl);
  const saved = search.save();
  for (const [results, message] of [
    [[two, one, NaN], /not in the order asked/],
    [[one, NaN], /3 points were asked for, but 2/],
    [[one, bowl([6, 0])], /a in x must be a number from -5 to 5, not 6/],
    [[one, bowl([0, 0.5])], /n in x must be a whole number/],
    [[one, { ...two, x: [1] }], /length of x must be 2/],
    [[one, { ...two, x: "1,1" }], /x must be an array/],
  ])
    assert.throws(() => search.tell(results), message);
  assert.equal(search.save(), saved);
  const rounded = bowl([Number(one.x[0].toFixed(4)), one.x[1]]);
  search.tell([rounded]);
  assert.throws(() => search.tell([rounded]), /exactly as ask gave it/);
  assert.equal(search.tell([one, NaN, { x: three.x, f: NaN }]).evaluations, 3);
});

test("a finished search takes more budget, and evaluates no first population again", () => {
  const valley = (x) => ({ x, f: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, g: [-1] });
  for (const [algorithm, budgets] of [
    ["apde-ns-plus", [25, 450]],
    ["apde-ns", [400, 9000]],
    ["cma-es", [100, 3000]],
  ]) {
    const first = new AskTell({ problem: PLANE, algorithm, budget: budgets[0] });
    finish(first, valley);
    assert.throws(() => AskTell.resume(first.save(), { budget: 20 }), /at least the \d+ evaluations already made/);
    let search = AskTell.resume(first.save(), { budget: budgets[1] });
    assert.deepEqual([search.done, search.result().objective], [false, first.result().objective]);
    search.tell(search.ask().map(valley));
    const made = search.result().evaluations;
    search = AskTell.resume(search.save());
    assert.equal(
      finish(search, valley).reduce((sum, count) => sum + count),
      budgets[1] - made,
    );
    const { objective, warnings } = search.result();
    assert.ok(
      objective < 1e-4 && first.result().objective > 1e-3 && warnings.length === 0,
      `${algorithm} ${objective}`,
    );
  }
});

test("another solver learns from all the points of a search saved in format 2", () => {
  const text = fixture("saved-search-2.json");
  assert.deepEqual(AskTell.resume(text).result().warnings, []);
  // No solver would ask for these points under another seed.
  const saved = JSON.parse(text);
  const options = { problem: PLANE, seed: 77, budget: 36 };
  const search = AskTell.resume(JSON.stringify({ ...saved, options }));
  assert.throws(() => search.tell([bowl([0, 0])].map(({ f, g }) => ({ f, g }))), /call ask first/);
  assert.equal(finish(search).length, 6);
  const { objective, evaluations, warnings } = AskTell.resume(search.save()).result();
  assert.deepEqual([objective.toFixed(6), evaluations], ["2.000000", 36]);
  assert.match(warnings[0], /learnt from all 32 saved points/);
  for (const damage of [{ points: [1, 2, 3] }, { values: [] }, { earlier: -1 }, { warnings: [1] }, { earlier: 99 }])
    assert.throws(() => AskTell.resume(JSON.stringify({ ...saved, ...damage })), /damaged/);
});

test("a search saved in format 1 resumes, and from its best point if the solver has changed", () => {
  const text = fixture("saved-search-1.json");
  const same = AskTell.resume(text);
  assert.deepEqual([same.result().evaluations, same.result().warnings.filter((line) => /saved/.test(line))], [12, []]);
  assert.equal(JSON.parse(AskTell.resume(text, { budget: 90 }).save()).points.length, 12);

  for (const { objective, variables, evaluations, saved } of JSON.parse(fixture("saved-default-searches-1.json"))) {
    const search = AskTell.resume(AskTell.resume(JSON.stringify(saved)).save());
    const result = search.result();
    assert.deepEqual(
      [result.status, result.evaluations, search.done],
      ["feasible", evaluations, evaluations === saved.options.budget],
    );
    assert.ok(Math.abs(result.objective - objective) < 1e-10 && Math.abs(result.variables.x1 - variables.x1) < 1e-8);
    assert.match(result.warnings[0], new RegExp(`began at that, after ${evaluations} evaluations`));
    assert.equal(AskTell.resume(JSON.stringify(saved), { budget: 200 }).done, false);
  }
  assert.throws(() => AskTell.resume(text.slice(0, 50)), /cut short/);
  assert.throws(() => AskTell.resume("null"), /not a saved search/);
  assert.throws(() => AskTell.resume('{"format":3}'), /newer apde/);
});

test("a search with too many points to save is saved by its values, and still resumes", () => {
  const problem = { bounds: Array(100).fill([-1, 1]) };
  const search = new AskTell({ problem, algorithm: "de", parameters: { population: 1000 }, budget: 52_000 });
  for (let round = 0; round < 51; round++) search.tell(search.ask().map((x) => ({ f: x[0] })));
  const text = search.save();
  assert.ok(text.length < 2e6);
  assert.deepEqual(AskTell.resume(text).ask(), search.ask());
});
