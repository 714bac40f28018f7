// Runs the manual's samples. Its Rust samples are run by `cargo test`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";
import { solve } from "../../pkg/index.js";
import { onPath } from "../../scripts/shell.js";
import { NATIVE, ROOT, shows, temporaryFolder, useBrowser } from "./browser.js";

const [site, folder] = [useBrowser(), temporaryFolder()];
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

// The manual's studies take minutes, so this `apde` gives each run a small budget.
writeFileSync(
  join(folder, "apde"),
  `#!/bin/sh\n[ "$1" = bench ] && set -- "$@" --budget 300\nexec "${NATIVE}" "$@"\n`,
  { mode: 0o755 },
);

const RUNNERS = {
  problem: (text) => assert.equal(solve({ problem: text }).status, "feasible"),
  recipe: (recipe) => assert.deepEqual(solve({ problem: "g24", recipe, budget: 2000 }).warnings, []),
  js(code) {
    const printed = execFileSync(process.execPath, ["--input-type=module"], {
      cwd: ROOT,
      input: code,
      encoding: "utf8",
    });
    assert.equal(printed, [...code.matchAll(/console\.log.* \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join(""));
  },
  sh(script) {
    const env = {
      ...process.env,
      PATH: folder + delimiter + process.env.PATH,
      SLURM_ARRAY_TASK_ID: "7",
      SLURM_CPUS_PER_TASK: "2",
    };
    assert.notEqual(execFileSync("sh", ["-ec", script], { cwd: folder, env, encoding: "utf8" }), "");
  },
  async html(markup) {
    const page = await site.foreign(markup.replaceAll("https://example.org/apde/", site.address));
    await shows(markup.includes("<iframe") ? page.frameLocator("iframe") : page, ".position", /^[1-9]/);
  },
};

for (const path of PAGES) {
  const text = readFileSync(join(ROOT, path), "utf8");
  for (const [, language, code] of text.matchAll(/^```(problem|recipe|js|sh|html)\n([^]*?)^```/gm)) {
    const skip = code.startsWith("parallel") && !onPath("parallel") && "GNU parallel is not installed";
    test(`${path}: ${code.trim().split("\n").at(-1).slice(0, 70)}`, { skip }, () => RUNNERS[language](code));
  }
}

test("every link between the manual's pages leads somewhere", () => {
  for (const path of PAGES) {
    for (const [, target] of readFileSync(join(ROOT, path), "utf8").matchAll(/\]\((?!http)([^)#]+)/g)) {
      assert.ok(existsSync(join(ROOT, dirname(path), target)), `${path} links to ${target}`);
    }
  }
});

test("the site has every page of the manual, and each link in it finds its heading", async () => {
  const built = (file) => readFileSync(join(ROOT, "dist", file), "utf8");
  for (const file of PAGES.slice(1).map((path) => path.replace(/docs.(.*)md/, "manual-$1html"))) {
    for (const [, target = file, anchor] of built(file).matchAll(/href="(manual-[^"#]+)?#([^"]+)"/g))
      assert.ok(built(target).includes(`id="${anchor}"`), `${file} links to ${target}#${anchor}`);
  }
  const page = await site.open("tutorial.html");
  await page.getByRole("link", { name: "Manual" }).click();
  await page.getByRole("link", { name: "Recipes: editing the algorithm" }).click();
  await shows(page, "main pre", /based on apde-ns/);
});
