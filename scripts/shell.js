// Running and finding programs.

import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const WINDOWS = process.platform === "win32";
const needsShell = (/** @type {string} */ program) => WINDOWS && program === "npm";

/** @param {string} message @returns {never} */
export function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/**
 * Runs a program in the project's folder, and says whether it succeeded. Its output goes to stderr unless the caller
 * says otherwise, since `npm pack` prints its answer on stdout.
 * @param {string[]} command
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function attempt([program, ...args], options = {}) {
  const shell = needsShell(program);
  return spawnSync(program, args, { cwd: ROOT, stdio: ["inherit", 2, 2], shell, ...options }).status === 0;
}

/** @param {string[]} command @param {import("node:child_process").SpawnSyncOptions} [options] */
export function run(command, options) {
  if (!attempt(command, options)) fail(`This failed: ${command.join(" ")}`);
}

/** @typedef {import("node:child_process").SpawnOptions & { yields?: boolean }} Beside `yields` lowers its priority */

/** As `attempt`, but other work goes on meanwhile. @param {string[]} command @param {Beside} [options] */
export async function attemptBeside([program, ...args], { yields, ...options } = {}) {
  const child = spawn(program, args, { cwd: ROOT, stdio: ["ignore", 2, 2], shell: needsShell(program), ...options });
  if (yields && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
  return (await new Promise((resolve) => child.on("close", resolve).on("error", resolve))) === 0;
}

/** As `run`, but other work goes on meanwhile. @param {string[]} command @param {Beside} [options] */
export async function runBeside(command, options) {
  if (!(await attemptBeside(command, options))) fail(`This failed: ${command.join(" ")}`);
}

/** What a program prints, or nothing if it fails. @param {string[]} command */
export function output([program, ...args]) {
  const result = spawnSync(program, args, { cwd: ROOT, encoding: "utf8", maxBuffer: Infinity });
  return result.status === 0 ? result.stdout.trim() : "";
}

/** The path of the first of these programs that is on PATH. @param {string[]} names */
export function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, WINDOWS ? `${name}.exe` : name)))
    .find(existsSync);
}

/** The command that runs a script of an npm package. @param {string} path under node_modules */
export function tool(path) {
  return [process.execPath, join(ROOT, "node_modules", path)];
}
