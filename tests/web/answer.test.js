// The answer, its proof and its sliders, on the page and in the element.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import { isCells } from "../../www/playground/table/rows.js";
import {
  downloaded,
  editor,
  eventually,
  picture,
  pixelsOf,
  press,
  problemText,
  shows,
  type,
  useBrowser,
} from "./browser.js";

const site = useBrowser();
const HOMEWORK = "Maximize Z = 3x + 5y\nsubject to\nx + 2y <= 40\n3x + y <= 45\nx, y >= 0";
const [INK, ACTIVE, ORANGE, BLUE] = [
  [28, 35, 48],
  [168, 35, 107],
  [213, 94, 0],
  [0, 114, 178],
];
const embed = (markup) =>
  site.foreign(`<script type="module" src="${site.address}apde-playground.js"></script>${markup}`);

test("a pasted problem is answered unasked, with its prices, and is told apart from the run", async () => {
  const page = await site.playground({ problem: HOMEWORK });
  await shows(page, "#answer", "Proved optimal");
  assert.match(
    await page.locator("#answer").innerText(),
    /objective\s+105\s+x\s+10\s+y\s+15\s[^]*<= 40\s+One more unit on the right is worth 2\.4\s+active[^]*x >= 0\s+met, 10 to spare/,
  );
  await shows(page, ".key", "window chosen");
  await shows(page, ".goal", /^The answer is 105, [\d.]+ away/);
  await shows(page, '[data-panel="best"] li', "answer105");
  for (const [text, verdict] of [
    ["x in [0, 1]\nminimize x\nx >= 3", /Proved impossible.*x >= 3broken by 2/],
    ["maximize x + y\nx - y <= 1", /No optimum: it is unbounded/],
  ]) {
    await type(page, text);
    await shows(page, "#answer", verdict);
    assert.equal(await page.locator(".goal").textContent(), "");
  }
  await type(page, "minimize (");
  assert.equal(await page.locator("#answer").innerText(), "");
});

test("the answer and its active constraint are marked, and each curve is tied to its line", async () => {
  const page = await site.playground({
    problem: "x, y in [0, 10]\nminimize (x - 9)^2 + (y - 2)^2\nx <= 7\ny <= 8",
    budget: 10,
  });
  const [marks, curves] = [".marks", ".curves"].map((layer) => page.locator(layer));
  const [upright, level] = [
    [0.68, 0.4, 0.72, 0.6],
    [0.1, 0.78, 0.5, 0.82],
  ];
  await eventually(async () => (await pixelsOf(curves, ACTIVE, upright)) > 50);
  assert.equal(await pixelsOf(curves, ACTIVE, level), 0);
  assert.ok((await pixelsOf(marks, INK, [0.66, 0.16, 0.74, 0.24])) > 30);

  await problemText(page);
  const { width, height } = await page.locator(".plot").first().boundingBox();
  await page
    .locator(".plot")
    .first()
    .hover({ position: { x: 0.3 * width, y: 0.2 * height } });
  await shows(page, ".lit", "y");
  await eventually(async () => (await pixelsOf(curves, ORANGE, level)) > 300);
  await page.mouse.move(0, 0);
  await editor(page).press("Control+End");
  await editor(page).press("ArrowUp");
  await eventually(
    async () => (await pixelsOf(curves, ORANGE, upright)) > 150 && (await pixelsOf(marks, ORANGE, level)) < 100,
  );
});

test("a proof that is cancelled keeps its answer and its bound", async () => {
  const problem = "x[1..12] in [-4, 4]\nminimize sum(i = 1..11, sin(5x[i]*x[i+1] + i) + cos(3x[i] - x[12]))";
  const page = await site.playground({ problem });
  await shows(page, "#answer", /Best so farNothing is better than −2/);
  await page.getByRole("button", { name: "Cancel" }).press("Enter");
  await shows(page, "#answer", /not provedNothing is better.*objective−.*Cancelled after/);
});

test("the proof's boxes cover the ground, play in order, and are kept in the link", async () => {
  const page = await site.playground({ problem: "g24" });
  await page.getByRole("button", { name: "Proof" }).press("Enter");
  await shows(page, ".proof-bar", /[1-9]\d* infeasible[1-9]\d* worse0 left/);
  const layer = page.locator(".proof");
  const area = await layer.first().evaluate((canvas) => canvas.width * canvas.height);
  assert.ok(
    (await pixelsOf(layer)) > 0.99 * area && (await pixelsOf(layer, ORANGE)) > 0 && (await pixelsOf(layer, BLUE)) > 0,
  );
  await page.getByRole("slider", { name: "Boxes of the proof" }).press("Home");
  await eventually(async () => (await pixelsOf(layer)) === 0);
  await press(page, "Replay");
  await eventually(async () => (await pixelsOf(layer)) > 0);
  await shows(await site.open(page.url()), ".proof-bar", "0 left");
  await shows(await embed('<apde-playground problem="curve" proof></apde-playground>'), ".proof-bar", /[1-9]\d* worse/);
});

