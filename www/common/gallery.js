// The gallery's problems, and what their comments say.

import { engine } from "../api/engine.js";
import { CODE_HEADING, CODE_PROBLEMS } from "../gallery/index.js";

/** @typedef {{ name: string, text: string, title: string, lesson: string, budget: number, optima: number[][] }} Exhibit */

export const SUITE = Array.from({ length: 28 }, (_, k) => `C${String(k + 1).padStart(2, "0")}`);

/** @type {Exhibit[] | undefined} */
let exhibits;

/** The opening comments give a title and a lesson; any comment may give a hint. @param {string} text */
function comments(text) {
  const mark = engine.isCode(text) ? "//" : "#";
  const hint = (/** @type {string} */ name) => new RegExp(`^${mark} ${name}:(.*)`, "m").exec(text)?.[1];
  const opening = new RegExp(`^(?:\\s*${mark}.*)*`).exec(text.slice(0, 2000))?.[0] ?? "";
  const lines = opening.split("\n").map((line) => line.replace(/^\s*(#+|\/\/)/, "").trim());
  const [title = "", lesson = ""] = lines.filter((line) => line && !/^(budget|optimum):/.test(line));
  return {
    title,
    lesson,
    budget: Number(hint("budget")),
    optima:
      hint("optimum")
        ?.split(";")
        .map((point) => point.split(",").map(Number)) ?? [],
  };
}

export function gallery() {
  exhibits ??= [...engine.galleryFiles(), ...CODE_PROBLEMS].map(([name, text]) => ({ name, text, ...comments(text) }));
  return exhibits;
}

/** Each group's heading, and its problems. @returns {[string, string[]][]} */
export function galleryGroups() {
  const [designs, ...others] = engine.galleryGroups();
  return [designs, [CODE_HEADING, CODE_PROBLEMS.map(([name]) => name)], ...others];
}

/** The name of a CEC 2017 problem, such as C07, if that is what the source is. @param {string} source */
export function suiteName(source) {
  return /^cec2017\/(\S*)$/.exec(source.trim())?.[1];
}

/**
 * What is known of a problem from its source. An optimum is trusted only while the gallery's text is unchanged.
 * @param {string} source problem text, a gallery name or `cec2017/C07`
 * @returns {Exhibit}
 */
export function describe(source) {
  const known = gallery().find(({ name, text }) => source.trim() === name || source.trim() === text.trim());
  if (known) return known;
  const [own, number] = [comments(source), suiteName(source)];
  const title = number === undefined ? own.title || "Your problem" : `CEC 2017 ${number}`;
  return { ...own, name: "", text: source, title, optima: [] };
}

/** Code is slow, so its answer and its runs in the Lab get less than the usual budget. @param {Exhibit} about @param {number} dimension */
export function codeBudget({ budget }, dimension) {
  return Math.max(Number.isInteger(budget) ? budget : 0, 2000 * dimension);
}
