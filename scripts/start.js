// `npm start`: builds the site and serves it. The first time, it serves a draft while the slower steps finish. A saved change
// to the pages or the manual is bundled when a page is next asked for.

import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { serveCommand } from "./serve.js";
import { ROOT, runBeside } from "./shell.js";

const build = (/** @type {string[]} */ ...flags) =>
  runBeside([process.execPath, "scripts/build.js", ...flags], { stdio: "inherit" });

/** When the pages or the manual last changed. A folder's own time shows that a file has been removed from it. */
function lastChange() {
  const within = (/** @type {string} */ folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((path) => join(folder, path));
  const paths = ["index.html", ...within("www"), ...within("docs")];
  return Math.max(...paths.map((path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0));
}

const isFirst = !existsSync(join(ROOT, "build/wasm/apde.stamp"));
let bundled = lastChange();
await build(...(isFirst ? ["--draft"] : []));
// This needs the npm packages, which may only just have been installed.
const { buildSite } = await import("./site.js");

async function bundleIfChanged() {
  const changed = lastChange();
  if (changed === bundled) return;
  // The bundler prints its own errors, and the next request tries again.
  await buildSite().then(
    () => (bundled = changed),
    () => console.error("The pages could not be bundled. Mend that, and reload."),
  );
}

/** One bundling at a time. */
let bundling = Promise.resolve();
await serveCommand((path) => (/(\/|\.html)$/.test(path) ? (bundling = bundling.then(bundleIfChanged)) : bundling));
if (isFirst) {
  console.error("The site can be used now, on a slow draft of the engine. The finished one takes a few minutes more.");
  await build("--quiet");
  console.error("The finished build is being served. Reload to get it.");
}
