import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { zipSync } from "fflate";
import { serve } from "../../scripts/serve.js";
import { buildSite } from "../../scripts/site.js";
import {
  downloaded,
  eventually,
  fixture,
  linkTo,
  native,
  press,
  shows,
  temporaryFolder,
  useBrowser,
} from "./browser.js";

const site = useBrowser();
const withoutSeconds = (csv) =>
  String(csv)
    .trim()
    .split("\n")
    .slice(1)
    .map((line) =>
      line
        .split(",")
        .map((cell, k) => (k === 7 ? "" : cell && isFinite(cell) ? Number(cell) : cell))
        .join(),
    )
    .sort();

async function plan(page, fields) {
  for (const name of ["Algorithms", "Problems", "Budget, seed"])
    await page.locator("summary", { hasText: name }).click();
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(value);
}

test("runs match the command line's, with one worker or two; they survive a reload, and export", async () => {
  const command = "bench --preset quick --runs 2 --budget 3000";
  for (const Workers of ["1", "2"]) {
    const page = await site.open("lab.html");
    await plan(page, { Runs: "2", Budget: "3000", Workers });
    await press(page, "Run");
    await shows(page, "#status", "36 of 36 runs finished");
    await page.reload();
    await shows(page, "#rankings", "l-shade44");
    await eventually(async () => (await page.locator("#charts canvas").count()) === 4);
    const runs = await downloaded(page, "Runs CSV");
    assert.deepEqual(withoutSeconds(runs), withoutSeconds(native(`${command} --csv`.split(" "))));
    for (const [name, format] of Object.entries({ Markdown: "markdown", LaTeX: "latex", "Tables CSV": "csv" })) {
      const expected = native(
        `${command} --format ${format} --tables summary,significance,results,verdicts,rank-sums,statistics`.split(" "),
      );
      assert.equal(String(await downloaded(page, name)), expected);
    }
  }
});

test("a long study shows progress and tables as it goes, and can be cancelled", async () => {
  const page = await site.open("lab.html");
  await page.getByLabel("Preset").selectOption("table-3");
  await press(page, "Run");
  await shows(page, "#status", /of 5,600 runs · about .* left/);
  await shows(page, "#rankings", "apde-ns-l");
  await shows(page, "#tables .published", "published mean");
  await press(page, "Cancel");
  await shows(page, "#status", /of 5,600 runs finished/);
});

test("the presets for Table I and Figs. 6 to 8 give their table and curves", async () => {
  const page = await site.open("lab.html");
  await page.getByLabel("Preset").selectOption("figures");
  await press(page, "Run");
  await shows(page, "#status", "6 of 6 runs finished");
  assert.deepEqual(await page.locator("#charts .title").allInnerTexts(), ["C01, D = 30", "C07, D = 30", "C17, D = 30"]);
  await page.getByLabel("Preset").selectOption("table-1");
  await page.getByLabel("Dimensions").fill("10");
  await press(page, "Run");
  await shows(page, "#rankings", /\(T2 − T1\)\/T1Published10\d/);
});

test("a plan, a draft and a run kept in format 1 still open", async () => {
  const page = await site.open("lab.html");
  await shows(page, "#status", "runs planned");
  await page.evaluate(
    async ({ local, runs }) => {
      for (const [key, value] of Object.entries(local)) localStorage.setItem(key, JSON.stringify(value));
      const database = await new Promise(
        (resolve) => (indexedDB.open("apde").onsuccess = ({ target }) => resolve(target.result)),
      );
      const transaction = database.transaction("runs", "readwrite");
      for (const [key, value] of Object.entries(runs)) transaction.objectStore("runs").put(value, key);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    JSON.parse(fixture("storage-v1.json")),
  );
  await page.reload();
  await shows(page, "#tables", /Kept.*mean0\.125/);
});

const SHIFT = "2 ".repeat(100);
const OFFICIAL_C11 = linkTo({ problem: "cec2017/C11", dim: 10, official: true, generation: 0 });

test("the organisers' zip is remembered across pages, and a short file is named", async () => {
  const page = await site.open("lab.html");
  await page.getByLabel("CEC 2017 instance").selectOption("official");
  await shows(page, "#refusal", "shift_data_1.txt is missing");
  const inner = zipSync({
    "inputData/shift_data_1.txt": Buffer.from("1 2 3"),
    "inputData/shift_data_11.txt": Buffer.from(SHIFT),
  });
  const upload = (bytes) =>
    page.locator("#data-zip").setInputFiles({ name: "a.zip", mimeType: "application/zip", buffer: Buffer.from(bytes) });
  await upload("not a zip");
  await shows(page, "#data-status", "a.zip could not be read");
  await upload(zipSync({ "CEC2017/release.zip": inner }));
  await shows(page, "#refusal", "shift_data_1.txt holds 3 numbers");
  await page.goto(site.address + OFFICIAL_C11);
  await shows(page, "#lesson", "official instance");
});

test("a folder of the data can be chosen, or bundled by whoever hosts the site", async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "data/inputData"), { recursive: true });
  writeFileSync(join(folder, "data/inputData/shift_data_11.txt"), SHIFT);
  const page = await site.open(OFFICIAL_C11);
  await shows(page, "#mistake", "is missing");
  await page.locator("#data-folder").setInputFiles(join(folder, "data"));
  await shows(page, "#lesson", "official instance");

  await buildSite({ folder: join(folder, "site"), data: join(folder, "data") });
  const { server, address } = await serve(join(folder, "site"), 0);
  server.unref();
  await shows(await site.open(address + OFFICIAL_C11), "#lesson", "official instance");
});

