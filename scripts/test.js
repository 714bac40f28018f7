// `npm test`: sets up, then runs the linters, the type check, the Rust tests and the browser tests.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { WASM_TARGET, chromiumPath, firefoxPath, rustLinters, wasmToolchain } from "./setup.js";
import { ROOT, attempt, attemptBeside, fail, output, runBeside, tool } from "./shell.js";

// Most of the wasm's build keeps to one core, so the tests are compiled beside it.
await Promise.all([
  runBeside([process.execPath, "scripts/build.js"]),
  attemptBeside(["cargo", "test", "--locked", "--no-run"]),
]);
rustLinters();
const env = { ...process.env, CHROMIUM: await chromiumPath(), FIREFOX: firefoxPath(Boolean(process.env.CI)) ?? "" };

/** The bindings only exist on the wasm target. Without rustup's, Debian's compiler checks them with its own clippy. */
function wasmClippy() {
  const { cargo, flags, env: extra } = wasmToolchain();
  const driver = extra.RUSTC
    ? extra.RUSTC.replace(/rustc$/, "clippy-driver")
    : join(output(["rustc", "--print", "sysroot"]), "bin/clippy-driver");
  const command = [
    cargo,
    "check",
    "--locked",
    "--lib",
    `--target=${WASM_TARGET}`,
    "--target-dir=target/web-lint",
    ...flags,
  ];
  return { command, extra: { ...extra, RUSTC_WORKSPACE_WRAPPER: driver, CLIPPY_ARGS: "-Dwarnings" } };
}

const webTests = readdirSync(join(ROOT, "tests/web")).filter((name) => name.endsWith(".test.js"));

/** @type {Record<string, { command: string[], extra?: Record<string, string> }>} */
const CHECKS = {
  rustfmt: { command: ["cargo", "fmt", "--check"] },
  clippy: { command: ["cargo", "clippy", "--locked", "--all-targets", "--all-features", "--", "-Dwarnings"] },
  "clippy for wasm": wasmClippy(),
  rustdoc: { command: ["cargo", "doc", "--locked", "--no-deps"], extra: { RUSTDOCFLAGS: "-Dwarnings" } },
  Prettier: { command: [...tool("prettier/bin/prettier.cjs"), "--check", "."] },
  ESLint: { command: [...tool("eslint/bin/eslint.js"), "--max-warnings=0", "."] },
  types: { command: tool("typescript/bin/tsc") },
  "Rust tests": { command: ["cargo", "test", "--locked", "--no-fail-fast"] },
  "web tests": {
    command: [
      process.execPath,
      "--test",
      "--test-reporter=spec",
      "--test-concurrency=1",
      ...webTests.map((name) => `tests/web/${name}`),
    ],
  },
};

const failed = Object.entries(CHECKS).filter(([name, { command, extra }]) => {
  console.log(`\n== ${name}`);
  return !attempt(command, { stdio: "inherit", env: { ...env, ...extra } });
});
if (failed.length > 0) fail(`Failed: ${failed.map(([name]) => name).join(", ")}`);
console.log("\nAll checks passed.");
