// Compiles the engine to wasm, with its bindings.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { recordCrates } from "./notices.js";
import { WASM_TARGET, bindingsGenerator, npmPackages, wasmToolchain } from "./setup.js";
import { ROOT, runBeside, tool } from "./shell.js";

/** Little inlining and unrolling, since they add to the download. But what is marked `inline` must be, for speed. */
const LESS_COPYING = [
  "inline-threshold=20",
  "inlinehint-threshold=120",
  "unroll-runtime=false",
  "unroll-threshold=40",
  "unroll-allow-peeling=false",
  "jump-threading-threshold=1",
].map((option) => `-Cllvm-args=-${option}`);
/** Unoptimised code has far larger stack frames. */
const DEEP_STACK = ["-Clink-arg=-zstack-size=8388608"];
/** Small functions, with like beside like, compress best. */
const PACKING = ["-ocimfs=40", "--reorder-functions-by-name", "--strip-debug", "--strip-producers"];
const FEATURES = [
  "simd",
  "bulk-memory",
  "nontrapping-float-to-int",
  "sign-ext",
  "mutable-globals",
  "reference-types",
  "multivalue",
].map((feature) => `--enable-${feature}`);

/**
 * Writes the engine and its bindings, unless they are up to date.
 * @param {{ folder?: string, simd?: boolean, draft?: boolean, announce?: (step: string) => void }} [choices]
 * No SIMD is for the benchmark. A draft is not optimised.
 */
export async function buildWasm({
  folder = join(ROOT, "build/wasm"),
  simd = true,
  draft = false,
  announce = () => {},
} = {}) {
  announce("Checking the Rust toolchain");
  const { cargo, flags, env } = wasmToolchain();
  const rustFlags = [`--remap-path-prefix=${homedir()}=~`, ...(simd ? ["-Ctarget-feature=+simd128"] : [])];
  const [profile, tuning] = draft ? ["draft", DEEP_STACK] : ["wasm", LESS_COPYING];
  const options = ["--locked", "--lib", "--crate-type=cdylib", `--profile=${profile}`, `--target=${WASM_TARGET}`];
  const target = join(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), simd ? "web-apde" : "web-scalar");
  mkdirSync(folder, { recursive: true });

  announce("Compiling the engine, and fetching the tools (the longest step)");
  // The engine's last crate keeps to one core for long, so the engine goes first and the others fill the gaps.
  const [generator] = await Promise.all([
    bindingsGenerator(),
    npmPackages(draft),
    runBeside([cargo, "rustc", ...options, ...flags, `--target-dir=${target}`, "--", ...tuning], {
      env: { ...process.env, ...env, CARGO_ENCODED_RUSTFLAGS: rustFlags.join("\x1f") },
    }),
  ]);

  announce("Binding the engine to JavaScript");
  recordCrates();
  const compiled = join(target, WASM_TARGET, profile, "apde.wasm");
  const [wasm, stampFile] = ["apde_bg.wasm", "apde.stamp"].map((name) => join(folder, name));
  const stamp = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)))
    .update(readFileSync(join(ROOT, "scripts/bindings/src/main.rs")))
    .digest("hex");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;
  rmSync(stampFile, { force: true });
  await runBeside([generator, compiled, folder]);
  if (draft) return;
  await runBeside([...tool("binaryen/bin/wasm-opt"), wasm, "-O2", ...PACKING, ...FEATURES, "-o", wasm]);
  writeFileSync(stampFile, stamp);
}
