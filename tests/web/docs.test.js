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

/** For each shell sample, by its last line: what it must print, and what must be in each file that it writes. */
const SHELL_OUTCOMES = [
  [/--set population=40$/, /^Feasible point found\.\n\nobjective = -6961\.5015[^]*\napde-ns, seed 1/],
  [/max 3x \+ 5y/, /^Proved optimal\.[^]*objective = 105\n[^]*is worth 2\.4\)/],
  [/max xy.*--prove$/, /^Proved optimal\.[^]*objective = 18\n {2}x = 6\n {2}y = 3\n/],
  [
    /--set mutation=best\/1$/,
    /objective = 0\.012665[^]*seed 3[^]*"objective": 18[^]*built-in instance[^]*objective = -6961\.8138[^]*\nde, seed 1/,
    { "spring.svg": /<path /, "size.svg": /population size/ },
  ],
  [/^apde show transport/, /^\\begin\{aligned\}\n\\text\{minimize\}[^]*\\end\{aligned\}\n$/],
  [/apde eval g11$/, /^\{"f":0\.8125,"g":\[\],"h":\[0\.0\]\}\n$/],
  [/^apde report runs\.csv/, /\\begin\{longtable\}[^]*l-shade44/, { "runs.csv": /^(.*\n){151}$/ }],
  [/^apde report C\*/, /C01[^]*C02[^]*C03/, { "C02.csv": /\napde-ns-l,C02,10,25,/ }],
  [/SLURM_ARRAY_TASK_ID/, /C07/, { "part-7.csv": /\napde-ns,C07,30,25,/ }],
  [/^apde bench --recipe/, /with the recipe my-apde-ns@\w{8}[^]*C07/, { "mine.txt": /^based on apde-ns$/m }],
];

const RUNNERS = {
  problem(text) {
    const { status, warnings } = solve({ problem: text });
    assert.deepEqual([status, warnings], ["feasible", []]);
  },
  async module(problem) {
    await shows(await site.playground({ problem }), "#answer", /Feasible point found.*Download/);
  },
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
    const outcomes = SHELL_OUTCOMES.filter(([lastLine]) => lastLine.test(script.trim().split("\n").at(-1)));
    assert.equal(outcomes.length, 1, "each sample needs one entry in SHELL_OUTCOMES");
    const [[, printed, files = {}]] = outcomes;
    assert.match(execFileSync("sh", ["-ec", script], { cwd: folder, env, encoding: "utf8" }), printed);
    for (const [name, content] of Object.entries(files))
      assert.match(readFileSync(join(folder, name), "utf8"), content);
  },
  async html(markup) {
    const page = await site.foreign(markup.replaceAll("https://example.org/apde/", site.address));
    await shows(markup.includes("<iframe") ? page.frameLocator("iframe") : page, ".position", /^[1-9]/);
  },
};

for (const path of PAGES) {
  const text = readFileSync(join(ROOT, path), "utf8");
  for (const [, language, code] of text.matchAll(/^```(problem|module|recipe|js|sh|html)\n([^]*?)^```/gm)) {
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
