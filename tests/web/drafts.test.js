// Nothing that was typed is lost to another tab, or to a browser that will not save it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { drop, eventually, problemText, shows, type, useBrowser } from "./browser.js";

const site = useBrowser();

const savedTexts = (page, prefix) =>
  page.evaluate(
    (prefix) =>
      Object.entries(localStorage)
        .filter(([key]) => key.startsWith(prefix))
        .map(([, value]) => JSON.parse(value).text)
        .sort(),
    prefix,
  );

async function secondTab(first, address) {
  const page = await first.context().newPage();
  await page.goto(address);
  return page;
}

const [START, ONE, TWO] = ["Start", "One", "Two"].map((name) => `# ${name}\nminimize x^2`);

for (const isAsleep of [false, true]) {
  test(`two tabs that edit one draft keep both texts${isAsleep ? ", though neither hears of the other" : ""}`, async () => {
    const deafen = () => addEventListener("storage", (event) => event.stopImmediatePropagation());
    const before = (page) => isAsleep && page.context().addInitScript(deafen);
    const first = await site.playground({ problem: "loose" }, { before });
    await type(first, START);
    const second = await secondTab(first, site.address);
    await shows(second, "#title", "Start");
    await type(second, TWO);
    if (!isAsleep) await eventually(async () => (await savedTexts(first, "apde.draft.")).length === 2);
    await type(first, ONE);
    await eventually(async () => `${await savedTexts(second, "apde.draft.")}` === `${[ONE, TWO]}`);
    await first.reload();
    await shows(first, "#title", "One");
    assert.equal(await problemText(second), TWO);
  });
}

test("two tabs that edit one recipe keep both texts", async () => {
  const [start, one, two] = [4, 5, 6].map((size) => `based on de\nsize = ${size}`);
  const write = async (page, text) => {
    await page.locator("#recipe .cm-line").first().waitFor();
    await page.getByRole("textbox", { name: "Rules" }).fill(text);
  };
  const first = await site.playground({ problem: "loose", algorithm: "de", recipe: "based on de" });
  await write(first, start);
  const second = await secondTab(first, site.address);
  await drop(second, "recipe.txt", Buffer.from(start));
  await write(second, two);
  await write(first, one);
  await eventually(async () => `${await savedTexts(second, "apde.recipe.")}` === `${[one, two]}`);
});

test("a save that fails is said, in the playground and in the Lab", async () => {
  const fill = () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  };
  const before = (page) => page.addInitScript(fill);
  const page = await site.playground({ problem: "loose" }, { before });
  await type(page, START);
  await shows(page, "#notice", "would not save your draft");
  const lab = await site.open("lab.html", { before });
  await shows(lab, "#status", "planned");
  await lab.locator("#files").setInputFiles({ name: "p.txt", mimeType: "text/plain", buffer: Buffer.from(START) });
  await shows(lab, "#notice", "would not save the plan");
});
