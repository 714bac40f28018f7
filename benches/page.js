// How the pages feel: each function drives one in Chromium, and gives milliseconds.

import { gzipSync } from "node:zlib";

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const sharpened = (page) => page.locator('.ground[data-quality="sharp"]').first().waitFor();

/** Runs in the page. It times an action with the frame that shows it: our scripts alone, then with the browser's work. */
function defineTimer() {
  const request = window.requestAnimationFrame;
  let [drawing, firstDraw] = [0, Infinity];
  window.requestAnimationFrame = (draw) =>
    request((time) => {
      const began = performance.now();
      firstDraw = Math.min(firstDraw, began);
      draw(time);
      drawing += performance.now() - began;
    });
  const content = () => document.querySelector("#code").shadowRoot.querySelector(".cm-content");
  window.pasteProblem = (text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    content().dispatchEvent(new KeyboardEvent("keydown", { key: "a", ctrlKey: true }));
    content().dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
  };
  window.problemText = () => [...content().children].map((line) => line.textContent).join("\n");
  window.verdict = async () => {
    const text = () => document.querySelector("#answer:has(button) .verdict")?.textContent;
    while (!text()) await new Promise((resolve) => setTimeout(resolve, 1));
    return text();
  };
  window.timeToPaint = async (act) => {
    const frame = new Promise((resolve) => request(() => resolve(performance.now())));
    const began = performance.now();
    [drawing, firstDraw] = [0, Infinity];
    await act();
    const acting = performance.now() - began;
    // A page that is already animating draws before our own callback.
    const frameBegan = Math.min(await frame, firstDraw);
    await scheduler.postTask(() => {}, { priority: "user-blocking" });
    const now = performance.now();
    return { scripts: acting + drawing, painted: acting + now - frameBegan, elapsed: now - began };
  };
}

/** Those that are shown only as a design are left out, unless asked for. */
async function eachGalleryProblem(page, measure, { designsToo = false } = {}) {
  await page.evaluate(defineTimer);
  const results = [];
  for (const card of await page.locator("#exhibits button").all()) {
    await card.evaluate((button) => button.click());
    await page.locator("#title", { hasText: await card.locator("b").textContent() }).waitFor();
    await page.getByRole("button", { name: "Pause" }).click();
    const hasLandscape = await page.locator(".plot").first().isVisible();
    if (!hasLandscape && !designsToo) continue;
    await page.locator(".position").filter({ hasText: /\d$/ }).waitFor();
    await page.getByRole("button", { name: "Download as JSON" }).waitFor();
    if (hasLandscape) await sharpened(page);
    await page.waitForTimeout(300);
    results.push(await page.evaluate(measure));
  }
  return results;
}

/** The worst gallery problem's 95th percentile. */
export async function stepAndRedraw(page) {
  const all = await eachGalleryProblem(
    page,
    async () => {
      const times = [];
      for (let k = 0; k < 60; k++) {
        const label = k % 20 === 19 ? "Reset" : "Step";
        const timing = await window.timeToPaint(() => document.querySelector(`[aria-label="${label}"]`).click());
        if (label === "Step") times.push(timing);
      }
      return times;
    },
    { designsToo: true },
  );
  return ["scripts", "painted"].map((part) =>
    Math.max(
      ...all.map((times) =>
        quantile(
          times.map((timing) => timing[part]),
          0.95,
        ),
      ),
    ),
  );
}

/** From a keystroke to the first new landscape and to the sharp one: the worst typed gallery problem's median of five. */
export async function editToLandscape(page) {
  const all = await eachGalleryProblem(page, async () => {
    const [ground, times] = [document.querySelector(".ground"), []];
    const isCode = window.problemText().startsWith("//");
    if (isCode) return null;
    for (let k = 0; k < 5; k++) {
      const began = performance.now();
      const edited = window.problemText().replace(/^(m..imize .*)/m, "$1 + 1");
      const { elapsed } = await window.timeToPaint(() => window.pasteProblem(edited));
      // With one variable there is only a curve, which is sharp at once.
      while (ground.width > 0 && ground.width < ground.parentElement.clientWidth)
        await new Promise((resolve) => setTimeout(resolve, 1));
      times.push([elapsed, performance.now() - began]);
      await window.verdict();
    }
    return times;
  });
  return [0, 1].map((k) =>
    Math.max(
      ...all.filter(Boolean).map((times) =>
        quantile(
          times.map((pair) => pair[k]),
          0.5,
        ),
      ),
    ),
  );
}

const PASTED = [
  "Maximize Z = 3x + 5y subject to x + 2y <= 40, 3x + y <= 45, x, y >= 0.",
  "min x^2 + y^2 s.t. x + y = 2",
  "\\min_{x,y} (1-x)^2 + 100(y-x^2)^2 \\text{ s.t. } x^2 + y^2 \\le 1.5",
  "minimize 2pi*r^2 + 2pi*r*h subject to pi*r^2*h = 330, r >= 0.1, h >= 0",
  "x, y in [-5, 5]\nminimize 20 + x^2 + y^2 - 10cos(2pi*x) - 10cos(2pi*y)\nx + y >= 1.5",
];

