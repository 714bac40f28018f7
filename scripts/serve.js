#!/usr/bin/env node
// Serves the built site on loopback. This is the npm package's `apde-playground` command.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

/** Cargo.toml must state it too, and a test holds the two together. @type {string} */
export const VERSION = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
const USUAL_PORT = 8417;
const USAGE = `Usage: apde-playground [--port N] [--version]\nServes the playground on this machine alone, at port ${USUAL_PORT} unless that is taken.`;

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".txt": "text/plain; charset=utf-8",
};

/** @typedef {(path: string) => Promise<unknown>} Ready what to wait for before a file is read */

/**
 * @param {string} folder @param {number} port 0 for any that is free @param {Ready} [ready]
 * @returns {Promise<{ server: import("node:http").Server, address: string }>}
 */
export function serve(folder, port, ready) {
  const server = createServer(async (request, response) => {
    try {
      const path = decodeURIComponent(new URL(request.url ?? "", "http://localhost").pathname);
      const file = join(folder, path.endsWith("/") ? `${path}index.html` : path);
      if (!file.startsWith(join(folder, sep))) throw new Error("outside the folder");
      await ready?.(path);
      const body = await readFile(file);
      const type = TYPES[extname(file)] ?? "application/octet-stream";
      // Any origin may read the files, so that a page being written can embed the element from here.
      response
        .writeHead(200, { "content-type": type, "cache-control": "no-cache", "access-control-allow-origin": "*" })
        .end(body);
    } catch {
      response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    }
  });
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", () => {
      resolve({
        server,
        address: `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/`,
      });
    });
  });
}

/** @param {Ready} [ready] */
async function main(ready) {
  const { values } = parseArgs({
    options: { port: { type: "string" }, help: { type: "boolean", short: "h" }, version: { type: "boolean" } },
  });
  if (values.version) return console.log(`apde-playground ${VERSION}`);
  if (values.help) return console.log(USAGE);
  const [folder, port] = [fileURLToPath(new URL("../dist", import.meta.url)), values.port ?? process.env.PORT];
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65536))
    throw new Error(`the port must be from 0 to 65535, not "${port}"`);
  if (!existsSync(folder)) throw new Error("the site is not built; run `npm run build`");
  // Drafts and saved runs belong to one address, so the port is the same each time where it can be.
  const { address } = await serve(folder, Number(port ?? USUAL_PORT), ready).catch((error) =>
    port === undefined ? serve(folder, 0, ready) : Promise.reject(error),
  );
  console.log(`APDE Playground is at ${address}\nPress Ctrl+C to stop.`);
}

/** Does what the command line says. @param {Ready} [ready] */
export function serveCommand(ready) {
  return main(ready).catch((error) => {
    console.error(`apde-playground: ${error.message}\n${USAGE}`);
    process.exit(2);
  });
}

if (existsSync(process.argv[1] ?? "") && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  await serveCommand();
}
