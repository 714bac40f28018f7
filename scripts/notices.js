// The notices that the licences of the bundled libraries ask for, gathered from what was really bundled.

import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { WASM_TARGET } from "./setup.js";
import { ROOT, fail, output } from "./shell.js";

/** @typedef {{ name: string, version: string, licence: string, source: string, texts: string[] }} Library */

/** Written with the wasm, so that bundling the pages needs no Rust. */
const CRATES_FILE = join(ROOT, "build/crates.json");
const OPENING = `APDE Playground includes the libraries below, all unchanged. Each is followed by the licence files that it comes with.
The source of each is at the address given. That of Mediabunny, which is under the MPL, is also in its npm package, at the
version given. The engine also has parts of Rust's standard library in it, by the Rust Project Developers, under the MIT licence.`;

/** @param {string} folder */
function licenceTexts(folder) {
  const files = readdirSync(folder, { withFileTypes: true });
  return files
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|copyright|notice)/i.test(file.name))
    .map(({ name }) => readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n").trim());
}

/** Lists the crates that are compiled into the wasm. Macros and build scripts leave no code of their own there. */
export function recordCrates() {
  const tree = ["tree", "--locked", `--target=${WASM_TARGET}`, "--edges=normal,no-proc-macro", "--prefix=none"];
  const compiled = output(["cargo", ...tree]).split("\n");
  const metadata = output(["cargo", "metadata", "--locked", "--format-version=1", `--filter-platform=${WASM_TARGET}`]);
  if (!metadata || compiled.length < 2) fail("Cargo could not list the engine's crates.");
  /** @type {Record<string, any>[]} */
  const packages = JSON.parse(metadata).packages;
  /** @type {Library[]} */
  const crates = packages
    .filter(({ name, version, source }) => source && compiled.includes(`${name} v${version}`))
    .map(({ name, version, license, repository, authors, manifest_path }) => {
      const texts = licenceTexts(dirname(manifest_path));
      const credit = `Copyright ${authors.join(", ") || `the authors of ${name}`}. Its package has no licence file; see its source.`;
      return { name, version, licence: license, source: repository, texts: texts.length > 0 ? texts : [credit] };
    });
  mkdirSync(dirname(CRATES_FILE), { recursive: true });
  writeFileSync(CRATES_FILE, JSON.stringify(crates));
}

/** @param {import("esbuild").Metafile[]} bundles @returns {Library[]} */
function bundledPackages(bundles) {
  // A file that a package leaves out of browsers is listed as "(disabled):path".
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs)).filter((path) => !path.startsWith("("));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license, repository } = JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8"));
    const source = String(repository?.url ?? repository).replace(/^git(\+https)?:/, "https:");
    return { name, version, licence: license, source, texts: licenceTexts(join(ROOT, folder)) };
  });
}

/** Writes notices.txt. A text that many libraries share is given once. @param {string} folder @param {import("esbuild").Metafile[]} bundles */
export function writeNotices(folder, bundles) {
  /** @type {Library[]} */
  const libraries = [...bundledPackages(bundles), ...JSON.parse(readFileSync(CRATES_FILE, "utf8"))];
  /** @type {Map<string, string>} */
  const firstUsers = new Map();
  const sections = libraries.map(({ name, version, licence, source, texts }) => {
    const given = texts.map((text) => {
      const key = text.replace(/\s+/g, " ");
      if (firstUsers.has(key)) return `A licence file that is the same as one of ${firstUsers.get(key)}, above.`;
      firstUsers.set(key, name);
      return text;
    });
    return [`${"=".repeat(80)}\n${name} ${version} (${licence})\nSource: ${source}`, ...given].join("\n\n");
  });
  const own = readFileSync(join(ROOT, "LICENSE"), "utf8").trim();
  writeFileSync(join(folder, "notices.txt"), `${[own, OPENING, ...sections].join("\n\n")}\n`);
}
