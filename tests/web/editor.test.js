import assert from "node:assert/strict";
import { test } from "node:test";
import {
  downloaded,
  drop,
  editor,
  eventually,
  openSettings,
  paste,
  problemText,
  type,
  fixture,
  groundAt,
  linkTo,
  native,
  picture,
  press,
  saturation,
  sharpened,
  shows,
  useBrowser,
} from "./browser.js";

const site = useBrowser();

test("typing redraws; a mistake is marked in place and leaves the picture; mending it clears the mark", async () => {
  const page = await site.playground({ problem: "loose" }, { reducedMotion: "reduce" });
  await type(page, "𝜃, y in [0, 1]\nminimize y/2\n𝜃 >= 0.5");
  await sharpened(page);
  assert.ok(saturation(await groundAt(page, 0.8, 0.5)) > 55 && saturation(await groundAt(page, 0.2, 0.5)) < 35);
  await shows(page, "#typeset mfrac", "y2");
  await page.keyboard.press("Control+Home");
  const before = await picture(page);
  await type(page, "𝜃, y in [0, 1]\nminimize y/2\n𝜃 >= sqr(y)");
  await shows(page, "#mistake", /Line 3, column 6.*sqrt/);
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), "sqr(y)");
  assert.equal(await picture(page), before);
  assert.equal(
    await page
      .locator(".landscape")
      .first()
      .evaluate((stale) => getComputedStyle(stale).opacity),
    "0.4",
  );
  await type(page, "𝜃, y in [0, 1]\nminimize y/2\n𝜃 >= sqrt(y)");
  await page.locator("#mistake").waitFor({ state: "hidden" });
  assert.notEqual(await picture(page), before);
});

test("a draft survives a reload, the gallery, a link and a second draft", async () => {
  const [page, draft] = [await site.open(), "# Mine\nx in [0, 1]\nminimize (x"];
  await shows(page, "#title", "paths cross");
  await type(page, draft);
  await page.reload();
  await shows(page, "#mistake", "Line 3");
  assert.equal(await problemText(page), draft);
  await press(page, "Gallery");
  await page.getByRole("button", { name: "Thin ring" }).click();
  await editor(page).pressSequentially("# more");
  await page.goto(site.address + linkTo({ problem: "g24" }));
  await shows(page, "#title", "g24");
  await press(page, "Gallery");
  await page.getByRole("button", { name: "Your draft · Mine" }).click();
  assert.equal(await problemText(page), draft);
});

test("storage of format 1 still opens", async () => {
  const entries = JSON.parse(fixture("storage-v1.json")).local;
  const keep = (entries) =>
    Object.entries(entries).forEach(([key, value]) => localStorage.setItem(key, JSON.stringify(value)));
  const page = await site.open("", { before: (page) => page.addInitScript(keep, entries) });
  await shows(page, "#title", "Kept");
});

test("a file in any encoding, opened or dropped, gives the command line's result", async () => {
  const text = "# café\né in [-5, 5]\nminimize (é - 1)² × 2\né <= 0.5\n";
  const expected = JSON.parse(native(["solve", "-", "--json", "--prove"], text));
  const saved = text.replaceAll("\n", "\r\n\t");
  for (const [k, buffer] of [
    Buffer.from(`\ufeff${saved}`, "utf16le"),
    Buffer.from(saved, "latin1"),
    Buffer.from(`\ufeff${saved}`),
  ].entries()) {
    const page = await site.playground({ problem: "loose" });
    if (k > 0) await page.locator("#file").setInputFiles({ name: "p.txt", mimeType: "text/plain", buffer });
    else await drop(page, "p.txt", buffer);
    await shows(page, "#title", "café");
    assert.deepEqual(JSON.parse(await downloaded(page, "Download as JSON")), expected);
  }
});

test("typing before the code editor loads is kept, with its caret and focus", async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const before = (page) => page.route("**/code-field*.js", (route) => held.then(() => route.continue()));
  const page = await site.playground({ problem: "loose" }, { before });
  await page.locator("#text").fill("x in [0, 6]\nmaximize x(6 - x)");
  await page.keyboard.press("ArrowLeft");
  release();
  await problemText(page);
  await page.keyboard.type("/2");
  assert.equal(await problemText(page), "x in [0, 6]\nmaximize x(6 - x/2)");
  await shows(page, "#answer tr", "objective18");
});

