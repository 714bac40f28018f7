// `npm run build [-- --data FOLDER]`: the wasm, the site in dist/ and the package in pkg/.

import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { fail } from "./shell.js";
import { buildWasm } from "./wasm.js";

let data, draft, quiet;
try {
  ({ data, draft, quiet } = parseArgs({
    options: { data: { type: "string" }, draft: { type: "boolean" }, quiet: { type: "boolean" } },
  }).values);
} catch (error) {
  fail(`${/** @type {Error} */ (error).message}\nUsage: npm run build [-- --data FOLDER]`);
}
const STEPS = 4;
let step = 0;
const announce = (/** @type {string} */ name) => quiet || console.error(`Step ${++step} of ${STEPS}: ${name}`);
if (quiet) process.env.CARGO_TERM_QUIET = "true";
await buildWasm({ announce, draft });
announce("Bundling the pages and the package");
// These need the npm packages, which may only just have been installed.
const [{ buildSite }, { buildPackage }] = await Promise.all([import("./site.js"), import("./package.js")]);
await buildSite({ data: data && resolve(process.env.INIT_CWD ?? ".", data) });
if (!draft) await buildPackage();
