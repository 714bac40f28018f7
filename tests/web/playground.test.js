import assert from "node:assert/strict";
import { test } from "node:test";
import { Run } from "../../pkg/index.js";
import {
  eventually,
  groundAt,
  picture,
  openSettings,
  press,
  saturation,
  sharpened,
  scrubTo,
  shows,
  useBrowser,
} from "./browser.js";

const site = useBrowser();
const DISC = "x, y in [-2, 2]\nminimize x + sqrt(y + 1.5)\nx^2 + y^2 <= 1";
const generation = (page) =>
  page.getByRole("slider", { name: "Generation" }).evaluate((slider) => slider.valueAsNumber);

test("it opens playing apde-ns on one screen, and can be paused, stepped, scrubbed and reset", async () => {
  const page = await site.open();
  await shows(page, ".position", /^[3-9] /);
  assert.equal(await page.getByLabel("Algorithm", { exact: true }).inputValue(), "apde-ns");
  assert.deepEqual(
    await page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]),
    [1280, 800],
  );
  await press(page, "Pause");
  const [paused, before] = [await generation(page), await picture(page)];
  await press(page, "Step");
  assert.equal(await generation(page), paused + 1);
  assert.notEqual(await picture(page), before);
  await press(page, "Back");
  assert.equal(await picture(page), before);

  await scrubTo(page, 40);
  const { evaluations, size } = new Run({ problem: "crossing", algorithm: "apde-ns", budget: 2000 }).seek(40);
  await shows(page, ".tally", `${evaluations.toLocaleString("en")} of 2,000`);
  await shows(page, '[data-panel="size"] li', `size${size}`);
  await press(page, "Reset");
  await shows(page, ".tally", /^48 of/);
});

test("feasible ground is in colour, infeasible ground is dimmed and undefined ground is grey, in both themes", async () => {
  for (const colorScheme of ["light", "dark"]) {
    const page = await site.playground({ problem: DISC }, { colorScheme, deviceScaleFactor: 2 });
    await sharpened(page);
    const [inside, outside, nowhere] = [
      await groundAt(page, 0.5, 0.72),
      await groundAt(page, 0.5, 0.78),
      await groundAt(page, 0.5, 0.05),
    ];
    assert.ok(
      saturation(inside) > 55 && saturation(outside) < 35 && saturation(nowhere) < 15,
      `${inside} / ${outside} / ${nowhere}`,
    );
    assert.equal(outside[1] > inside[1], colorScheme === "light");
    assert.ok(
      await page
        .locator(".ground")
        .first()
        .evaluate((canvas) => canvas.width === 2 * canvas.parentElement.clientWidth),
    );
  }
});