test("the editor colours, numbers, matches brackets and completes, and its pane widens by keyboard", async () => {
  const page = await site.playground({ problem: "loose" });
  await type(page, "# note\nwidth in [0, 2]\nminimize sin(3)");
  const texts = (selector) => page.locator(`#code ${selector}`).allTextContents();
  assert.deepEqual(await Promise.all([".comment", ".keyword", ".function"].map(texts)), [
    ["# note"],
    ["in", "minimize"],
    ["sin"],
  ]);
  assert.deepEqual(await texts(".cm-matchingBracket"), ["(", ")"]);
  assert.deepEqual((await texts(".cm-gutterElement")).slice(-3), ["1", "2", "3"]);
  await page.keyboard.type("*wi");
  await page.getByRole("option", { name: "width" }).waitFor();
  await page.waitForTimeout(150);
  for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.match(await problemText(page), /\*width$/);
  const { width } = await editor(page).boundingBox();
  await page.getByRole("separator").press("ArrowRight");
  assert.equal(Math.round((await editor(page).boundingBox()).width - width), 40);
});

test("several mistakes are listed, and a fix takes one press and undoes", async () => {
  const [page, text] = [await site.playground({ problem: "loose" }), "𝜃 in [1, 4]\nminimize sqr(𝜃)\n𝜃 >= 8/2𝜃"];
  await type(page, text);
  await page.getByRole("button", { name: "Write 8/(2*𝜃)" }).press("Enter");
  await press(page, "Write sqrt(𝜃)");
  await shows(page, "#answer tr", "θ2");
  for (let k = 0; k < 2; k++) await page.keyboard.press("Control+z");
  assert.equal(await problemText(page), text);
});

test("pasted cells and a dropped CSV become lists, and a doubtful table changes nothing", async () => {
  const page = await site.playground({ problem: "loose" });
  await type(page, "minimize sum(i = 1..length(t), (k*t[i] - load[i])^2)\nk in [0, 9]");
  await paste(page, "t (s)\tload\n1\t2,5\n2\t5\n");
  await shows(page, "#answer tr", "k2.5");
  await drop(page, "new.csv", Buffer.from("\ufeffload;t\r\n3;1\r\n6;2\r\n9;3\r\n", "utf16le"));
  await shows(page, "#answer tr", "k3");
  const text = await problemText(page);
  await drop(page, "gap.csv", Buffer.from("t,load\n1,2\n2,\n3,4\n"));
  await shows(page, "#mistake", "row 3 of load is empty");
  assert.equal(await problemText(page), text);
});

test("a table with two readings is shown, and the one picked is used", async () => {
  const page = await site.playground({ problem: "loose" });
  await type(page, "x in [0, 9000]\nminimize (x - price[1])^2\n");
  await paste(page, "item\tprice\nbolt\t1.250 €\nnut\t980 €\n");
  await shows(page, "#mistake tr", "bolt1.250 €");
  await press(page, "It is 1250");
  await shows(page, "#answer tr", /^x1,?250$/);
});

test("a reading stands beside the answer, one press takes its other meaning, and the plain form can replace the text", async () => {
  const page = await site.playground({ problem: "loose" });
  await type(page, "# Mine\nmaximize x\nx ≤ 3 (2) % at most");
  await shows(page, "#answer tr", "objective6");
  await shows(page, "#readings .alert", "Line 3: (2) is read as a factor");
  await shows(page, "#answer .verdict", "Check the reading. As it was read: proved optimal");
  await press(page, "Remove it");
  await shows(page, "#answer tr", "objective3");
  await shows(page, "#answer .verdict", /^Proved optimal$/);
  await press(page, "Replace the text with its plain form");
  assert.equal(await problemText(page), "# Mine\n# at most\nmaximize x\nx <= 3\nx in [-inf, inf]\n");
  await page.locator("#plain-form").waitFor({ state: "hidden" });
});

