// `npm test [-- NAME…]`: sets up, then runs the linters, the type check, the Rust tests and the browser tests, or only
// those that are named.

import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { WASM_TARGET, chromiumPath, firefoxPath, npmPackages, rustLinters, wasmToolchain } from "./setup.js";
import { ROOT, fail, output, runBeside, tool } from "./shell.js";

/**
 * @typedef {object} Check
 * @property {string} name
 * @property {string[]} command
 * @property {Record<string, string>} [env]
 */

/** The stems of a folder's files that end in this way. @param {string} folder @param {string} ending */
const stems = (folder, ending) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => name.slice(0, -ending.length));

const ENGINE_FILES = stems("tests/engine", ".rs").filter((name) => name !== "main");
const WEB_FILES = stems("tests/web", ".test.js");
const CARGO_TEST = ["cargo", "test", "--locked", "--no-fail-fast"];

/** The bindings only exist on the wasm target. Without rustup's, Debian's compiler checks them with its own clippy. */
function wasmClippy() {
  const { cargo, flags, env } = wasmToolchain();
  const driver = env.RUSTC
    ? env.RUSTC.replace(/rustc$/, "clippy-driver")
    : join(output(["rustc", "--print", "sysroot"]), "bin/clippy-driver");
  const options = ["--locked", "--lib", `--target=${WASM_TARGET}`, "--target-dir=target/web-lint"];
  return {
    command: [cargo, "check", ...options, ...flags],
    env: { ...env, RUSTC_WORKSPACE_WRAPPER: driver, CLIPPY_ARGS: "-Dwarnings" },
  };
}

/** @type {Record<string, () => Omit<Check, "name">>} */
const LINTERS = {
  rustfmt: () => ({ command: ["cargo", "fmt", "--check"] }),
  clippy: () => ({ command: ["cargo", "clippy", "--locked", "--all-targets", "--all-features", "--", "-Dwarnings"] }),
  "clippy-wasm": wasmClippy,
  rustdoc: () => ({ command: ["cargo", "doc", "--locked", "--no-deps"], env: { RUSTDOCFLAGS: "-Dwarnings" } }),
  prettier: () => ({ command: [...tool("prettier/bin/prettier.cjs"), "--check", "."] }),
  eslint: () => ({ command: [...tool("eslint/bin/eslint.js"), "--max-warnings=0", "."] }),
  types: () => ({ command: tool("typescript/bin/tsc") }),
};

/** What the names on the command line stand for. A file may be given by its path. @param {string[]} given */
function choose(given) {
  const names = given.map((name) => name.replace(/^.*[/\\]|(\.test\.js|\.rs)$/g, ""));
  const isUnit = (/** @type {string} */ name) => name === "unit" || existsSync(join(ROOT, "src", name, "mod.rs"));
  const known = ["lint", "rust", "web", ...Object.keys(LINTERS), ...ENGINE_FILES, ...WEB_FILES];
  const unknown = names.find((name) => !known.includes(name) && !isUnit(name));
  if (unknown !== undefined)
    fail(`There is no test called "${unknown}". Name a folder of src, unit, or any of:\n  ${known.join(" ")}`);
  const wants = (/** @type {string} */ part) => names.length === 0 || names.includes(part);
  return {
    linters: Object.keys(LINTERS).filter((name) => wants("lint") || names.includes(name)),
    allRust: wants("rust"),
    units: names.filter(isUnit),
    engineFiles: ENGINE_FILES.filter((name) => names.includes(name)),
    webFiles: WEB_FILES.filter((name) => wants("web") || names.includes(name)),
  };
}

/** @param {ReturnType<typeof choose>} chosen @returns {Check[]} */
function rustTests({ allRust, units, engineFiles }) {
  if (allRust) return [{ name: "rust", command: CARGO_TEST }];
  const modules = (/** @type {string[]} */ names) => names.map((name) => `${name}::`);
  const [unitFilters, engineFilters] = [units.includes("unit") ? [] : modules(units), modules(engineFiles)];
  return [
    ...(units.length > 0 ? [{ name: "unit", command: [...CARGO_TEST, "--lib", "--", ...unitFilters] }] : []),
    ...(engineFiles.length > 0
      ? [{ name: "engine", command: [...CARGO_TEST, "--test=engine", "--", ...engineFilters] }]
      : []),
  ];
}

/** @param {string[]} files @returns {Promise<Check>} */
async function webTests(files) {
  const options = ["--test", "--test-reporter=spec", `--test-concurrency=${Math.min(4, availableParallelism())}`];
  return {
    name: "web",
    command: [process.execPath, ...options, ...files.map((name) => `tests/web/${name}.test.js`)],
    env: { CHROMIUM: await chromiumPath(), FIREFOX: firefoxPath(Boolean(process.env.CI)) ?? "" },
  };
}

/**
 * Runs checks one after another, and gives the names of those that failed.
 * @param {Check[]} checks @param {"inherit" | "pipe"} stdio "pipe" holds back what a check prints until it has ended
 */
async function runInTurn(checks, stdio) {
  const failed = [];
  for (const { name, command, env } of checks) {
    const [began, printed] = [performance.now(), /** @type {Buffer[]} */ ([])];
    const child = spawn(command[0], command.slice(1), { cwd: ROOT, stdio, env: { ...process.env, ...env } });
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => printed.push(chunk));
    const passed = (await new Promise((resolve) => child.on("close", resolve).on("error", resolve))) === 0;
    if (!passed) failed.push(name);
    const seconds = Math.round((performance.now() - began) / 1000);
    console.log(`${Buffer.concat(printed)}== ${name}: ${passed ? "passed" : "FAILED"} in ${seconds} s`);
  }
  return failed;
}

const chosen = choose(process.argv.slice(2));
// The browser tests compare the site with the command line, and the types include the engine's bindings.
const needsSite = chosen.webFiles.length > 0 || chosen.linters.includes("types");
// Most of the wasm's build keeps to one core, so the native code is compiled beside it.
await Promise.all([
  needsSite ? runBeside([process.execPath, "scripts/build.js"]) : chosen.linters.length > 0 && npmPackages(false),
  chosen.allRust
    ? runBeside([...CARGO_TEST, "--no-run"])
    : chosen.webFiles.length > 0 && runBeside(["cargo", "build", "--locked"]),
]);
if (chosen.linters.length > 0) rustLinters();
const linters = chosen.linters.map((name) => ({ name, ...LINTERS[name]() }));
const failed = (await Promise.all([runInTurn(linters, "pipe"), runInTurn(rustTests(chosen), "inherit")])).flat();
if (chosen.webFiles.length > 0) failed.push(...(await runInTurn([await webTests(chosen.webFiles)], "inherit")));
if (failed.length > 0) fail(`Failed: ${failed.join(", ")}`);
console.log("\nAll checks passed.");