/** To the finished answer: the worst problem's median of five. */
export async function pasteToAnswer(page) {
  await page.evaluate(defineTimer);
  const times = PASTED.map(() => []);
  for (let k = 0; k < 5 * PASTED.length; k++) {
    await page.waitForTimeout(300);
    const time = async (text) => {
      const began = performance.now();
      window.pasteProblem(text);
      await window.verdict();
      return performance.now() - began;
    };
    times[k % PASTED.length].push(await page.evaluate(time, PASTED[k % PASTED.length]));
  }
  return Math.max(...times.map((each) => quantile(each, 0.5)));
}

/** For each gallery problem of one or two variables: its title, its verdict, and the time from pressing Solve. */
export async function galleryProofs(page) {
  const all = await eachGalleryProblem(page, async () => {
    if (!document.querySelector(".slice").hidden) return [];
    document.querySelector("#solve").click();
    const began = performance.now();
    await new Promise((resolve) => setTimeout(resolve));
    return [[document.querySelector("#title").textContent, await window.verdict(), performance.now() - began]];
  });
  return all.flat();
}

/** Frames a second, with the slider moved in every frame. */
export async function sliderRate(page) {
  await page.locator("#exhibits button", { hasText: "What a limit costs" }).evaluate((button) => button.click());
  return page.getByRole("slider", { name: "fence" }).evaluate(async (slider) => {
    const began = performance.now();
    for (let k = 0; k < 180; k++) {
      slider.value = 3 + k / 10;
      slider.dispatchEvent(new Event("input"));
      await new Promise(requestAnimationFrame);
    }
    return 180_000 / (performance.now() - began);
  });
}

/** For each drawn gallery problem, the frames a second in its first three seconds of play. */
export async function designRates(page) {
  const rates = [];
  for (const card of await page.locator("#exhibits button").all()) {
    await card.evaluate((button) => button.click());
    await page.locator("#title", { hasText: await card.locator("b").textContent() }).waitFor();
    await page.getByRole("button", { name: "Pause" }).waitFor();
    if (!(await page.locator(".design").first().isVisible())) continue;
    const rate = await page.evaluate(async () => {
      let frames = 0;
      for (const began = performance.now(); performance.now() - began < 3000; frames++)
        await new Promise(requestAnimationFrame);
      return frames / 3;
    });
    rates.push([await page.locator("#title").textContent(), rate]);
  }
  return rates;
}

/** The longest task on the page's main thread, from a trace. */
async function longestTask(page, act) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await act();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const mains = traceEvents.filter(({ args }) => args?.name === "CrRendererMain").map(({ tid }) => tid);
  const tasks = traceEvents.filter(({ name, tid, dur }) => name === "RunTask" && dur && mains.includes(tid));
  return quantile(
    tasks.map(({ dur }) => dur / 1000),
    1,
  );
}

export async function longestDuringSolve(page) {
  await page
    .getByRole("textbox", { name: "Problem" })
    .fill("x[1..50] in [-5, 5]\nminimize sum(i = 1..50, x[i]^2 - 10cos(2pi*x[i]))\nsum(i = 1..50, x[i]) >= 3");
  await page.locator(".position").filter({ hasText: /\d$/ }).waitFor();
  return longestTask(page, async () => {
    await page.locator("#solve").click();
    await page.getByRole("button", { name: "Download as JSON" }).waitFor();
  });
}

export async function longestDuringLab(page) {
  await page.getByLabel("Preset").selectOption("table-3");
  await page.locator("#status", { hasText: "5,600" }).waitFor();
  return longestTask(page, async () => {
    await page.evaluate(() => document.querySelector("#run").click());
    await page.waitForTimeout(20_000);
  });
}

/** The time of the quick preset at 12 runs. */
export async function labTime(page, workers) {
  await page.locator("summary", { hasText: "workers" }).click();
  await page.locator("#runs").fill("12");
  await page.locator("#workers").fill(String(workers));
  await press(page, "Run");
  return page.evaluate(async () => {
    const began = performance.now();
    while (!/finished/.test(document.querySelector("#status").textContent))
      await new Promise((resolve) => setTimeout(resolve, 50));
    return performance.now() - began;
  });
}

/** The bytes of all that a new page asks for before its first picture. */
export async function firstView(page, address) {
  await page.goto(address);
  await sharpened(page);
  const names = await page.evaluate(() => {
    const [{ startTime }] = performance.getEntriesByName("first picture");
    return performance.getEntriesByType("resource").flatMap((entry) => (entry.startTime < startTime ? entry.name : []));
  });
  const size = async (name) => gzipSync(await (await fetch(name)).arrayBuffer()).length;
  return (await Promise.all([...new Set([address, ...names])].map(size))).reduce((a, b) => a + b);
}
