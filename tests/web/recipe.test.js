// Editing the algorithm, and the other families.

import assert from "node:assert/strict";
import { test } from "node:test";
import { solve } from "../../pkg/index.js";
import {
  downloaded,
  drop,
  eventually,
  linkTo,
  native,
  picture,
  pixelsOf,
  press,
  scrubTo,
  shows,
  useBrowser,
} from "./browser.js";

const site = useBrowser();
const SMALL = "# Four points\nbased on apde-ns\nsize = 4";

async function writeRules(page, text) {
  await page.locator("#recipe .cm-line").first().waitFor();
  await page.getByRole("textbox", { name: "Rules" }).fill(text);
}

test("from the opening page to an edited size rule, its race, the Lab's verdict and a link", async () => {
  const page = await site.open();
  await shows(page, ".goal", "answer");
  await press(page, "Edit this algorithm");
  await shows(page, "#recipe .cm-line", "Eq. 21, 22");
  await writeRules(page, SMALL);
  await shows(page, ".caption", "A: Four points");
  await shows(page, ".caption", "B: APDE-NS");
  await scrubTo(page, 5);
  await shows(page, "li", /^A size\s*4$/);
  await shows(page, "li", /^B size\s*4\d$/);
  const tally = await page.locator(".tally").textContent();
  await press(page, "Share");
  await eventually(async () => (await page.locator("#snippet").inputValue()).includes("#v1."));
  const link = await page.locator("#snippet").inputValue();
  await page.keyboard.press("Escape");

  await press(page, "Test it");
  await page.locator("#status", { hasText: "112 of 112 runs finished" }).waitFor({ timeout: 100_000 });
  await shows(page, "#sentences li", /^Worse on \d of 7.*: Four points against APDE-NS, .*crossing/);
  assert.doesNotMatch(await page.locator("#results").textContent(), /@|recipe=/);
  assert.ok(await page.locator("#overview canvas").isVisible());
  assert.ok(await page.locator("#paper-plan").isVisible());
  assert.match(String(await downloaded(page, "Runs CSV")), /recipe=four-points@/);

  const reopened = await site.open(link);
  await shows(reopened, ".tally", tally);
  await shows(reopened, "#recipe", "size = 4");
});

test("a mistake is marked and mended, a wild rule is warned of, and a recipe is kept as a draft", async () => {
  const page = await site.playground({ problem: "islands" });
  await drop(page, "mine.txt", Buffer.from("# Mine\nbased on de\nsize = 9pfaes"));
  await shows(page, "#recipe-mistake", /there is no pfaes/i);
  assert.ok(await page.locator("#test-recipe").isDisabled());
  await writeRules(page, "# Mine\nbased on de\nsize = sqrt(-1 - t)");
  await shows(page, "#recipe-warnings", "size was NaN");
  await press(page, "Close the recipe");
  await page.reload();
  await press(page, "Gallery");
  await shows(page, "#drafts", "Mine");
});

test("the inspector explains a recipe's mutant, and an algorithm with no rules says so", async () => {
  const page = await site.playground({
    problem: "islands",
    algorithm: "de",
    recipe: "based on de\nmutant = best + F*(r1 - r2)",
    inspect: [0, 3],
  });
  await shows(page, ".inspector", /best \+ .*r1 − r2/);
  await page.locator("#lead-menu select").selectOption("sade");
  await press(page, "Edit this algorithm");
  await shows(page, "body", /sade has no recipe/i);
});

test("a recipe gives the same bits in the element, in JavaScript and on the command line", async () => {
  const result = solve({ problem: "g24", recipe: "greedy", budget: 600, parameters: { noise: 0.7 } });
  const own = JSON.parse(native("solve g24 --recipe greedy --budget 600 --set noise=0.7 --json".split(" ")));
  assert.deepEqual([result.variables, result.recipe], [own.variables, own.recipe]);
  const page = await site.open("embed.html?problem=g24&recipe=greedy&budget=600&parameters=noise%3D0.7");
  await shows(page, ".position", /\d/);
  const state = await page
    .locator("apde-playground")
    .evaluate(async (element) => (await element.seek(Infinity), element.state));
  assert.equal(state.objective, result.objective);
});

test("each other family draws its own idea on the landscape, in orange", async () => {
  const ideas = { "cma-es": /ellipse/, pso: /particle/, ga: /parents/, sqp: /slopes/, de: /./ };
  for (const [algorithm, words] of Object.entries(ideas)) {
    const page = await site.playground({ problem: "islands", algorithm, generation: algorithm === "sqp" ? 40 : 2 });
    await shows(page, ".narration", words);
    await picture(page);
    const orange = await pixelsOf(page.locator(".plot").first().locator("canvas").last(), [213, 94, 0]);
    assert.equal(orange > 20, algorithm !== "de", `${algorithm}: ${orange}`);
  }
});

test("a published algorithm is in the menu by name, and its rules open, typeset, against the original", async () => {
  const page = await site.playground({ problem: "islands" });
  const menu = page.locator("#lead-menu select");
  assert.equal(await menu.locator('[label="The classic DEs"] option').count(), 7);
  await menu.selectOption({ label: "L-SHADE" });
  await press(page, "Edit this algorithm");
  await shows(page, ".caption", "A: My L-SHADE");
  await shows(page, ".caption", "B: L-SHADE");
  await scrubTo(page, 20);
  const [own, original] = await page.locator('[data-panel="best"] li', { hasText: "objective" }).allTextContents();
  assert.equal(own.slice(1), original.slice(1));

  await press(page, "Typeset");
  await shows(page, ".equation:has(.brace)", /learn.*otherwise.*from/);
  await page.getByRole("slider", { name: "share" }).fill("0.25");
  await shows(page, ".equation", /share=0\.25/);
});

test("a released link whose parameter a rule has taken over still opens, with the same run", async () => {
  const method = { algorithm: "de", recipe: "based on de\nF = 0.4" };
  const { objective } = solve({ problem: "islands", ...method, budget: 500 });
  const experiment = { problem: "islands", ...method, parameters: { f: 0.9 }, budget: 500, generation: 99 };
  assert.throws(() => solve({ problem: "islands", ...method, parameters: { f: 0.9 } }), /no effect/);
  for (const path of ["", "embed.html"])
    await shows(await site.open(path + linkTo(experiment)), ".tally", `best ${Number(objective.toPrecision(7))}`);
});
