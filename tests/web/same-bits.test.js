// One seed gives the same run natively, in Chromium, in a worker and in Firefox.

import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { firefoxPath } from "../../scripts/setup.js";
import { linkTo, native, shows, useBrowser } from "./browser.js";

const site = useBrowser();
const CURVY = `x[1..4] in [0.1, 3]
minimize sum(i = 1..3, sin(7x[i])*exp(-x[i + 1]) + x[i]^1.7) + ln(x[4])*tanh(x[1]) + cos(1e9*x[2])/1e6
x[1]^x[2] + atan2(x[3], x[4]) = 2.5
x[3]^(1/3) + tan(x[4]/3) >= 1.6`;

test("every algorithm gives the same bits natively and in Chromium", async () => {
  const page = await site.playground({ problem: "loose" });
  const algorithms = await page.locator("#solver option").evaluateAll((options) => options.map(({ value }) => value));
  const cases = [
    ...algorithms.map((algorithm) => ({ problem: CURVY, algorithm })),
    ...[CURVY, "integer n >= 0\nmaximize n*sin(x) - x^2/9 - n^1.5/4\nn + x^2 <= 11.5"].map((problem) => ({
      problem,
      prove: true,
    })),
    ...["epsilon", "penalty"].map((handling) => ({ problem: CURVY, algorithm: "apde-ns", handling })),
    ...Array.from({ length: 28 }, (_, k) => ({
      problem: `cec2017/C${k + 1}`,
      dim: 7,
      algorithm: k % 2 ? "apde-ns" : "apde-ns-plus",
    })),
  ].map((options) => ({ ...options, seed: 2 ** 40 + 3, budget: 6000 }));
  const inChromium = await page.evaluate(async (cases) => {
    const { default: init, solve } = await import("./apde.js");
    await init();
    return cases.map((options) => solve(options));
  }, cases);
  assert.ok(algorithms.includes("apde-ns-plus"));
  cases.forEach(({ problem, ...flags }, k) => {
    const args = Object.entries(flags).map(([name, value]) => (value === true ? `--${name}` : `--${name}=${value}`));
    assert.deepEqual(
      inChromium[k],
      JSON.parse(native(["solve", flags.dim ? problem : "-", "--json", ...args], flags.dim ? "" : problem)),
    );
  });
});

const executablePath = firefoxPath(false);

/** It is noisy, and leans on functions that browsers round differently. */
const CURVY_CODE = `export default {
  bounds: [[0.1, 3], [0.1, 3]],
  evaluate: ([x, y]) => ({ f: Math.sin(7e5 * x) * Math.exp(-y) + x ** y + Math.random() / 100, g: [1 - Math.tan(x / 3) - Math.log(y)] }),
};`;
const RECURSIVE = "const f = (n) => [n].map(f);\nexport default { bounds: [[0, 1]], objective: f };";

test(
  "a shared link gives the same result in Firefox",
  { skip: !executablePath && "Firefox is not installed" },
  async () => {
    const read = () => [".tally", ".side", "#answer"].map((selector) => document.querySelector(selector).textContent);
    const firefox = await puppeteer.launch({ browser: "firefox", executablePath });
    try {
      for (const problem of [CURVY, CURVY_CODE]) {
        const link = linkTo({ problem, seed: 9, generation: 60 });
        const chromium = await site.open(link);
        await shows(chromium, "#answer button", "Download");
        const page = await firefox.newPage();
        await page.goto(site.address + link);
        await page.waitForSelector('.ground[data-quality="sharp"]');
        await page.waitForSelector("#answer button");
        await new Promise((resolve) => setTimeout(resolve, 300));
        assert.deepEqual(await page.evaluate(read), await chromium.evaluate(read));
        await page.click('[aria-label="Step"]');
        await page.waitForFunction(() => document.querySelector(".position").textContent.startsWith("61 "));
      }
      const page = await firefox.newPage();
      await page.goto(site.address + linkTo({ problem: RECURSIVE }));
      await page.waitForFunction(() => document.querySelector("#mistake").textContent.includes("nested calls"));
    } finally {
      await firefox.close();
    }
  },
);
