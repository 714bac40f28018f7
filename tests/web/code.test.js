// Problems that are code: on the page, in the element and in the Lab.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  downloaded,
  drop,
  eventually,
  groundAt,
  linkTo,
  pixelsOf,
  press,
  problemText,
  saturation,
  scrubTo,
  sharpened,
  shows,
  type,
  useBrowser,
} from "./browser.js";

const site = useBrowser();

/** The nearest point to (2, 2) in the unit disc is at 0.7071 each way, at a squared distance of 3.343146. */
const DISC = `// A disc
// Its lesson.
export default {
  names: ["across", "up"],
  bounds: [[-2, 2], [-2, 2]],
  evaluate: ([x, y]) => ({ f: (x - 2) ** 2 + (y - 2) ** 2, g: [x * x + y * y - 1] }),
  draw([x, y], { frame, circle, label }) {
    frame(-2, -2, 4, 4);
    circle(x, y, 0.3, { colour: "orange", width: 6 });
    label(0, -1.8, "reach", Math.hypot(x, y));
  },
};`;
const withObjective = (body) =>
  `export default {\n  bounds: [[0, 1], [0, 1]],\n  objective([x, y]) {\n    ${body}\n  },\n};`;

test("code has a landscape, a design, an inspector and an answer, and says why it has no proof", async () => {
  const page = await site.playground({ problem: DISC });
  await shows(page, "#title", "A disc");
  await shows(page, "#lesson", "Its lesson.");
  await sharpened(page);
  assert.ok(
    saturation(await groundAt(page, 0.6, 0.6)) > saturation(await groundAt(page, 0.72, 0.72)),
    "infeasible ground fades",
  );
  await shows(page, "#answer", /there can be no proof.*objective3\.34314.*across0\.7071/);
  await shows(page, ".cm-line .keyword", "export");

  await scrubTo(page, 60);
  const late = await page.locator(".tally").textContent();
  await eventually(() => pixelsOf(page.locator(".design canvas"), [213, 94, 0], [0.55, 0.55, 0.85, 0.85]));
  await scrubTo(page, 2);
  await press(page, "Inspect");
  await shows(page, ".inspector", /takes (across|up).*The trial (wins|loses)/);
  await scrubTo(page, 60);
  await shows(page, ".tally", late);

  await press(page, "Edit this algorithm");
  await shows(page, ".caption", "A: My APDE-NS");
  await shows(page, ".caption", "B: APDE-NS");
  await press(page, "Test it");
  await page.locator("#status", { hasText: "112 of 112 runs finished" }).waitFor({ timeout: 100_000 });
  await shows(page, "#tables", /A disc\s*mean\s*3\.34/);
});

test("code is kept as a draft, and goes into links, embeds, files and recordings", async () => {
  const page = await site.playground({ problem: "loose" });
  const opened = page.url();
  await drop(page, "disc.js", Buffer.from(DISC));
  await eventually(() => page.url() !== opened);
  await page.reload();
  await scrubTo(page, 7);
  const tally = await page.locator(".tally").textContent();
  await press(page, "Gallery");
  await shows(page, "#drafts", "Your draft · A disc");
  await page.keyboard.press("Escape");

  await press(page, "Share");
  assert.equal(String((await downloaded(page, "GIF")).subarray(0, 6)), "GIF89a");
  assert.match(String(await downloaded(page, "Population CSV")), /violation,across,up/);
  const snippets = [];
  for (const [name, mark] of [
    ["Copy link", "#v1."],
    ["Copy embed code", "<script"],
    ["Copy iframe code", "<iframe"],
  ]) {
    await press(page, name);
    await eventually(async () => (await page.locator("#snippet").inputValue()).includes(mark));
    snippets.push(await page.locator("#snippet").inputValue());
  }
  await shows(await site.open(snippets[0]), ".tally", tally);
  await shows(await site.foreign(snippets[1]), ".tally", tally);
  await shows((await site.foreign(snippets[2])).frameLocator("iframe"), ".tally", tally);
});

test("each limit and each mistake is named at its line, and the page goes on working", async () => {
  const page = await site.playground({ problem: "loose" });
  for (const [text, wanted] of [
    [withObjective("while (true) {}"), /Line [34]: .*limit of 10,000,000 steps.*at x1 = 0\.5, x2 = 0\.5/],
    [withObjective("for (const all = Array(1e5).fill(1); ; ) try { all.sort(); } catch {}"), /10,000,000 steps/],
    [withObjective("const f = () => f() + 1; return f();"), /Line 4: .*800 nested calls/],
    [
      withObjective("let a = []; for (let k = 0; k < 1e5; k++) a = [a]; return JSON.stringify(a).length;"),
      /nested calls/,
    ],
    [withObjective("for (const all = []; ; ) all.push(new Float64Array(1e6));"), /limit of 128 MB/],
    [withObjective("for (const all = []; ; ) all.push({ all });"), /limit of 128 MB/],
    [withObjective("return x +* y;"), /Line 4: SyntaxError/],
    [withObjective("return z;"), /Line 4: ReferenceError: 'z' is not defined/],
    [withObjective('return "1";'), /Line 3: .*must be a number.*not "1"/],
    [withObjective("return Promise.resolve(1);"), /not a promise/],
    [withObjective("return fetch, 1;"), /'fetch' is not defined/],
    [withObjective("return Date.now();"), /'Date' is not defined/],
    [withObjective("return globalThis.document.x;"), /of undefined/],
    [
      "export default {\n bounds: [[0, 1]],\n evaluate: ([x]) => ({ f: x, g: x > 0.6 ? [] : [x] }) };",
      /Line 3: the length of g must be 1/,
    ],
    ['import a from "./a.js";\nexport default a;', /can import nothing/],
    ["export default { bound: [] };", /no "bound" in problem/],
    // Only the landscape's corner comes here.
    [
      withObjective('if (x === 0 && y === 1) throw new RangeError("late"); return x;'),
      /Line 4: RangeError: late \(at x1 = 0, x2 = 1\)/,
    ],
  ]) {
    await type(page, text);
    await shows(page, "#mistake", wanted);
    await page.locator(".cm-lintRange-error").first().waitFor();
    await type(page, "minimize (x - 2)^2");
    await eventually(async () => (await page.locator("#mistake").textContent()) === "");
  }
  await type(page, withObjective("return x < 0.5 ? NaN : (x - 0.7) ** 2 + y + 3;"));
  // Within 2e-8 of 0.7, the square is lost in the rounding of 3.
  await shows(page, "#answer", /objective3x10\.(7|70000000\d*|69999999\d*)x2/);
});