test("clicking an individual explains the trial that it then makes", async () => {
  const page = await site.playground({ problem: DISC, generation: 2, budget: 2000 });
  const run = new Run({ problem: DISC, algorithm: "apde-ns", budget: 2000 });
  run.seek(2);
  const [x, y] = run.positions().slice(6, 8);
  const { width, height } = await page.locator(".plot").first().boundingBox();
  await page
    .locator(".plot")
    .first()
    .click({ position: { x: (width * (x + 2)) / 4, y: (height * (2 - y)) / 4 } });
  await shows(page, ".inspector", "individual 4");
  const text = await page.locator(".inspector").innerText();
  assert.match(text, /balance state[^]*F = [\d.]+[^]*Donors[^]*Mutant[^]*CR = [^]*The trial (wins|loses): /);
  const trial = Number(/Trial\s+\((\S+),/.exec(text)[1].replace("−", "-"));
  run.step();
  assert.ok(Math.abs(run.positions()[6] - (text.includes("wins") ? trial : x)) < 1e-3);
});

test("the pointer reads values, and the wheel, dragging and Follow move the view", async () => {
  const page = await site.playground({ problem: DISC });
  const plot = page.locator(".plot").first();
  const { x, y, width, height } = await plot.boundingBox();
  const reading = async () => {
    await page.mouse.move(x + 0.9 * width + 1, y + 0.5 * height);
    await page.mouse.move(x + 0.9 * width, y + 0.5 * height);
    return Number(/x = (\S+),/.exec(await page.locator(".readout").first().innerText())[1].replace("−", "-"));
  };
  assert.ok(Math.abs((await reading()) - 1.6) < 0.02);
  await shows(page, ".readout", "breaks x^2 + y^2 <= 1");
  await plot.hover();
  await page.mouse.wheel(0, -120);
  await sharpened(page);
  const zoomed = await reading();
  assert.ok(zoomed < 1.3);
  await page.mouse.down();
  await page.mouse.move(x + 0.99 * width, y + 0.5 * height, { steps: 3 });
  await page.mouse.up();
  assert.ok((await reading()) < zoomed - 0.2);
  await press(page, "Follow");
  await page.keyboard.press("End");
  await page.waitForTimeout(2500);
  await reading();
  await shows(page, ".readout", /x = −0\.\d{6}/);
});

test("the keyboard works the figure, but not from inside a field", async () => {
  const page = await site.playground({ problem: "tight", generation: 34 });
  await shows(page, ".narration", "held because nothing is feasible yet");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("i");
  await shows(page, ".inspector", "individual 1");
  await openSettings(page);
  await page.getByLabel("Seed", { exact: true }).press("ArrowLeft");
  assert.equal(await generation(page), 35);
  await page.locator(".plot").first().press(" ");
  await page.getByRole("button", { name: "Pause" }).waitFor();
});

test("every gallery problem, a benchmark slice and every algorithm can be shown", async () => {
  const page = await site.open("", { reducedMotion: "reduce" });
  await page.getByRole("button", { name: "Play", exact: true }).waitFor();
  const cards = page.locator("#exhibits button");
  await shows(page, "#title", "paths cross");
  assert.ok((await cards.count()) >= 12);
  for (let k = 0; k < (await cards.count()); k++) {
    await press(page, "Gallery");
    const title = await cards.nth(k).locator("b").innerText();
    await cards.nth(k).click();
    await shows(page, "#title", title);
    await press(page, "Step");
    // Code is evaluated in slices, so its step may take a few frames.
    await eventually(async () => (await generation(page)) > 0);
    assert.equal(await generation(page), 1);
  }
  await press(page, "Gallery");
  await press(page, "C17");
  await shows(page, "#notes", "no feasible point");
  await page.getByLabel("Dimension").fill("5");
  await page.getByLabel("Dimension").press("Enter");
  await page.getByLabel("Variable up").selectOption("x4");
  await page.getByRole("img", { name: "over x1 and x4" }).waitFor();
  const algorithm = page.getByLabel("Algorithm", { exact: true });
  for (const id of await algorithm.locator("option").allInnerTexts()) {
    await algorithm.selectOption(id);
    await scrubTo(page, 150);
    await press(page, "Inspect");
    await shows(page, ".inspector", /Selection|makes no trial/);
  }
});

test("a race keeps two runs in step by evaluations", async () => {
  const page = await site.playground({ problem: "loose" });
  await page.getByLabel("Race against another").check();
  await page.getByLabel("Rival's algorithm").selectOption("sade");
  await scrubTo(page, 30);
  const [lead, rival] = ["apde-ns", "sade"].map((algorithm) => new Run({ problem: "loose", algorithm, budget: 1600 }));
  const { objective } = rival.seek(Math.ceil(lead.seek(30).evaluations / 50) - 1);
  await shows(page, ".caption", "B: SaDE");
  await shows(page, '[data-panel="best"] li', `B objective${Number(objective.toPrecision(6))}`);
});

test("on a phone nothing overflows, and the controls take a tap", async () => {
  const page = await site.playground(
    { problem: "g07", rival: { algorithm: "de" } },
    { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true },
  );
  await page.getByRole("button", { name: "Step" }).tap();
  assert.equal(await generation(page), 1);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
});

test("it says so when the wasm cannot load", async () => {
  const page = await site.open("", { before: (page) => page.route("**/*.wasm", (route) => route.abort()) });
  await shows(page, "#notice", "WebAssembly engine could not load");
});
