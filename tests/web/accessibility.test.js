import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { press, sharpened, shows, type, useBrowser } from "./browser.js";

const site = useBrowser();

async function audit(page, where) {
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(() => window.axe.run({ preload: false }));
  assert.ok(passes.length > 10);
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${where}: ${id} at ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`),
    [],
  );
}

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 1280],
  ["light", 375],
]) {
  test(`axe finds nothing serious on any page: ${colorScheme}, ${width} px`, async () => {
    const options = { colorScheme, reducedMotion: "reduce", viewport: { width, height: 800 } };
    const page = await site.playground({ problem: "impossible", rival: { algorithm: "de" }, inspect: [0, 1] }, options);
    await shows(page, "#answer", "Proved impossible");
    await press(page, "Proof");
    await shows(page, ".proof-bar", "left");
    await audit(page, "playground");
    await type(page, "let k = 1 in [0, 2]\nx[1..3] in [0, 1]\nmin x[1] - x[3]\nx[1] + x[2] >= k");
    await shows(page, "#answer", "Proved optimal");
    await audit(page, "sliders");
    await type(page, "min sqr(x)");
    if (width < 1000) await press(page, "Done");
    for (const dialog of ["Gallery", "Share", "Help"]) {
      await press(page, dialog);
      await audit(page, dialog);
      await press(page, "Close");
    }
    await audit(page, "a mistake");
    await page.close();

    const drawn = await site.playground({ problem: "transport", recipe: "based on apde-ns\nsize = 9" }, options);
    await shows(drawn, "#answer", "Proved optimal");
    await audit(drawn, "a recipe and families");
    await audit(await site.open("manual-problem-language.html", options), "the manual");

    const lab = await site.open("lab.html", options);
    for (const summary of await lab.locator("summary").all()) await summary.click();
    await press(lab, "Add an entry with its own settings");
    await lab.getByLabel("Budget", { exact: true }).fill("500");
    await press(lab, "Run");
    await shows(lab, "#status", "108 of 108 runs finished");
    await audit(lab, "Lab");
    for (const name of ["tutorial.html", "embed.html?problem=can"]) {
      const other = await site.open(name, options);
      await sharpened(other);
      await audit(other, name);
      await other.close();
    }
  });
}