test("names, labels, logs and errors stay text, and the log cannot be flooded", async () => {
  const hostile = "<img src=x onerror=alert(1)>";
  const page = await site.playground({
    problem: `export default {
      names: ["${hostile}", "__proto__"], bounds: [[1, 2], [1, 2]],
      objective(x) { console.log("${hostile}", x, { a: [1] }, "w".repeat(1e4)); return x[0] + x[1]; },
      draw: (x, { label }) => label(0, 0, "${hostile}"),
    };`,
  });
  await shows(page, "#answer", `${hostile} on its bound1__proto__`);
  await shows(page, "#console", `${hostile} [1.5, 1.5] { a: [1] } www`);
  await shows(page, "#console", "Only the first 100 lines");
  assert.ok((await page.locator("#console").textContent()).length < 21_000);
  assert.ok((await page.locator(".design canvas").first().getAttribute("aria-label")).includes(hostile));
  await type(page, `console.log("before");\nthrow new Error("${hostile}");\nexport default {};`);
  await shows(page, "#mistake", hostile);
  await shows(page, "#console", /^before$/);
  assert.equal(await page.locator("img[src=x]").count(), 0);
});

test("slow code gets a coarse landscape and progress bars, and never holds the page for long", async () => {
  const slow = withObjective("let sum = 0; for (let k = 0; k < 2e5; k++) sum += k; return x + y + 0 * sum;");
  const watch = (page) =>
    page.addInitScript(() => {
      globalThis.longest = 0;
      const note = (list) =>
        list.getEntries().forEach(({ duration }) => (globalThis.longest = Math.max(globalThis.longest, duration)));
      new PerformanceObserver(note).observe({ type: "longtask" });
    });
  const page = await site.open(
    linkTo({ problem: slow, parameters: { population: 100 }, generation: 1, inspect: [0, 2] }),
    { before: watch },
  );
  await page.getByRole("progressbar", { name: "Painting the landscape" }).waitFor();
  await page.evaluate(() => (globalThis.longest = 0));
  await shows(page, ".inspector", /The trial (wins|loses)/);
  await page.getByRole("progressbar", { name: "How much of the run is known" }).waitFor();
  await sharpened(page);
  assert.notDeepEqual(await groundAt(page, 0.1, 0.1), await groundAt(page, 0.9, 0.9));
  // A whole generation takes about a second.
  assert.ok((await page.evaluate(() => globalThis.longest)) < 400);
});

test("a typed problem is written as JavaScript, and its text is kept", async () => {
  const page = await site.playground({ problem: "loose" });
  await type(page, "# Mine\ninteger n in [0, 10]\nx in [0, 10]\nmaximize n*x\n2n + x <= 11");
  await shows(page, "#answer", "Proved optimal");
  await press(page, "Write this as JavaScript");
  await shows(page, "#answer", /no proof.*objective15n3/);
  assert.match(
    await problemText(page),
    /^\/\/ Mine\nexport default \{.*integers: \[0\].*f: n \* x,.*x \+ 2 \* n - 11/s,
  );
  await page.goBack();
  await shows(page, "#answer", "Proved optimal");
});

test("the element runs its host's own object directly, and no typed problem fetches the sandbox", async () => {
  const fetched = [];
  const page = await site.foreign(
    `<apde-playground budget="1500"></apde-playground>
    <script>
      document.querySelector("apde-playground").problem = {
        names: ["u", "v"], bounds: [[-1, 1], [-1, 1]],
        objective: ([u, v]) => ((document.title = "called"), (u - 0.5) ** 2 + v * v + 7),
        draw: ([u, v], { circle }) => circle(u, v, 1),
      };
    </script>
    <script type="module" src="${site.address}apde-playground.js"></script>`,
    { before: (own) => own.on("request", (request) => fetched.push(request.url())) },
  );
  await shows(page, ".position", /\d/);
  const figure = page.locator("apde-playground");
  const { objective } = await figure.evaluate(async (element) => (await element.seek(Infinity), element.state));
  assert.ok(Math.abs(objective - 7) < 1e-9 && (await page.title()) === "called");
  assert.ok((await page.locator(".design canvas").first().isVisible()) && (await page.locator("a.open").isHidden()));
  await figure.evaluate((element) => (element.problem = { bounds: [[0, 1]], objective: () => "one" }));
  await shows(page, ".alert", "must be a number");
  await figure.evaluate((element) => (element.problem = "g24"));
  await shows(page, ".tally", /best −/);

  const opening = await site.open("", { before: (own) => own.on("request", (request) => fetched.push(request.url())) });
  await shows(opening, "#answer", "Proved");
  assert.deepEqual(
    fetched.filter((url) => /sandbox|emscripten|javascript/.test(url)),
    [],
  );
});
