import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { firstView } from "../../benches/page.js";
import { serve } from "../../scripts/serve.js";
import { buildSite } from "../../scripts/site.js";
import { ROOT, native, press, sharpened, shows, temporaryFolder, useBrowser } from "./browser.js";

const site = useBrowser();

test("the first picture takes under 900 kB gzipped, and needs neither the worker nor the editor", async () => {
  const bytes = await firstView(await site.open("embed.html"), site.address);
  assert.ok(bytes > 100_000 && bytes < 900_000, `${bytes} bytes`);
  await sharpened(await site.open("", { before: (page) => page.route(/worker|code-field/, () => {}) }));
});

test("a still of the opening figure shows within the first 60 kB, and gives way to the figure", async () => {
  for (const colorScheme of ["light", "dark"]) {
    const page = await site.open("", {
      colorScheme,
      before: (page) => page.route(/\.(js|wasm)$/, (route) => route.abort()),
    });
    const image = page.getByRole("img", { name: "opening problem" });
    assert.ok(await image.evaluate((still) => still.naturalWidth > 300 && still.clientWidth > 300));
    const needed = await image.evaluate((still) => [
      location.href,
      still.currentSrc,
      ...[...document.styleSheets].map(({ href }) => href),
    ]);
    const sizes = await Promise.all(needed.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length));
    assert.ok(needed[1].includes(colorScheme) && sizes.reduce((a, b) => a + b) < 60_000, String(sizes));
  }
  const page = await site.open();
  await sharpened(page);
  assert.equal(await page.locator("#still").count(), 0);
});

test("the service worker leaves a neighbour's files alone, and drops a cache that may hold some", async () => {
  const hosted = temporaryFolder();
  cpSync(join(ROOT, "dist"), hosted, { recursive: true });
  const { server, address } = await serve(hosted, 0);
  server.unref();
  const names = ["notes-20261218.html", "quiz-ABCD1234.js"];
  const page = await site.open(`${address}embed.html`, { serviceWorkers: "allow" });
  await page.evaluate(
    async ([home, name]) => (await caches.open(`apde ${home} OLD`)).put(name, new Response("stale")),
    [address, names[0]],
  );
  await page.goto(address);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  for (const text of ["first", "second"]) {
    for (const name of names) {
      writeFileSync(join(hosted, name), text);
      assert.equal(await page.evaluate(async (name) => (await fetch(name, { cache: "no-store" })).text(), name), text);
    }
  }
  assert.deepEqual(
    await page.evaluate((names) => Promise.all(names.map((name) => caches.match(name).then(Boolean))), names),
    [false, false],
  );
});

test("Help gives the command line's version, and links to the notices of what is bundled", async () => {
  const page = await site.playground({ problem: "loose" });
  await press(page, "Help");
  await shows(page, "dialog .note", `APDE Playground ${/^apde (\S+)/.exec(native(["--version"]))[1]}.`);
  const link = await page.getByRole("link", { name: "Licences and notices" }).evaluate(({ href }) => href);
  const notices = await (await fetch(link)).text();
  for (const name of ["@codemirror/view", "gifenc", "fflate", "d3-dsv", "libm", "wasm-bindgen"])
    assert.match(notices, new RegExp(`^${name} \\d.*\nSource: \\S+\n\n\\S`, "m"));
  assert.match(notices, /^mediabunny .*\nSource: https:.*mediabunny[^]*?Mozilla Public License/m);
  assert.match(readFileSync(join(ROOT, "pkg/notices.txt"), "utf8"), /^plotters \d/m);
});

test("the server gives nothing from outside its folder", async () => {
  const { server, address } = await serve(join(ROOT, "dist"), 0);
  const statuses = await Promise.all(
    ["", "..%2fCargo.toml", "%"].map(async (path) => (await fetch(address + path)).status),
  );
  server.close();
  assert.deepEqual(statuses, [200, 404, 404]);
});

test("after one visit the site works offline, and a half-arrived new version is never kept", async () => {
  const folder = temporaryFolder();
  const [hosted, next] = [join(folder, "hosted"), join(folder, "next")];
  cpSync(join(ROOT, "dist"), hosted, { recursive: true });
  const { server, address } = await serve(hosted, 0);
  server.unref();
  const page = await site.open(address, { serviceWorkers: "allow" });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const update = () =>
    page.evaluate(async () => {
      const { installing } = await (await navigator.serviceWorker.ready).update();
      while (!["activated", "redundant"].includes(installing.state))
        await new Promise((resolve) => (installing.onstatechange = resolve));
      return installing.state;
    });

  // Bundling some data makes a build that differs from the first.
  mkdirSync(join(folder, "data"));
  writeFileSync(join(folder, "data/shift_data_1.txt"), "1");
  await buildSite({ folder: next, data: join(folder, "data") });
  cpSync(next, hosted, { recursive: true });
  appendFileSync(join(hosted, "lab.html"), "<!-- of some other version -->");
  assert.equal(await update(), "redundant");
  cpSync(next, hosted, { recursive: true });
  assert.equal(await update(), "activated");

  server.close().closeAllConnections();
  await page.reload();
  await press(page, "Solve");
  await shows(page, "#answer", "Proved optimal");
  for (const [path, selector, text] of [
    ["tutorial.html", ".inspector", "Mutation"],
    ["lab.html", "#status", "runs planned"],
  ]) {
    await page.goto(address + path);
    await shows(page, selector, text);
    const loaded = await page.evaluate(() =>
      performance.getEntriesByType("resource").map(({ name }) => name.split("/").pop()),
    );
    assert.deepEqual(
      loaded.filter((name) => !readdirSync(next).includes(name)),
      [],
    );
  }
});
