// Installs whatever is missing. Where it lacks the right to, it prints the command and stops.

import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ROOT, attempt, attemptBeside, fail, onPath, output, run, runBeside } from "./shell.js";

export const WASM_TARGET = "wasm32-unknown-unknown";
export const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "apde");
const DEBIAN_RUST = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rust-web-llvm"];
const HEADLESS_SHELL = "chromium-headless-shell";

const isRoot = () => process.getuid?.() === 0;
const hasDebianPackage = (/** @type {string} */ name) => output(["apt-cache", "show", name]) !== "";

/** @param {string} purpose @param {() => string[]} packages @param {string} elsewhere what to do without apt */
function installFromDebian(purpose, packages, elsewhere) {
  if (!onPath("apt-get")) fail(`${purpose} is missing. Run:\n  ${elsewhere}`);
  const install = () => ["apt-get", "install", "-y", "--no-remove", "--no-install-recommends", ...packages()];
  if (!isRoot()) {
    fail(`${purpose} is missing. Run this, then try again:\n  sudo apt-get update && sudo ${install().join(" ")}`);
  }
  run(["apt-get", "update"]);
  console.error(`${purpose} is missing, so these packages will be installed: ${packages().join(", ")}`);
  if (attempt(install(), { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } })) return;
  fail(
    `They could not be installed. Set-up never removes a package, so one of yours may be in the way, as Debian's own Rust is.\nInstead, run:\n  ${elsewhere}`,
  );
}

/** @param {boolean} forDraft whether the site's own packages are enough */
export async function npmPackages(forDraft) {
  const [wanted, installed] = ["package-lock.json", "node_modules/.package-lock.json"].map(
    (file) => statSync(join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0,
  );
  const hasEnough = existsSync(join(ROOT, "node_modules", forDraft ? "esbuild" : "binaryen"));
  if (hasEnough && installed >= wanted - 5000) return;
  const scope = forDraft ? ["--workspace=www"] : [];
  const command = ["npm", "ci", ...scope, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  // It gives way to the compilers at first, and a connection may be reset while it waits.
  if (!(await attemptBeside(command, { yields: true }))) await runBeside(command);
}

/** @param {string} debianPackage @param {string} program */
function debianProgram(debianPackage, program) {
  return output(["dpkg", "-L", debianPackage])
    .split("\n")
    .find((path) => path.endsWith(`bin/${program}`) && !path.includes("/share/"));
}

/** The linker must be of the LLVM version that Debian's compiler was built with. */
function debianLinker() {
  return `lld-${/libllvm(\d+)/.exec(output(["apt-cache", "depends", "--recurse", "--important", "rustc-web"]))?.[1] ?? 22}`;
}

/**
 * How to call cargo for wasm: with rustup's target where it can be had, else with Debian's compiler, which builds
 * the standard library from source.
 * @returns {{ cargo: string, flags: string[], env: Record<string, string> }}
 */
export function wasmToolchain() {
  if (!onPath("cargo")) fail("Rust is missing. Install it from https://rustup.rs, then try again.");
  const own = { cargo: "cargo", flags: [], env: {} };
  if (existsSync(output(["rustc", "--print", "target-libdir", "--target", WASM_TARGET]))) return own;
  const rustup = ["rustup", "target", "add", WASM_TARGET];
  const debianIsReady = () => attempt(["dpkg", "-s", ...DEBIAN_RUST], { stdio: "ignore" });
  if (!debianIsReady()) {
    if (attempt(rustup, { timeout: 300_000 })) return own;
    console.error("rustup could not add the wasm target, so Debian's compiler will build it.");
    installFromDebian("Rust's wasm target", () => [...DEBIAN_RUST, debianLinker()], rustup.join(" "));
  }
  return {
    cargo: debianProgram("cargo-web", "cargo") ?? "cargo",
    flags: ["-Zbuild-std=std,panic_abort"],
    env: { RUSTC: debianProgram("rustc-web", "rustc") ?? "rustc", RUSTC_BOOTSTRAP: "1" },
  };
}

/** Builds the bindings generator, and gives its path. */
export async function bindingsGenerator() {
  const target = join(CACHE, "bindings");
  await runBeside(
    ["cargo", "build", "--quiet", "--locked", "--manifest-path=scripts/bindings/Cargo.toml", `--target-dir=${target}`],
    { yields: true },
  );
  return join(target, "debug/bindings");
}

export function rustLinters() {
  if (!output(["cargo", "fmt", "--version"]) || !output(["cargo", "clippy", "--version"])) {
    run(["rustup", "component", "add", "rustfmt", "clippy"]);
  }
}

/**
 * The path of Chromium or Chrome. The variable CHROMIUM overrides the search. Its headless shell is taken where that can be
 * had, since it opens a page in half the time.
 */
export async function chromiumPath() {
  const { chromium } = await import("playwright-core");
  const elsewhere = ["/Applications/Google Chrome.app/Contents/MacOS/Google Chrome", chromium.executablePath()];
  const shell = () => process.env.CHROMIUM ?? onPath(HEADLESS_SHELL);
  const find = () => shell() ?? onPath("chromium", "chromium-browser", "google-chrome") ?? elsewhere.find(existsSync);
  const download = "npx playwright-core install chromium";
  if (!find() && !onPath("apt-get")) run(["npm", "exec", ...download.split(" ").slice(1)]);
  else if (!find() || (!shell() && isRoot() && hasDebianPackage(HEADLESS_SHELL))) {
    const packages = () => [hasDebianPackage(HEADLESS_SHELL) ? HEADLESS_SHELL : "chromium", "fonts-dejavu-core"];
    installFromDebian("Chromium", packages, download);
  }
  return find() ?? fail("Chromium was installed but cannot be found. Set CHROMIUM to its path.");
}

/** The path of Firefox, if there is one. It is installed only when `required`. @param {boolean} required */
export function firefoxPath(required) {
  const find = () => process.env.FIREFOX ?? onPath("firefox-esr", "firefox");
  if (required && !find()) installFromDebian("Firefox", () => ["firefox-esr"], "set FIREFOX to its path");
  return find();
}
