// Bundles the pages into a flat folder of static files. Whatever one file names in another is named by its hash.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { manualPages } from "./manual.js";
import { writeNotices } from "./notices.js";
import { VERSION } from "./serve.js";
import { ROOT, fail } from "./shell.js";

const WORKER = "www/page/worker.js";
const MANUAL = "www/manual.html";
const PAGES = ["index.html", "www/tutorial.html", "www/lab.html", "www/embed.html", MANUAL];
/** Scripts that other people's pages load, whose names therefore never change. */
const STABLE = { "apde-playground.js": "www/element/apde-playground.js", "apde.js": "www/api/index.js" };
const SOURCE_PATH = /(?<=(?:href|src|srcset)=")(?:www|build)\/[^"]+/g;

/** @type {import("esbuild").BuildOptions} */
export const BUNDLING = {
  absWorkingDir: ROOT,
  bundle: true,
  minify: true,
  format: "esm",
  target: ["es2022", "chrome123", "firefox121", "safari17.5"],
  logLevel: "warning",
};

/** Gives a script the styles that it imports as text, for a shadow root. @type {import("esbuild").Plugin} */
export const STYLES_AS_TEXT = {
  name: "styles as text",
  setup(bundler) {
    bundler.onResolve({ filter: /\.css$/ }, ({ kind, path, resolveDir }) =>
      kind === "import-statement"
        ? { path: join(resolveDir, path).slice(ROOT.length), namespace: "styles" }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "styles" }, async ({ path }) => {
      const { outputFiles = [] } = await build({ ...BUNDLING, entryPoints: [path], write: false });
      return { contents: outputFiles[0].text, loader: "text" };
    });
  },
};

/** Gives a script as text: as it is written after `?text`, and with its imports after `?bundled`. @type {import("esbuild").Plugin} */
export const SCRIPTS_AS_TEXT = {
  name: "scripts as text",
  setup(bundler) {
    bundler.onResolve({ filter: /\.js\?(text|bundled)$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path).slice(ROOT.length),
      namespace: "scripts",
    }));
    bundler.onLoad({ filter: /./, namespace: "scripts" }, async ({ path }) => {
      const [file, form] = path.split("?");
      if (form === "text")
        return { contents: readFileSync(join(ROOT, file), "utf8").replaceAll("\r\n", "\n"), loader: "text" };
      const { outputFiles = [] } = await build({ ...BUNDLING, entryPoints: [file], write: false });
      return { contents: outputFiles[0].text, loader: "text" };
    });
  },
};

/** @param {(string | Buffer)[]} contents */
function shortHash(...contents) {
  return createHash("sha256")
    .update(Buffer.concat(contents.map((content) => Buffer.from(content))))
    .digest("hex")
    .slice(0, 8)
    .toUpperCase();
}

/** @param {string} path @returns {string} */
function readPage(path) {
  return readFileSync(join(ROOT, path), "utf8").replace(/<!-- include (\S+) -->/g, (_, part) => readPage(part));
}

/** Drops the indentation of the markup, but not that of a listing. @param {string} html */
const unindented = (html) => html.replace(/(<pre\b.*?<\/pre>)|\n\s+/gs, (_, listing) => listing ?? "\n");

/** Copies the organisers' files, and gives the name of their folder. @param {string} from @param {string} folder */
function bundleData(from, folder) {
  const paths = existsSync(from) ? readdirSync(from, { recursive: true, encoding: "utf8" }) : [];
  const files = paths.filter((path) => /^(shift_data_\d+|M[12]?_\d+_D\d+)\.txt$/.test(basename(path))).sort();
  if (files.length === 0)
    fail(`${from} holds no CEC 2017 data files such as shift_data_1.txt. Unzip the organisers' release there.`);
  const contents = files.map((path) => readFileSync(join(from, path)));
  const name = `cec2017-${shortHash(...contents)}`;
  mkdirSync(join(folder, name));
  files.forEach((path, k) => writeFileSync(join(folder, name, basename(path)), contents[k]));
  return name;
}

