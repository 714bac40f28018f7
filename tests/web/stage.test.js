// Where things stand on the screen: a race, the Present view and a phone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, press, shows, useBrowser } from "./browser.js";

const site = useBrowser();
const boxOf = (page, selector) => page.locator(selector).first().boundingBox();
const bottomOf = ({ y, height }) => y + height;

test("a race's landscapes are large, with the size curves on the same screen", async () => {
  const page = await site.playground({ problem: "crossing", rival: { algorithm: "jade" } });
  for (const plot of await page.locator(".plot").all())
    await eventually(async () => (await plot.boundingBox()).width > 340);
  assert.ok(bottomOf(await boxOf(page, '[data-panel="size"] .frame')) <= 800);
});

test("on a phone the picture and the size curve share the first screen", async () => {
  const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
  for (const experiment of [
    { problem: "crossing" },
    { problem: "bridge" },
    { problem: "fence", rival: { algorithm: "de" } },
  ]) {
    const page = await site.playground(experiment, phone);
    assert.ok((await boxOf(page, ".landscapes")).y < 150, experiment.problem);
    assert.ok(bottomOf(await boxOf(page, '[data-panel="size"] .frame')) <= 844, experiment.problem);
  }
});

test("Present shows the figure alone in large type, follows the keys, and is kept in the link", async () => {
  const page = await site.playground({ problem: "crossing" }, { viewport: { width: 1920, height: 1080 } });
  await press(page, "Present");
  assert.ok(await page.locator("#sidebar").isHidden());
  assert.ok((await boxOf(page, '[data-panel="size"] .title')).height > 32);
  const isSharp = (canvas) =>
    canvas.width >= Math.floor(canvas.getBoundingClientRect().width) - 1 && canvas.width > 550;
  await eventually(() => page.locator(".marks").first().evaluate(isSharp));
  for (const key of ["ArrowRight", "PageDown", "PageDown", "PageUp"]) await page.keyboard.press(key);
  await shows(page, ".position", /^2 /);
  const opened = page.url();
  await eventually(() => page.url() !== opened);

  const linked = await site.open(page.url());
  await shows(linked, ".presenting .position", /^2 /);
  await linked.keyboard.press(" ");
  await shows(linked, ".position", /^[4-9] /);
  await linked.keyboard.press("Escape");
  await linked.locator("#sidebar").waitFor();
});

test("a value is called the answer only once the solver has finished", async () => {
  const page = await site.playground({ problem: "circles" });
  await shows(page, ".goal", /^The solver's best so far is/);
  await page.locator("#cancel").click();
  assert.doesNotMatch(await page.locator(".goal").textContent(), /answer/);
  await shows(await site.playground({ problem: "g24" }), ".goal", /^The answer is −5\.508/);
});
