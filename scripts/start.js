// `npm start`: builds the site and serves it. The first time, it serves a draft while the slower steps finish.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT, runBeside } from "./shell.js";

const node = (/** @type {string[]} */ ...args) => runBeside([process.execPath, ...args], { stdio: "inherit" });
const isFirst = !existsSync(join(ROOT, "build/wasm/apde.stamp"));

await node("scripts/build.js", ...(isFirst ? ["--draft"] : []));
const serving = node("scripts/serve.js", ...process.argv.slice(2));
if (isFirst) {
  console.error("The site can be used now, on a slow draft of the engine. The finished one takes a few minutes more.");
  await node("scripts/build.js", "--quiet");
  console.error("The finished build is being served. Reload to get it.");
}
await serving;
