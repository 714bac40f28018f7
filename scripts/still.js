// `npm run still`: photographs the built site's opening figure, for the page to show while the engine loads. It
// also makes the README's screenshot, and has the page record its animation.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { serve } from "./serve.js";
import { chromiumPath } from "./setup.js";
import { ROOT } from "./shell.js";

const QUALITY = 0.4;

const { server, address } = await serve(join(ROOT, "dist"), 0);
const browser = await chromium.launch({ executablePath: await chromiumPath() });
for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  // With reduced motion the run waits at its first population.
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, colorScheme, reducedMotion: "reduce" });
  await page.goto(address);
  await page.locator('.ground[data-quality="sharp"]').waitFor({ state: "attached" });
  const png = await page.locator(".landscape").first().screenshot();
  const webp = await page.evaluate(
    async ([bytes, quality]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const canvas = new OffscreenCanvas(image.width, image.height);
      canvas.getContext("2d")?.drawImage(image, 0, 0);
      return [...new Uint8Array(await (await canvas.convertToBlob({ type: "image/webp", quality })).arrayBuffer())];
    },
    /** @type {[number[], number]} */ ([[...png], QUALITY]),
  );
  writeFileSync(join(ROOT, `www/playground/still-${colorScheme}.webp`), Uint8Array.from(webp));
}
const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, reducedMotion: "reduce" });
await page.goto(address);
await page.locator("#answer button").first().waitFor();
await page.getByRole("slider", { name: "Generation" }).fill("12");
await page.locator("#title").click();
await page.locator('.ground[data-quality="sharp"]').waitFor({ state: "attached" });
await page.screenshot({ path: join(ROOT, "docs/playground.png") });

for (const name of ["Gallery", /^A bridge/, "Share"]) await page.getByRole("button", { name }).click();
const [download] = await Promise.all([
  page.waitForEvent("download"),
  page.getByRole("button", { name: "GIF" }).click(),
]);
await download.saveAs(join(ROOT, "docs/bridge.gif"));
await browser.close();
server.close();
