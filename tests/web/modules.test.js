// Problems that are code, in Node: the package's side of them, the gallery's, and those that are written from text.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as engine from "../../build/wasm/apde.js";
import { AskTell, solve } from "../../pkg/index.js";
import outbreak from "../../www/gallery/outbreak.js";
import throwing from "../../www/gallery/throw.js";
import tour from "../../www/gallery/tour.js";
import truss from "../../www/gallery/truss.js";
import { drawSheet } from "../../www/code/shapes.js";
import { ROOT, downloaded, fixture, native, press, useBrowser } from "./browser.js";

const site = useBrowser();
engine.initSync({ module: readFileSync(join(ROOT, "build/wasm/apde_bg.wasm")) });

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

test("names and evaluate give the run that separate functions do", () => {
  const bounds = [
    [-5, 5],
    [-5, 5],
  ];
  const [f, g, h] = [([x, y]) => x * x + y * y, ([x]) => 1 - x, ([x, y]) => x - 2 * y];
  const separate = solve({ problem: { bounds, objective: f, inequalities: [g], equalities: [h] }, budget: 900 });
  for (const [counts, extra] of [
    [{}, 1],
    [{ inequalities: 1, equalities: 1 }, 0],
  ]) {
    let calls = 0;
    const evaluate = (x) => (calls++, { f: f(x), g: [g(x)], h: Float64Array.of(h(x)) });
    const { variables } = solve({ problem: { names: ["a", "b"], bounds, evaluate, ...counts }, budget: 900 });
    assert.deepEqual([variables, calls], [{ a: separate.variables.x1, b: separate.variables.x2 }, 900 + extra]);
  }
  const failing = ([x]) => (x < 1 ? NaN : { f: x, g: [2 - x] });
  assert.equal(
    solve({ problem: { bounds: [[-5, 5]], evaluate: failing }, budget: 900 }).objective.toFixed(6),
    "2.000000",
  );
  const search = new AskTell({ problem: { names: ["a"], bounds: [[-5, 5]], inequalities: 1 }, budget: 300 });
  while (!search.done) search.tell(search.ask().map(failing));
  assert.equal(AskTell.resume(search.save()).result().variables.a.toFixed(4), "2.0000");
  for (const [more, wanted] of [
    [{ names: ["a"], objective: f }, /number of names must be 2/],
    [{ names: ["a", "a"], objective: f }, /"a" twice/],
    [{ objective: f, evaluate: f }, /not both/],
    [{ evaluate: f }, /an object with f, g and h, not 0/],
    [{ evaluate: async () => ({ f: 1 }) }, /not a promise/],
    [{ evaluate: () => NaN }, /failed at each of 50 points/],
    [{ objective: f, draw: [] }, /draw must be a function/],
  ])
    assert.throws(() => solve({ problem: { bounds, ...more } }), wanted);
});

test("the command line refuses code and says how to run it, and a pasted program is told of code", () => {
  const refuses = (text, wanted) =>
    assert.throws(
      () => native(["solve", "-"], text),
      ({ stderr }) => wanted.test(stderr),
    );
  refuses("export default {};", /this is JavaScript.*import problem from/);
  for (const program of ["import numpy as np", "f = @(x) x^2;", "f <- function(x) x^2"])
    refuses(program, /write it as JavaScript/);
});

test("the code that is written from a typed problem gives its values, and draws its shapes", async () => {
  const cases = ["modelling", "classics", "meaning", "notation"].flatMap((name) => JSON.parse(fixture(`${name}.json`)));
  const awkward =
    "integer new, Math in [-3, 3]\nx in [-2, 2]\nmin -x^2 + round(new/2) - (-2)^Math + 2^-x - (x - new)\nnew < Math";
  const texts = [
    ...engine.galleryFiles().map(([, text]) => text),
    ...cases.filter((each) => !("error" in each)).map(({ text }) => text),
    awkward,
  ];
  let drawn = 0;
  for (const text of texts) {
    const problem = engine.Problem.open(text);
    const [{ variables, constraints }, window] = [problem.shape(), problem.window()];
    const { default: code } = await import(`data:text/javascript,${encodeURIComponent(engine.javascript(text))}`);
    for (let trial = 0; trial < 20; trial++) {
      const point = variables.map(({ integer, levels }, k) => {
        const value = window[2 * k] + random() * (window[2 * k + 1] - window[2 * k]);
        return levels.length > 0 ? Math.floor(random() * levels.length) : integer ? Math.round(value) : value;
      });
      const wanted = problem.evaluate(Float64Array.from(point, (value, k) => variables[k].levels[value] ?? value));
      const { f, g = [], h = [] } = code.evaluate(point);
      const given = [f, ...constraints.map(({ equality }) => (equality ? h : g).shift())];
      if (wanted.every(Number.isFinite))
        given.forEach((value, k) => assert.ok(Math.abs(value - wanted[k]) <= 1e-9 * (1 + Math.abs(value)), text));
      else assert.ok(!given.every(Number.isFinite), text);
      if (!code.draw || trial > 0) continue;
      const { numbers, texts: words } = drawSheet(code, point);
      const outlines = ({ layers }) =>
        layers
          .flat()
          .map(({ path, text: label }) => path ?? label)
          .sort();
      const own = engine.drawDesign(problem, Float64Array.from(point), new Float64Array(), 400, 300, false);
      assert.deepEqual(outlines(engine.drawSheets(numbers, words, [], [], 400, 300, false)), outlines(own), text);
      drawn++;
    }
  }
  assert.ok(drawn >= 6, `${drawn}`);
});

test("each gallery module is solved by the package, and its watched run ends near its best known value", async () => {
  Math.random = random;
  // benches/code_gallery.py finds these without this project.
  for (const [name, problem, best, share] of [
    ["tour", tour, 320.76558, 1e-6],
    ["truss", truss, 5060.8537, 0.01],
    ["outbreak", outbreak, 17.1588, 1e-3],
    ["throw", throwing, 1.997, 0.1],
  ]) {
    const page = await site.playground({ problem: name, generation: 1e6 });
    await page.locator(".narration", { hasText: "The budget is spent" }).waitFor({ timeout: 100_000 });
    await press(page, "Share");
    for (const { variables, status } of [JSON.parse(await downloaded(page, "Run's best JSON")), solve({ problem })]) {
      // One evaluation of a noisy problem may be lucky, so a point is judged by many.
      const point = Object.values(variables);
      const values = Array.from({ length: 400 }, () => problem.objective?.(point) ?? problem.evaluate(point).f);
      const value = Math.hypot(...values) / Math.sqrt(values.length);
      assert.ok(status === "feasible" && Math.abs(value / best - 1) < share, `${name}: ${value}`);
    }
    await page.close();
  }
});