/** @param {{ folder?: string, data?: string }} [choices] `data` is the organisers' folder, to bundle */
export async function buildSite({ folder = join(ROOT, "dist"), data } = {}) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const pages = PAGES.map(readPage);
  const sources = [...new Set([...pages.flatMap((page) => page.match(SOURCE_PATH) ?? []), ...Object.values(STABLE)])];
  const hashed = {
    ...BUNDLING,
    outdir: folder,
    entryNames: "[name]-[hash]",
    assetNames: "[name]-[hash]",
    chunkNames: "[name]-[hash]",
    metafile: /** @type {const} */ (true),
    splitting: true,
    loader: /** @type {const} */ ({ ".wasm": "file", ".svg": "copy", ".webp": "copy" }),
    plugins: [STYLES_AS_TEXT, SCRIPTS_AS_TEXT],
  };

  const worker = await build({ ...hashed, entryPoints: [WORKER] });
  const [workerPath = ""] =
    Object.entries(worker.metafile.outputs).find(([, { entryPoint }]) => entryPoint === WORKER) ?? [];
  const [WORKER_FILE, DATA_FOLDER] = [basename(workerPath), data ? bundleData(data, folder) : ""];
  const define = Object.fromEntries(
    Object.entries({ WORKER_FILE, DATA_FOLDER, HAS_PAGES: true }).map(([name, value]) => [name, JSON.stringify(value)]),
  );
  const entryPoints = sources.filter((path) => !path.endsWith(".wasm"));
  const { metafile } = await build({ ...hashed, entryPoints, define });

  const outputs = Object.entries(metafile.outputs);
  const outputOf = (/** @type {string} */ source) => {
    const found =
      outputs.find(([, { entryPoint }]) => entryPoint === source) ??
      outputs.find(([path, { inputs }]) => source in inputs && !path.endsWith(".js"));
    return found ?? fail(`${source} was not built.`);
  };
  const nameOf = (/** @type {string} */ source) => basename(outputOf(source)[0]);
  PAGES.forEach((path, k) => {
    // Naming a script's imports in the page saves the browser a round trip to find them.
    const page = pages[k].replace(/<script type="module" src="([^"]+)"/, (script, source) => {
      const imports = outputOf(source)[1].imports.filter(({ kind }) => kind === "import-statement");
      return imports.map((chunk) => `<link rel="modulepreload" href="${basename(chunk.path)}" />`).join("") + script;
    });
    const html = unindented(page.replace(SOURCE_PATH, nameOf).replace("{version}", VERSION));
    for (const [name, text] of path === MANUAL ? manualPages(html) : [[basename(path), html]])
      writeFileSync(join(folder, name), text);
  });
  for (const [name, source] of Object.entries(STABLE)) {
    writeFileSync(
      join(folder, name),
      `export { ${outputOf(source)[1].exports.join(", ")} } from "./${nameOf(source)}";\n`,
    );
  }
  writeNotices(folder, [worker.metafile, metafile]);

  const names = readdirSync(folder)
    .filter((name) => name !== DATA_FOLDER)
    .sort();
  const contents = names.map((name) => readFileSync(join(folder, name)));
  const files = names.map((name, k) => [name, `sha256-${createHash("sha256").update(contents[k]).digest("base64")}`]);
  const sandbox = [...Object.entries(worker.metafile.outputs), ...outputs]
    .filter(([, { inputs }]) => Object.keys(inputs).some((path) => path.includes("quickjs")))
    .map(([path]) => basename(path));
  const SITE = JSON.stringify({ version: shortHash(...contents), data: DATA_FOLDER, files, sandbox });
  await build({
    ...BUNDLING,
    entryPoints: ["www/page/service-worker.js"],
    format: "iife",
    outdir: folder,
    define: { SITE },
  });
}