test("an entry's parameter is swept over a problem file, beside rows from the command line, and the plan is a link", async () => {
  const page = await site.open("lab.html");
  await plan(page, { Runs: "6", Budget: "400" });
  await press(page, "None");
  for (const name of ["apde-ns-l", "l-shade44", "de"])
    await page.getByRole("checkbox", { name, exact: true }).uncheck();
  await press(page, "Add an entry with its own settings");
  await page.getByLabel("Constraint handling").selectOption("penalty");
  await page.getByLabel("Sweep").selectOption("population");
  await page.getByLabel("Over the values").fill("8, 200");
  const rows = native("bench --algorithm sade --problems g06 --runs 3 --budget 300 --csv".split(" "));
  const files = Object.entries({ "bowl.txt": "x, y in [-5, 5]\nminimize x^2 + y^2", "runs.csv": rows + rows });
  await page
    .locator("#files")
    .setInputFiles(files.map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })));
  await shows(page, "#status", "12 runs planned");
  await press(page, "Run");
  await shows(page, "#status", "12 of 12 runs finished");
  await shows(page, "#rankings tr", "de budget=400 handling=penalty population=2001/0/0");
  await shows(page, "#tables", /bowl\.txt.*g06/);
  await shows(page, '[data-panel="finals"] li', "2: de budget=400 handling=penalty population=200");
  assert.equal(
    String(await downloaded(page, "Runs CSV"))
      .trim()
      .split("\n").length,
    1 + 12 + 3,
  );

  await press(page, "Copy link");
  await shows(page, "#status", "link");
  const other = await site.open(await page.locator("#plan-link").inputValue());
  await shows(other, "#status", "12 runs planned");
  assert.equal(await other.getByLabel("Over the values").inputValue(), "8, 200");
  await other.goto(`${site.address}lab.html${linkTo({ problem: "g06" })}`);
  await shows(other, "#notice", "This link is damaged");
});

test("a plan's link of format 1 opens whole", async () => {
  const page = await site.open(`lab.html${fixture("plan-v1.txt").trim()}`);
  await shows(page, "#status", "24 runs planned");
});

test("runs that an earlier revision made are shown apart from today's", async () => {
  const page = await site.open("lab.html");
  await plan(page, { Runs: "1", Budget: "500" });
  await page.getByRole("checkbox", { name: "apde-ns-plus" }).check();
  await press(page, "Run");
  await shows(page, "#status", "24 of 24 runs finished");
  await page.evaluate(async () => {
    const ask = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const store = (await ask(indexedDB.open("apde"))).transaction("runs", "readwrite").objectStore("runs");
    for (const key of (await ask(store.getAllKeys())).filter((key) => key.includes("revision"))) {
      const run = await ask(store.get(key));
      await ask(store.delete(key));
      await ask(store.put({ ...run, row: { ...run.row, settings: "budget=500" } }, key.replace(" revision=3", "")));
    }
  });
  await page.reload();
  await shows(page, "#status", "18 of 24 runs finished");
  await shows(page, "#rankings", "apde-ns-plus budget=500 revision=1");
});

test("the official data loads after site data is cleared, and where storage is denied", async () => {
  const file = {
    name: "a.zip",
    mimeType: "application/zip",
    buffer: Buffer.from(zipSync({ "shift_data_11.txt": Buffer.from(SHIFT) })),
  };
  const deny = () =>
    (indexedDB.open = () => {
      throw new DOMException("denied", "SecurityError");
    });
  for (const isDenied of [false, true]) {
    const page = await site.open(OFFICIAL_C11, { before: (page) => isDenied && page.addInitScript(deny) });
    await shows(page, "#mistake", "is missing");
    const session = await page.context().newCDPSession(page);
    await session.send("Storage.clearDataForOrigin", {
      origin: new URL(site.address).origin,
      storageTypes: "indexeddb",
    });
    await page.locator("#data-zip").setInputFiles(file);
    await shows(page, "#lesson", "official instance");
    await shows(page, "#data-status", isDenied ? "only until you leave" : "remembered");
  }
});
