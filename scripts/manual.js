// Turns the manual's Markdown into pages of the site.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { marked } from "marked";
import { ROOT } from "./shell.js";

/** The files of `docs`, in reading order. */
export const CHAPTERS = [
  "start",
  "problem-language",
  "drawing",
  "importing",
  "code",
  "answers",
  "algorithms",
  "recipes",
  "apde-ns-plus",
  "javascript",
  "rust",
  "command-line",
  "results",
  "speed",
  "architecture",
];

/** As GitHub makes it, so that one link serves both. @param {string} heading */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/<.*?>|&.*?;|[^\p{L}\d -]/gu, "")
    .replaceAll(" ", "-");

/** @param {string} markdown */
const htmlOf = (markdown) =>
  marked
    .parse(markdown, { async: false })
    .replace(/<(h[23])>(.*?)<\/\1>/g, (_, tag, heading) => `<${tag} id="${anchorOf(heading)}">${heading}</${tag}>`)
    .replace(/href="([\w-]+)\.md/g, 'href="manual-$1.html')
    .replace(/<(pre|table)>/g, '<$1 tabindex="0">');

/** Each page's file name and HTML. @param {string} template @returns {[string, string][]} */
export function manualPages(template) {
  const chapters = CHAPTERS.map((name) => {
    const text = htmlOf(readFileSync(join(ROOT, `docs/${name}.md`), "utf8"));
    return { file: `manual-${name}.html`, title: /<h1>(.*?)</.exec(text)?.[1] ?? name, text };
  });
  const frame = template.replace(">Manual</a>", ' aria-current="page">Manual</a>');
  return chapters.map((chapter) => {
    const links = chapters.map(
      ({ file, title }) => `<a href="${file}"${file === chapter.file ? ' aria-current="page"' : ""}>${title}</a>`,
    );
    /** @type {Record<string, string>} */
    const parts = { ...chapter, contents: links.join("") };
    return [chapter.file, frame.replace(/\{(title|contents|text)\}/g, (_, part) => parts[part])];
  });
}