test("a slider moves the text, the answer and the link, with a chart over its range", async () => {
  const page = await site.playground({ problem: "let k = 2 in [0, 5]\nx, y in [0, 6]\nmaximize x*y\nx + y <= 2k" });
  await shows(page, ".goal", "is 4,");
  await page.getByRole("slider", { name: "k", exact: true }).press("ArrowRight");
  await shows(page, "#answer tr", "objective4.41");
  assert.match(await problemText(page), /^let k = 2\.1 in/);
  await eventually(() => pixelsOf(page.locator(".sliders canvas"), BLUE, [0.85, 0.7, 1, 1]));
  await eventually(() => inflateSync(Buffer.from(page.url().split("#v1.")[1], "base64url")).includes("k = 2.1"));
  await shows(await site.open(page.url()), ".sliders b", "2.1");

  const host = await embed(
    "<apde-playground>let k = 2 in [0, 5]\nx in [-9, 9]\nminimize (x - k)^2 + 3k</apde-playground>",
  );
  await host.getByRole("slider", { name: "k", exact: true }).press("End");
  await shows(host, ".goal", "is 15");
});

test("a problem is written out as LaTeX, which reads back with the same answer", async () => {
  const page = await site.playground({ problem: "need = 3\nminimize x^2/2 + y^2 + xy   (1)\nx + y >= need" });
  await shows(page, "#readings", /product|x\*y/);
  await shows(page, "#answer tr", "objective4.5");
  await press(page, "Share");
  await press(page, "Copy LaTeX");
  await shows(page, "#copied", "LaTeX");
  const problem = await page.locator("#snippet").inputValue();
  assert.match(problem, /\\frac/);
  await shows(await site.playground({ problem }), "#answer tr", "objective4.5");
});

test("the landscape keeps its size between an edit and its answer", async () => {
  const page = await site.playground({ problem: "fit" });
  await page.getByRole("button", { name: "Proof" }).waitFor();
  await picture(page);
  await page.evaluate(() => {
    window.heights = new Set();
    const record = ([{ contentRect }]) => window.heights.add(contentRect.height);
    new ResizeObserver(record).observe(document.querySelector(".landscape"));
  });
  await type(page, (await problemText(page)).replace("minimize", "minimize 530 *"));
  await shows(page, "#answer", /objective7\d/);
  assert.equal(await page.evaluate(() => window.heights.size), 1);
});

test("every optimum is listed and marked, and both extremes are given where both are asked for", async () => {
  const page = await site.playground({ problem: "x, y in [-4, 4]\nmaximize x*y\nx^2 + y^2 = 8", budget: 10 });
  await shows(page, "#answer", /Proved optimal.*2 points tie\. It is proved that there is no other optimum/);
  const isMarked = async (box) => (await pixelsOf(page.locator(".marks"), INK, box)) > 30;
  const [upperRight, lowerLeft, upperLeft] = [
    [0.71, 0.71, 0.79, 0.79],
    [0.21, 0.21, 0.29, 0.29],
    [0.21, 0.71, 0.29, 0.79],
  ];
  await eventually(async () => (await isMarked(upperRight)) && (await isMarked(lowerLeft)));
  assert.equal(await isMarked(upperLeft), false);

  const both = "Find the maximum and minimum of x*y subject to x^2 + y^2 = 8, -4 <= x <= 4, -4 <= y <= 4.";
  await type(page, both);
  await shows(page, "#answer", /^MaximumProved optimal.*objective4x.*MinimumProved optimal.*objective−4x/);
  await eventually(async () => (await isMarked(upperRight)) && (await isMarked(upperLeft)));
  assert.equal(await problemText(page), both);
});

test("the headline tells a limit and a widened equality from an optimum, and an open proof can be tried harder", async () => {
  const page = await site.playground({ problem: "minimize exp(-x)" });
  await shows(page, "#answer", "No optimum: the best value is a limit");
  await type(page, "minimize x\nx^2 + y^2 = 1\nx + y = 1.41422");
  await shows(page, ".verdict", "Feasible only with the equalities widened by");
  await type(page, "let y = [2, 1, 0.8, 0.3, 0.3]\nminimize sum(t = 1..5, (y[t] - a*exp(-k*t))^2)");
  await shows(page, "#answer", /but not proved.*Try harder/);
  const boxes = async () =>
    Number(/([\d,]+) boxes/.exec(await page.locator("#answer").innerText())?.[1].replace(",", ""));
  const before = await boxes();
  await press(page, "Try harder");
  await eventually(async () => (await boxes()) > before);
});

test("an MPS file is answered in its own names, even with tabs between its fields", async () => {
  const text = readFileSync(new URL("../fixtures/blend.mps", import.meta.url), "utf8");
  const page = await site.playground({ problem: text });
  await shows(page, "#answer", /Proved optimal.*objective33\.5x\(1\)5/);
  assert.equal(isCells(text.slice(text.indexOf("NAME")).replaceAll(" ", "\t")), false);
});

test("a vector is a row and a matrix a table, and named formulas can be read and saved", async () => {
  const problem = `let C = [[1, 2], [3, 4]]
X[1..2, 1..2] in [0, 9]
let s[0] = 8
let s[t+1] = s[t]*X[1, 1]/2 for t = 0..2
minimize sum((X - C)^2)`;
  const page = await site.playground({ problem });
  await shows(page, "#answer", "Proved optimal");
  const rowsOf = (name) => page.getByRole("group", { name, exact: true }).locator("tr").allInnerTexts();
  assert.deepEqual(await rowsOf("X"), ["\t1\t2", "1\t1\t2", "2\t3\t4"]);
  await page.getByText("Named formulas").click();
  const csv = String(await downloaded(page, "Download as CSV"));
  assert.equal(csv, "index,s\n0,8\n1,4\n2,2\n3,1\n");
  assert.deepEqual(await rowsOf("s"), ["0\t1\t2\t3", "8\t4\t2\t1"]);
  await type(page, "let c = [1, 2]\nminimize c^T x + ||x||");
  await shows(page, "#typeset", /cT.x\+‖x‖/);
});
