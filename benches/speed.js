// `npm run bench [-- PART..]`: measures the engine, its peers and the pages in one run. Leave the machine idle.

import { availableParallelism } from "node:os";
import { join } from "node:path";
import { serve } from "../scripts/serve.js";
import { chromiumPath } from "../scripts/setup.js";
import { ROOT, fail, output, run } from "../scripts/shell.js";
import { buildWasm } from "../scripts/wasm.js";
import * as feel from "./page.js";
import { besideScip, installPeers, measureSolve } from "./peers.js";

const median = (values) => feel.quantile(values, 0.5);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const figure = (value) => Number(value.toPrecision(3));

function report(measure, value, unit, range) {
  console.log(`| ${measure} | ${figure(value)}${unit}${range ? ` (${range.map(figure).join(" to ")})` : ""} |`);
}

/** The median of ratios taken round by round, with their middle half. */
function reportRatio(measure, above, below) {
  const ratios = above.map((value, k) => value / below[k]);
  report(
    measure,
    median(ratios),
    "×",
    [0.25, 0.75].map((share) => feel.quantile(ratios, share)),
  );
}

/** Mean microseconds an evaluation, over the runs of one `apde bench`. */
function native(flags) {
  const rows = output([join(ROOT, "target/release/apde"), "bench", "--csv", ...flags.split(" ")])
    .split("\n")
    .slice(1);
  return mean(rows.map((row) => row.split(",")).map((cells) => (1e6 * cells[7]) / cells[6]));
}

/** The same for one run in Chromium, on the wasm in a folder under build/. */
function inChromium(page, problem, dim, options, folder = "wasm") {
  const time = async ([problem, dim, options, folder]) => {
    const engine = await import(`/build/${folder}/apde.js`);
    await engine.default({ module_or_path: `/build/${folder}/apde_bg.wasm` });
    const began = performance.now();
    const search = new engine.Search(engine.Problem.open(problem, dim), { numbers: [], choices: [], ...options });
    search.advance(Infinity);
    return (1000 * (performance.now() - began)) / search.state().evaluations;
  };
  return page.evaluate(time, [problem, dim, options, folder]);
}

/** Takes the measures in turn, round after round, so that a slow spell falls on all alike. Gives each one's samples. */
async function inTurn(rounds, measures) {
  const samples = Object.fromEntries(Object.keys(measures).map((name) => [name, []]));
  for (let round = 1; round <= rounds; round++) {
    for (const [name, measure] of Object.entries(measures)) samples[name].push(await measure(round));
  }
  return samples;
}

const convex = (n) =>
  `let n = ${n}\nx[1..n] in [-5, 5]\nminimize sum(i = 1..n, (x[i] - i/n)^2)\nsum(i = 1..n, x[i]) <= 1`;