test("each document has its own history, and a file keeps its lines", async () => {
  const [page, first, second] = [
    await site.playground({ problem: "loose" }),
    "# First\nminimize x^2\n",
    "# Second\nminimize y^2\n",
  ];
  await problemText(page);
  await drop(page, "first.txt", Buffer.from(first));
  await shows(page, "#title", "First");
  await editor(page).pressSequentially("#");
  await drop(page, "second.txt", Buffer.from(second.replaceAll("\n", "\r\n")));
  await shows(page, "#title", "Second");
  await editor(page).press("Control+z");
  assert.equal(await problemText(page), second);
  const saved = await page.evaluate(() => Object.values(localStorage).map((value) => JSON.parse(value).text));
  assert.deepEqual(saved.filter(Boolean).sort(), [second, `#${first}`]);
  await press(page, "Gallery");
  await page.getByRole("button", { name: "Your draft · First" }).click();
  await editor(page).press("Control+z");
  assert.equal(await problemText(page), first);
});

test("moving a slider is a step to undo", async () => {
  const [page, text] = [await site.playground({ problem: "loose" }), "let k = 2 in [0, 5]\nminimize (x - k)^2"];
  await type(page, text);
  await page.getByRole("slider", { name: "k", exact: true }).fill("3.5");
  await shows(page, ".cm-line", "let k = 3.5 in");
  await editor(page).press("Control+z");
  assert.equal(await problemText(page), text);
  await shows(page, "#answer tr", "x2");
});

test("on a phone the landscape stays in view while typing", async () => {
  const page = await site.playground(
    { problem: "g07" },
    { viewport: { width: 375, height: 420 }, hasTouch: true, isMobile: true },
  );
  await problemText(page);
  await page.getByRole("button", { name: "Edit", exact: true }).tap();
  await page.keyboard.press("Control+End");
  await page.keyboard.type("# end");
  await eventually(async () => {
    const [plot, line] = [
      await page.locator(".plot").first().boundingBox(),
      await page.locator(".cm-line").last().boundingBox(),
    ];
    return plot.y >= 0 && plot.height > 80 && line.y > plot.y + plot.height && line.y + line.height <= 421;
  });
});

test("a problem at the limit of variables is solved in the background, with progress and cancel", async () => {
  const page = await site.playground({
    problem: "x[1..1000] in [-5, 5]\nminimize sum(i = 1..1000, (x[i] - 1)^2 + cos(9x[i]*x[1]))",
  });
  await shows(page, ".narration", "too large to animate");
  await press(page, "Solve");
  await page.waitForFunction(() => document.querySelector("#solving").value > 0);
  await press(page, "Cancel");
  await shows(page, "#answer", /objective.*x123.*Cancelled after [\d,]+ evaluations/);
});

test("a bad setting is refused by name, and stays as typed", async () => {
  const page = await site.playground({ problem: "loose" });
  await openSettings(page);
  for (const [typed, wanted] of [
    ["2,5", /write 2\.5/],
    ["1e12", /limit of 1,000,000,000/],
    ["-4", /whole number/],
  ]) {
    await page.getByLabel("Budget").fill(typed);
    await page.getByLabel("Budget").press("Enter");
    await shows(page, "#refusal", wanted);
    assert.equal(await page.getByLabel("Budget").inputValue(), typed);
  }
});

test("markup in comments and names stays text, on the page and in what it exports", async () => {
  const markup = '<img src=x onerror="alert(1)"></text><script>alert(2)</script>';
  const page = await site.playground({
    problem: `# ${markup}\n# ${markup}\nscript, __proto__ in [0, 1]\nminimize script - __proto__`,
  });
  assert.equal(await page.locator("#title").textContent(), markup);
  await press(page, "Solve");
  await shows(page, "#answer tr", "__proto__ on its bound1");
  await press(page, "Share");
  const svg = String(await downloaded(page, "Plots SVG"));
  await press(page, "Copy embed code");
  await shows(page, "#copied", "Embed code");
  for (const text of [svg, await page.locator("#snippet").inputValue()])
    assert.ok(text.includes("&lt;img") && !/<img|<script>/.test(text));
  await press(page, "Close");
  await type(page, `x in [0, 1]\nminimize "${markup}`);
  await shows(page, "#mistake", "Line 2");
  assert.equal(await page.locator("main img, main script").count(), 0);
});
