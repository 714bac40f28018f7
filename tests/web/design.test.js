// The design view, the magnifier, families, trade-offs and recordings.

import assert from "node:assert/strict";
import { test } from "node:test";
import { downloaded, eventually, pixelsOf, press, problemText, scrubTo, shows, type, useBrowser } from "./browser.js";

const site = useBrowser();
const [BLUE, ORANGE] = [
  [0, 114, 178],
  [213, 94, 0],
];
const design = (page) => page.locator(".design canvas");
const image = (canvas) => canvas.first().evaluate((own) => own.toDataURL());

/** The orange disc ends in the top right quarter of its frame, as large as it may be. */
const DISC = `let most = 0.2 in [0.1, 0.24]
x, y, r in [0, 1]
minimize (x - 0.75)^2 + (y - 0.75)^2 - r
r <= most
draw frame(0, 0, 1, 1)
draw circle(x, y, r, width = 6, colour = "orange")
draw label(0.2, 0.1, "<b>radius</b>", r)`;

test("the design follows the run, the slider and the individual that is picked", async () => {
  const page = await site.playground({ problem: DISC, budget: 3000 });
  await eventually(() => pixelsOf(design(page), ORANGE));
  assert.equal(await page.locator(".landscape:visible").count(), 0);
  const opening = await image(design(page));
  const ghosts = () => pixelsOf(design(page), undefined, [0, 0.3, 0.4, 1], 5);
  assert.ok((await ghosts()) > 100);

  await page.keyboard.press("End");
  await eventually(async () => /<b>radius<\/b> 0\.2$/.test(await design(page).first().getAttribute("aria-label")));
  await eventually(async () => (await ghosts()) === 0);
  let ring;
  await eventually(async () => {
    ring = await pixelsOf(design(page), ORANGE);
    return ring > 1000 && ring === (await pixelsOf(design(page), ORANGE, [0.5, 0.5, 1, 1]));
  });
  await scrubTo(page, 0);
  await eventually(async () => (await image(design(page).first())) === opening);

  await press(page, "Inspect");
  await press(page, "Next individual");
  await shows(page, ".design .caption", /individual \d/);
  assert.notEqual(await image(design(page).first()), opening);
  await page.keyboard.press("Escape");

  await page.locator(".slider input").fill("0.1");
  await page.locator("#title").click();
  await page.keyboard.press("End");
  await eventually(async () => Math.abs((await pixelsOf(design(page), ORANGE)) / ring - 0.5) < 0.1);
});

test("a race has a design for each run, and two variables have the landscape too", async () => {
  const race = await site.playground({ problem: "bridge", rival: { algorithm: "de" }, generation: 20 });
  await shows(race, ".design .caption", "B: Classic DE");
  const [first, second] = await design(race).all();
  assert.ok((await pixelsOf(second, BLUE)) > 100 && (await image(first)) !== (await image(second)));

  const fit = await site.playground({
    problem: "let y = [2, 1, 0.8, 0.3]\na, k in [0, 4]\nmin sum(t = 1..4, (y[t] - a*exp(-k*t))^2)",
  });
  await eventually(async () => (await pixelsOf(design(fit), ORANGE)) > 40 && (await pixelsOf(design(fit), BLUE)) > 200);
  assert.match(await design(fit).first().getAttribute("aria-label"), /4 points, 1 curve/);
  assert.equal(await fit.locator(".landscape:visible").count(), 1);
});

test("the element has the design as a panel", async () => {
  const page = await site.open("embed.html?problem=bridge&panels=design");
  await eventually(() => pixelsOf(design(page), BLUE));
  await page.locator("apde-playground").evaluate((element) => element.setAttribute("panels", "size"));
  await design(page).first().waitFor({ state: "hidden" });
});

test("the first screen has the algorithm, and explains and magnifies the end of its run", async () => {
  const page = await site.open();
  await shows(page, ".goal", "answer");
  for (const control of await page.locator("#method :is(select, button, input):visible").all())
    assert.ok((await control.boundingBox()).y < 200);
  assert.equal(await page.locator("#lead-menu select").inputValue(), "apde-ns");
  await scrubTo(page, 0);
  assert.equal(await page.locator(".lens:visible").count(), 0);
  await page.keyboard.press("End");
  await shows(page, ".goal", /beats it only by missing an equality, by up to 0\.0001/);
  await shows(page, ".lens:visible", /×\d/);
  await eventually(() => pixelsOf(page.getByRole("img", { name: "The population, magnified" })));
});