const PARTS = {
  async answers(open) {
    const solve = (n, flags) => () => measureSolve(convex(n), flags);
    const runs = await inTurn(3, {
      plain: solve(300, []),
      proved: solve(300, ["--prove"]),
      large: solve(1000, ["--prove"]),
    });
    const [plain, proved, large] = Object.values(runs).map((each) => each.map(({ seconds }) => seconds));
    report("a convex problem of 300 variables", median(plain), " s");
    report("the same with `--prove`", median(proved), " s");
    report("at 1,000 variables with `--prove`", median(large), " s");
    report("its memory", runs.large[0].megabytes, " MB");
    report("a pasted 2-D problem, to its answer on the page", await feel.pasteToAnswer(await open("")), " ms");
    for (const [title, verdict, time] of await feel.galleryProofs(await open("")))
      report(`${title}: ${verdict}`, time, " ms");
  },

  async scip() {
    if (!process.env.MODELS) return console.log("| beside SCIP | not measured without MODELS |");
    const { ours, theirs } = besideScip(process.env.MODELS);
    report(`the ${ours.length} models that both prove: our median`, 1000 * median(ours), " ms");
    report("SCIP's median", 1000 * median(theirs), " ms");
    reportRatio("our time over SCIP's, model by model", ours, theirs);
  },

  async pygmo(open) {
    const [{ pygmo }, page] = [await installPeers(), await open("blank")];
    const times = await inTurn(31, {
      pygmo,
      native: (seed) => native(`--algorithm apde-ns --problems g07 --seed ${seed} --runs 1`),
      chromium: (seed) => inChromium(page, "g07", 10, { algorithm: "apde-ns", seed }),
    });
    reportRatio("g07, native, over pygmo's rate", times.pygmo, times.native);
    reportRatio("g07, Chromium, over pygmo's rate", times.pygmo, times.chromium);
  },

  async engine(open) {
    const peers = await installPeers();
    const page = await open("blank");
    const ours = (algorithm, problemOf, dim, seedOf) => ({
      [`${algorithm}, native`]: (k) =>
        native(`--algorithm ${algorithm} --problems ${problemOf(k)} --dim ${dim} --seed ${seedOf(k)} --runs 1`),
      [`${algorithm}, Chromium`]: (k) => inChromium(page, problemOf(k), dim, { algorithm, seed: seedOf(k) }),
    });
    const measures = (problemOf, dim, seedOf) => ({
      ...ours("apde-ns", problemOf, dim, seedOf),
      ...ours("apde-ns-plus", problemOf, dim, seedOf),
      "apde-ns, Chromium without SIMD": (k) =>
        inChromium(page, problemOf(k), dim, { algorithm: "apde-ns", seed: seedOf(k) }, "scalar"),
    });
    const summarise = (label, samples, average) =>
      Object.fromEntries(
        Object.entries(samples).map(
          ([name, times]) => (report(`${label}: ${name}`, average(times), " µs"), [name, average(times)]),
        ),
      );
    const g07 = summarise(
      "g07",
      await inTurn(5, {
        ...peers,
        ...measures(
          () => "g07",
          10,
          (k) => k,
        ),
      }),
      median,
    );
    const suite = summarise(
      "CEC 2017",
      await inTurn(
        28,
        measures(
          (k) => `cec2017/C${k}`,
          30,
          () => 1,
        ),
      ),
      mean,
    );
    report("g07, Chromium, over nlopt-js's rate", g07["nlopt-js"] / g07["apde-ns, Chromium"], "×");
    report("CEC 2017, native, over pygmo's time on g07", suite["apde-ns, native"] / g07.pygmo, "×");
    report("CEC 2017, Chromium, over our native time", suite["apde-ns, Chromium"] / suite["apde-ns, native"], "×");
  },

  async growth() {
    const flags = {
      "D = 10": "--dim 10",
      "D = 100": "--dim 100",
      "D = 10, ten times the population": "--dim 10 --set population=2400",
    };
    for (const [name, flag] of Object.entries(flags))
      report(
        `CEC 2017, 200,000 evaluations, native, ${name}`,
        native(`${flag} --budget 200000 --runs 1 --jobs 1`),
        " µs",
      );
    const overheads = output([join(ROOT, "target/release/apde"), "bench", "--preset=table-1", "--format=csv"])
      .replaceAll('"', "")
      .split("\n")
      .slice(1);
    for (const [, dim, , , ratio, published] of overheads.map((line) => line.split(",")))
      report(`(T2 − T1)/T1 at D = ${dim}; the paper has ${published}`, Number(ratio), "");
  },

  async cores(open) {
    if (availableParallelism() < 2) return console.log("| two cores | not measured on one core |");
    const jobs = (count) => () => {
      const began = performance.now();
      native(`--preset quick --runs 6 --jobs ${count}`);
      return performance.now() - began;
    };
    const lab = (workers) => async () => feel.labTime(await open("lab.html"), workers);
    const times = await inTurn(3, { one: jobs(1), two: jobs(2), labOne: lab(1), labTwo: lab(2) });
    report("`bench --jobs 2` over one", median(times.one) / median(times.two), "×");
    report("Lab with two workers over one", median(times.labOne) / median(times.labTwo), "×");
  },

  async page(open) {
    const [scripts, painted] = await feel.stepAndRedraw(await open(""));
    report("a step and redraw, 95th percentile: scripts", scripts, " ms");
    report("the same with layout and paint", painted, " ms");
    const [first, sharp] = await feel.editToLandscape(await open(""));
    report("an edit to the first new landscape", first, " ms");
    report("an edit to the sharp one", sharp, " ms");
    report("dragging a slider", await feel.sliderRate(await open("")), " frames a second");
    for (const [title, rate] of await feel.designRates(await open(""))) report(title, rate, " frames a second");
    report("longest task during Solve", await feel.longestDuringSolve(await open("")), " ms");
    report("longest task during a Lab run", await feel.longestDuringLab(await open("lab.html")), " ms");
    report("before the first picture, gzipped", (await feel.firstView(await open(), `${address}dist/`)) / 1000, " kB");
  },

  async memory(open) {
    const page = await open("blank");
    const [scrubbed, reset] = await page.evaluate(async () => {
      const engine = await import("/build/wasm/apde.js");
      const { memory } = await engine.default({ module_or_path: "/build/wasm/apde_bg.wasm" });
      const start = () =>
        new engine.Run(engine.Problem.open("cec2017/C21", 100), { algorithm: "apde-ns", numbers: [], choices: [] });
      let run = start();
      while (!run.scout());
      const last = run.history(1).at(-1).generation;
      for (let k = 1; k <= 20; k++) run.approach(Math.floor(last * ((0.618 * k) % 1)), false, Infinity);
      const sizes = [memory.buffer.byteLength];
      for (let k = 0; k < 1000; k++) {
        for (const generation of [1, 0]) run.approach(generation, false, Infinity);
        if (k % 2) run = (run.free(), start());
      }
      return [...sizes, memory.buffer.byteLength].map((bytes) => bytes / 1e6);
    });
    report("wasm memory at D = 100, after 2,000,000 evaluations and 20 scrubs", scrubbed, " MB");
    report("its growth over 1,000 resets", reset - scrubbed, " MB");
  },
};

const parts = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!parts.every((part) => Object.hasOwn(PARTS, part))) fail(`The parts are ${Object.keys(PARTS).join(", ")}.`);
run([process.execPath, "scripts/build.js"]);
run(["cargo", "build", "--release", "--locked", "--target-dir=target"]);
if (parts.includes("engine")) await buildWasm({ folder: join(ROOT, "build/scalar"), simd: false });

const { chromium } = await import("playwright-core");
const [browser, { server, address }] = [
  await chromium.launch({ executablePath: await chromiumPath() }),
  await serve(ROOT, 0),
];
/** One page at a time. A path that the site lacks gives a blank page of its origin. */
async function open(path) {
  await Promise.all(browser.contexts().map((context) => context.close()));
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block" });
  if (path !== undefined) await page.goto(`${address}dist/${path}`);
  if (path === "") await page.locator("#code").waitFor();
  return page;
}
console.log("| measure | result |\n| --- | --- |");
for (const part of parts) await PARTS[part](open);
await browser.close();
server.close();
