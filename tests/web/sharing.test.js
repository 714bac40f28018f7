import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import { Run } from "../../pkg/index.js";
import { decodeLink } from "../../www/common/link.js";
import { downloaded, fixture, linkTo, openSettings, picture, press, scrubTo, shows, useBrowser } from "./browser.js";

const site = useBrowser();
const addressed = (page) => JSON.parse(inflateSync(Buffer.from(new URL(page.url()).hash.slice(4), "base64url")));

async function until(holds) {
  for (let tries = 0; !holds(); tries++) {
    assert.ok(tries < 200, `never held: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

test("the address opens as the same picture in another browser", async () => {
  const page = await site.playground({ problem: "spring" });
  await openSettings(page);
  await page.getByLabel("Start at").fill("0.06, 0.5, 9");
  await page.getByLabel("Constraint handling").selectOption("epsilon");
  await page.getByLabel("Seed", { exact: true }).fill("77");
  await page.getByLabel("Seed", { exact: true }).press("Enter");
  await scrubTo(page, 9);
  await press(page, "Landscape");
  await page.getByLabel("Variable up").selectOption("turns");
  await press(page, "Zoom in");
  await until(() => addressed(page).view?.window && addressed(page).generation === 9);
  const other = await site.open(page.url());
  await shows(other, ".position", /^9 /);
  assert.equal(await picture(other), await picture(page));
  assert.equal(await other.getByLabel("Seed", { exact: true }).inputValue(), "77");
  assert.equal(await other.getByLabel("Start at").inputValue(), "0.06, 0.5, 9");
});

test("a stored link of format 1 opens whole", async () => {
  const { link, shows: texts } = JSON.parse(fixture("link-v1.json"));
  const page = await site.open(link);
  for (const [selector, text] of Object.entries(texts)) await shows(page, selector, text);
  await press(page, "Share");
  await page.waitForFunction(() => document.querySelector("#snippet").value);
  const decode = (fragment) => decodeLink(fragment, (json) => json);
  assert.deepEqual(await decode(new URL(await page.locator("#snippet").inputValue()).hash), await decode(link));
});

test("back and forward return to each experiment", async () => {
  const page = await site.open();
  await openSettings(page);
  await press(page, "Gallery");
  await page.getByRole("button", { name: "Thin ring" }).click();
  await until(() => page.url().includes("#") && addressed(page).problem.includes("ring"));
  await page.getByLabel("Algorithm", { exact: true }).selectOption("de");
  await until(() => addressed(page).algorithm === "de");
  await page.goBack();
  await shows(page, "#lead", "The paper's algorithm");
  await page.goBack();
  await shows(page, "#title", "paths cross");
  await page.goForward();
  await page.goForward();
  await shows(page, "#lead", "Classic differential evolution");
  await shows(page, "#title", "Thin ring");
});

test("a damaged, newer or oversized link is refused by name, and the page still works", async () => {
  const good = linkTo({ problem: "g06" });
  for (const [link, where, wanted] of [
    [good.slice(0, -3), "#notice", "damaged or cut off"],
    ["#hello", "#notice", "damaged or cut off"],
    [good.replace("v1", "v2"), "#notice", "format 2"],
    [linkTo({ problem: "g06", seed: "<b>" }), "#notice", 'seed must be a whole number, 0 or more, not "<b>"'],
    [
      `#v1.${deflateSync('{"problem":"g06","algorithm":"de","parameters":{"f":1e999}}').toString("base64url")}`,
      "#notice",
      "not Infinity",
    ],
    [`#v1.${deflateSync(Buffer.alloc(3e8, 32)).toString("base64url")}`, "#notice", "limit of 3 MB"],
    [linkTo({ problem: "x[1..1e9] in [0, 1]\nmin x[1]" }), "#mistake", "1,000"],
    [linkTo({ problem: "g06", parameters: { population: 1e9 } }), "#refusal", "limit of 20,000"],
    [linkTo({ problem: "g06", budget: 1e18 }), "#refusal", "limit of 1,000,000,000"],
    [linkTo({ problem: "g06", algorithm: "<i>" }), "#refusal", 'no algorithm "<i>"'],
    [linkTo({ problem: "cec2017/C05", dim: 10, official: true }), "#mistake", "shift_data_5.txt is missing"],
  ]) {
    const page = await site.open(link);
    await shows(page, where, wanted);
    await page.context().close();
  }
});

test("links at the limits leave the page answering", async () => {
  for (const experiment of [
    { problem: "g07", budget: 1e9, generation: 1e15, parameters: { population: 20_000 }, rival: { algorithm: "ude" } },
    { problem: "x, y in [0, 1]\nminimize sum(i = 1..200000, (x + i)^y)", generation: 1e6 },
    {
      problem: "x, y in [0, 1]\nminimize sum(i = 1..1500, (x + i)^y)",
      view: { window: [1e300, -1e300, 0, 0], axes: [7, 7] },
      inspect: [5, 1e9],
    },
  ]) {
    const page = await site.open(linkTo(experiment));
    await page.locator(".narration:not(:empty)").waitFor();
    await press(page, "Gallery");
    await page.getByRole("button", { name: "Thin ring" }).click();
    await shows(page, "#title", "Thin ring");
    await page.context().close();
  }
});

test("each export holds what the figure shows", async () => {
  const page = await site.playground({ problem: "g24", generation: 5 });
  const run = new Run({ problem: "g24", algorithm: "apde-ns", budget: 1600 });
  const state = run.seek(5);
  await press(page, "Share");
  const table = async (name) =>
    String(await downloaded(page, name))
      .trim()
      .split("\n")
      .map((line) => line.split(","));

  const [header, ...population] = await table("Population CSV");
  assert.deepEqual(header.slice(-2), ["x", "y"]);
  assert.deepEqual(
    population.flatMap((row) => row.slice(-2).map(Number)),
    [...run.positions()],
  );
  assert.deepEqual(JSON.parse(await downloaded(page, "Run's best JSON")), run.result());
  const history = await table("History CSV");
  assert.equal(Number(history[6][history[0].indexOf("objective")]), state.objective);
  assert.equal(history.length, run.seek(Infinity).generation + 2);

  const svg = String(await downloaded(page, "Plots SVG"));
  const parsed = await page.evaluate((text) => {
    const root = new DOMParser().parseFromString(text, "image/svg+xml");
    return {
      errors: root.querySelectorAll("parsererror").length,
      images: root.querySelectorAll("image").length,
      width: root.documentElement.getAttribute("width"),
    };
  }, svg);
  assert.ok(parsed.errors === 0 && parsed.images === 1 && svg.includes("Population size"));
  const png = await downloaded(page, "Plots PNG");
  assert.deepEqual(
    [png.toString("latin1", 1, 4), png.readUInt32BE(16), png.length > 100_000],
    ["PNG", 2 * parsed.width, true],
  );
});
