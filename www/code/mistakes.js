// What went wrong in a problem's code, as a mistake that the editor can mark.

import { short } from "../common/format.js";

export const MODULE_NAME = "problem.js";
const MAX_MESSAGE = 300;
const MAX_NAMED = 8;

/** @param {any} thrown */
function wordsOf(thrown) {
  if (typeof thrown?.message !== "string") return `the code threw ${JSON.stringify(thrown)}`;
  if (/^could not load module/.test(thrown.message))
    return "a problem's code must be whole in itself, and can import nothing";
  const isUsersOwn = String(thrown.stack).includes(MODULE_NAME) && !/^\s*at .*\(guest:/.test(thrown.stack);
  return isUsersOwn ? `${thrown.name}: ${thrown.message}` : thrown.message;
}

/**
 * @param {string} text
 * @param {{ thrown: any, field: string, limit?: string, point: unknown }} fault `field` is a pattern for what was called,
 * whose line is marked if the code itself was not running
 */
export function mistakeIn(text, { thrown, field, limit, point }) {
  const lines = text.split(/\r?\n/);
  const reported = Number(new RegExp(`${MODULE_NAME}:(\\d+)`).exec(thrown?.stack)?.[1]);
  const named = lines.findIndex((line) => new RegExp(`^\\s*(async )?(${field})\\b`).test(line));
  const line = Math.min(lines.length, reported || named + 1 || 1);
  const pairs = Array.isArray(point) ? point.filter(Array.isArray) : [];
  const values = pairs
    .slice(0, MAX_NAMED)
    .map(([name, value]) => `${String(name).slice(0, 30)} = ${short(Number(value), 8)}`);
  const where = values.length > 0 ? ` (at ${values.join(", ")}${pairs.length > MAX_NAMED ? ", …" : ""})` : "";
  const marked = lines[line - 1];
  return Object.assign(new Error(`line ${line}: ${limit ?? wordsOf(thrown).slice(0, MAX_MESSAGE)}${where}`), {
    line,
    column: marked.length - marked.trimStart().length + 1,
    length: [...marked.trim()].length,
    fixes: [],
  });
}