test("a family is one row that opens, and a matrix is a table", async () => {
  const page = await site.playground({ problem: "transport" });
  await shows(page, "#answer", "Proved optimal");
  assert.equal(await page.locator('#answer .array[aria-label="x"] tr').count(), 3);
  const family = page.locator(".figure details", { has: page.locator("summary.share") }).first();
  await shows(family, "summary", /\d of 2 hold/);
  await family.locator("summary").click();
  await shows(family, "div.share", "i = 2");
  await shows(page, "#answer tr", /need\[j\].*3 of 3 hold/s);
});

test("a second objective becomes a slider over its true range, with the trade-off as its chart", async () => {
  const page = await site.playground({ problem: "islands" });
  await type(page, "x in [0, 5]\nminimize (x - 1)^2\nminimize (x - 3)^2");
  await press(page, "Make the second a limit, with a slider");
  await eventually(async () => (await problemText(page)).includes("let limit = 2 in [0, 4]"));
  await page.locator(".slider input").fill("1");
  // (x − 3)² ≤ 1 leaves x = 2 at best.
  await shows(page, ".goal", /answer is 1\b(?!\.)/);
  await eventually(async () => (await pixelsOf(page.locator(".sliders canvas"), BLUE)) > 100);
});

test("any slider can be swept", async () => {
  const page = await site.playground({
    problem: "let a = 1 in [0, 2]\nlet b = 1 in [0, 3]\nx in [0, 9]\nmax x\nx <= a + b^2",
  });
  const chart = page.locator(".sliders canvas").first();
  await eventually(async () => (await pixelsOf(chart, BLUE)) > 100);
  const straight = await image(chart);
  await press(page, "Sweep b");
  await eventually(async () => (await pixelsOf(chart, BLUE)) > 100 && (await image(chart)) !== straight);
  assert.equal(await page.getByRole("button", { name: "Sweep b" }).getAttribute("aria-pressed"), "true");
});

/** The size, the length, and the orange pixels of the first and last frames, as the browser's own decoders see them. */
const decoded = (page, bytes, kind) =>
  page.evaluate(
    async ([text, kind]) => {
      const data = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
      const orange = (frame) => {
        const context = new OffscreenCanvas(720, 405).getContext("2d");
        context.drawImage(frame, 0, 0, 720, 405);
        const pixels = context.getImageData(0, 0, 400, 405).data;
        return [...pixels.keys()].filter((k) => k % 4 === 0 && pixels[k] - pixels[k + 2] > 130);
      };
      if (kind === "GIF") {
        const decoder = new ImageDecoder({ data, type: "image/gif" });
        await decoder.tracks.ready;
        const length = decoder.tracks.selectedTrack.frameCount;
        const [first, last] = [await decoder.decode(), await decoder.decode({ frameIndex: length - 1 })];
        return { width: last.image.displayWidth, length, ends: [orange(first.image), orange(last.image)] };
      }
      const video = Object.assign(document.createElement("video"), { src: URL.createObjectURL(new Blob([data])) });
      const heard = (name) => new Promise((resolve) => video.addEventListener(name, resolve, { once: true }));
      await heard("loadeddata");
      const ends = [];
      for (const time of [0.01, video.duration - 0.05]) {
        video.currentTime = time;
        await heard("seeked");
        ends.push(orange(video));
      }
      return { width: video.videoWidth, length: Math.round(video.duration), ends };
    },
    [bytes.toString("base64"), kind],
  );

test("a run is recorded as a GIF and as a video, by encoders that are loaded only then, and can be cancelled", async () => {
  const page = await site.playground({ problem: DISC, budget: 1500 });
  const [player, scripts] = [await site.foreign(""), []];
  page.on("request", (request) => scripts.push(request.url()));
  await press(page, "Share");
  await press(page, "Video");
  await eventually(() => page.locator("#recorded").evaluate((progress) => progress.value > 0));
  await page.locator("#stop-recording").click();
  await page.locator("#recording").waitFor({ state: "hidden" });
  assert.ok(scripts.some((url) => url.includes("/video-")) && !scripts.some((url) => url.includes("/gif-")));

  for (const [kind, width, length] of [
    ["GIF", 720, 90],
    ["Video", 1280, 12],
  ]) {
    const { ends, ...found } = await decoded(player, await downloaded(page, kind), kind);
    assert.deepEqual(found, { width, length });
    assert.ok(ends[1].length > 300, kind);
    assert.notDeepEqual(ends[0], ends[1]);
  }
});
