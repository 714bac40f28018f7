// The packed package, installed in an empty folder with no Rust in reach.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { before, test } from "node:test";
import { build, createServer } from "vite";
import { serve } from "../../scripts/serve.js";
import { tool } from "../../scripts/shell.js";
import { ROOT, shows, temporaryFolder, useBrowser } from "./browser.js";

const [site, folder] = [useBrowser(), temporaryFolder()];
const env = {
  ...process.env,
  PATH: process.env.PATH.split(delimiter)
    .filter((path) => !path.includes(".cargo"))
    .join(delimiter),
};
const inFolder = (program, ...args) => execFileSync(program, args, { cwd: folder, env, encoding: "utf8" });
const write = (name, text) => writeFileSync(join(folder, name), text);

before(() => {
  write("package.json", '{ "type": "module" }');
  execFileSync("npm", ["pack", "--ignore-scripts", "--silent", `--pack-destination=${folder}`], { cwd: ROOT });
  inFolder(
    "npm",
    "install",
    "--offline",
    "--no-audit",
    `./${readdirSync(folder).find((name) => name.endsWith(".tgz"))}`,
  );
});

test("it solves a problem in Node", () => {
  write(
    "solve.js",
    'import { solve } from "apde"; console.log(solve({ problem: "x in [0, 6]\\nmaximize x(6 - x)" }).objective.toFixed(6));',
  );
  assert.equal(inFolder(process.execPath, "solve.js"), "9.000000\n");
});

test("it proves an answer, and its element can be imported where there is no DOM", () => {
  write(
    "prove.js",
    'import "apde/element"; import { solve } from "apde"; console.log(solve({ problem: "min x^2 s.t. x >= 2", prove: true }).proof.status);',
  );
  assert.equal(inFolder(process.execPath, "prove.js"), "optimal\n");
});

test("its command serves the playground on loopback", async () => {
  const child = spawn(join(folder, "node_modules/.bin/apde-playground"), ["--port", "0"], { env });
  try {
    const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(child.stdout, "data")));
    await shows(await site.open(address), ".position", /^[1-9]/);
  } finally {
    child.kill();
  }
});

test("its types are strict, and hold no `any`", () => {
  write(
    "typed.ts",
    `import { Run, solve, type Result } from "apde";
    import { ApdePlayground } from "apde/element";
    const result: Result = solve({ problem: { bounds: [[0, 1]], objective: ([x]) => x } });
    const size: number | undefined = new ApdePlayground().state?.size;
    // @ts-expect-error a seed is a number
    new Run({ problem: "g06", seed: "1" });
    // @ts-expect-error a step has no such field
    new Run({ problem: "g06" }).step().sizes;`,
  );
  assert.equal(inFolder(...tool("typescript/bin/tsc"), "--strict", "--noEmit", "--module", "nodenext", "typed.ts"), "");
  const types = readdirSync(join(folder, "node_modules/apde/pkg"), { recursive: true }).filter((name) =>
    name.endsWith(".d.ts"),
  );
  assert.equal(types.length, 4);
  for (const name of types)
    assert.doesNotMatch(
      readFileSync(join(folder, "node_modules/apde/pkg", name), "utf8").replace(/\/\*[^]*?\*\//g, ""),
      /\bany\b/,
    );
});

test("it works under Vite, in development and built, with no configuration", async () => {
  write(
    "index.html",
    '<output></output><apde-playground problem="g24"></apde-playground><script type="module" src="main.js"></script>',
  );
  write(
    "main.js",
    'import { solve } from "apde"; import "apde/element"; document.querySelector("output").value = solve({ problem: "g24" }).objective;',
  );
  const config = { root: folder, configFile: false, logLevel: "error" };
  await build(config);
  const [development, built] = [
    await createServer({ ...config, server: { host: "127.0.0.1", port: 0 } }),
    await serve(join(folder, "dist"), 0),
  ];
  try {
    for (const address of [(await development.listen()).resolvedUrls.local[0], built.address]) {
      const page = await site.open(address);
      await shows(page, "output", /^-5\.50801/);
      await shows(page, ".tally", "48 of 1,600");
    }
  } finally {
    built.server.close();
    await development.close();
  }
});
