// Serves the built site under a sub-path, and opens its pages in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before } from "node:test";
import { deflateSync } from "node:zlib";
import { chromium } from "playwright-core";
import { serve } from "../../scripts/serve.js";
import { chromiumPath } from "../../scripts/setup.js";
import { ROOT } from "../../scripts/shell.js";

export { ROOT };

/** A link made without the page's own encoder. */
export const linkTo = (experiment) =>
  `#v1.${deflateSync(JSON.stringify({ algorithm: "apde-ns", ...experiment })).toString("base64url")}`;

export const fixture = (name) => readFileSync(join(ROOT, "tests/fixtures", name), "utf8");

export const NATIVE = join(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), "debug/apde");

/** What the command line prints, whatever its exit status. */
export function native(args, input = "") {
  try {
    return execFileSync(NATIVE, args, { input, encoding: "utf8" });
  } catch (error) {
    if (error.status !== 1) throw error;
    return error.stdout;
  }
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "apde-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Any uncaught error, blocked content or request to another host fails the test. */
export function useBrowser() {
  let browser, server;
  const [contexts, faults] = [[], []];
  const site = {
    async open(path = "", { before: prepare, ...options } = {}) {
      const usual = { viewport: { width: 1280, height: 800 }, serviceWorkers: "block" };
      const context = await browser.newContext({ ...usual, ...options });
      contexts.push(context);
      context.on("weberror", (error) => faults.push(error.error().stack));
      context.on("console", (message) => /Content Security/i.test(message.text()) && faults.push(message.text()));
      context.on(
        "request",
        (request) => /^(blob:|data:|http:..127.0.0.1:)/.test(request.url()) || faults.push(request.url()),
      );
      context.setDefaultTimeout(Number(process.env.PATIENCE ?? 30_000));
      const page = await context.newPage();
      await prepare?.(page);
      await page.goto(new URL(path, site.address).href);
      return page;
    },
    /** A page on another origin. */
    async foreign(body, options) {
      const folder = temporaryFolder();
      writeFileSync(join(folder, "index.html"), `<!doctype html><meta charset="utf-8">${body}`);
      const { server, address } = await serve(folder, 0);
      server.unref();
      return site.open(address, options);
    },
    /** The playground, paused at an experiment's generation. */
    async playground(experiment, options) {
      const page = await site.open(linkTo({ generation: 0, ...experiment }), options);
      await page.locator(".narration:not(:empty)").waitFor();
      return page;
    },
  };
  before(async () => {
    const served = await serve(ROOT, 0);
    [server, site.address] = [served.server, `${served.address}dist/`];
    // On a machine with no GPU, emulating one takes longer than painting without.
    browser = await chromium.launch({ executablePath: await chromiumPath(), args: ["--disable-gpu"] });
  });
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    assert.deepEqual(faults.splice(0), []);
  });
  after(async () => {
    await browser.close();
    server.close();
  });
  return site;
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export const openSettings = (page) => page.locator("#more-settings > summary").click();

/** Waits until an element's text matches. */
export const shows = (page, selector, pattern) => page.locator(selector).filter({ hasText: pattern }).first().waitFor();

export const sharpened = (page) => page.locator('.ground[data-quality="sharp"]').first().waitFor({ state: "attached" });

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFileSync(await download.path());
}

/** The landscape's red, green and blue at shares of its width from the left and its height from the bottom. */
export function groundAt(page, across, up) {
  const read = (canvas, [x, y]) => [
    ...canvas
      .getContext("2d")
      .getImageData(x * canvas.width, (1 - y) * canvas.height, 1, 1)
      .data.slice(0, 3),
  ];
  return page.locator(".ground").first().evaluate(read, [across, up]);
}

export const saturation = (colour) => Math.max(...colour) - Math.min(...colour);

/** A landscape's canvases, once it is sharp and has its answer. */
export async function picture(page) {
  await page.locator("#answer button, .stale").first().waitFor({ state: "attached" });
  await sharpened(page);
  return page
    .locator(".plot")
    .first()
    .evaluate(async (plot) => {
      await new Promise((resolve) => setTimeout(resolve, 400));
      return [...plot.children].map((canvas) => canvas.toDataURL()).join();
    });
}

/** The slider reaches only as far as the run is known, so this waits for the whole of it. */
export async function scrubTo(page, generation) {
  await shows(page, ".position", /\d$/);
  await page.getByRole("slider", { name: "Generation" }).fill(String(generation));
  await shows(page, ".position", new RegExp(`^${generation} `));
}

export const editor = (page) => page.getByRole("textbox", { name: "Problem" });

/** Waits for the code editor, and gives the text that it shows. */
export async function problemText(page) {
  await page.locator(".cm-line").first().waitFor();
  return (await page.locator(".cm-line").allTextContents()).join("\n");
}

/** Replaces the problem, once the code editor is there. */
export async function type(page, text) {
  await problemText(page);
  await editor(page).fill(text);
}

export const paste = (page, text) =>
  editor(page).evaluate((content, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
  }, text);

export const drop = (page, name, bytes) =>
  page.evaluate(
    ([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, [...bytes]],
  );

/** How many of a canvas's pixels are near a colour, within a box given as shares: left, bottom, right and top. */
export const pixelsOf = (canvas, colour, box = [0, 0, 1, 1], opacity = 60) =>
  canvas.first().evaluate(
    (canvas, [colour, [left, bottom, right, top], opacity]) => {
      const { width, height } = canvas;
      if (width === 0) return 0;
      const { data } = canvas
        .getContext("2d")
        .getImageData(left * width, (1 - top) * height, (right - left) * width, (top - bottom) * height);
      let count = 0;
      for (let k = 0; k < data.length; k += 4)
        if (data[k + 3] > opacity && (!colour || colour.every((part, j) => Math.abs(part - data[k + j]) < 12))) count++;
      return count;
    },
    [colour, box, opacity],
  );

/** Waits until a check gives something true. */
export async function eventually(check) {
  for (const began = Date.now(); !(await check()); await new Promise((resolve) => setTimeout(resolve, 40)))
    assert.ok(Date.now() - began < 10_000, String(check));
}
