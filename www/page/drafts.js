// What the visitor has typed. Each draft has its own key, so that no other draft can overwrite it.

import { engine } from "../api/engine.js";

const COMMENT = /^(#+|\/\/)\s*/;
const PREFIXES = { problem: "apde.draft.", recipe: "apde.recipe." };
const FORMAT = 1;

/** @typedef {{ id: string, text: string, edited: number }} Draft */
/** @typedef {keyof typeof PREFIXES} Kind */

/** The value under a key, if it is of this format. Storage may be switched off. @param {string} key */
export function stored(key) {
  try {
    const value = JSON.parse(localStorage.getItem(key) ?? "");
    return value.format === FORMAT ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Says whether it worked. @param {string} key @param {object} [value] nothing, to remove the key */
export function store(key, value) {
  try {
    if (value) localStorage.setItem(key, JSON.stringify({ format: FORMAT, ...value }));
    else localStorage.removeItem(key);
    return true;
  } catch {
    return false;
  }
}

/** The newest first. @param {Kind} [kind] @returns {Draft[]} */
export function drafts(kind = "problem") {
  let keys;
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIXES[kind]));
  } catch {
    return [];
  }
  const all = keys.map((key) => ({ ...stored(key), id: key.slice(PREFIXES[kind].length) }));
  return all.filter(({ text }) => typeof text === "string").sort((a, b) => b.edited - a.edited);
}

export function newDraftId() {
  return Date.now().toString(36) + Math.random().toString(36).slice(2, 6);
}

/** Empty text removes the draft. @param {string} id @param {string} text @param {Kind} [kind] */
export function saveDraft(id, text, kind = "problem") {
  return store(PREFIXES[kind] + id, text.trim() ? { text, edited: Date.now() } : undefined);
}

/**
 * The draft that an editor holds. Another tab may hold the same one. If that tab changes it, this one's text moves to a new
 * draft, so that both are kept.
 */
export class HeldDraft {
  /** @type {string | undefined} none while the editor shows an example or a link */
  id;
  /** The draft's text when this tab last read or wrote it. @type {string | undefined} */
  #seen;
  #kind;
  #text;
  #listener;

  /**
   * @param {Kind} kind @param {() => string} text what the editor holds
   * @param {{ moved?: () => void, failed: () => void }} listener
   */
  constructor(kind, text, listener) {
    this.#kind = kind;
    this.#text = text;
    this.#listener = listener;
    const keepApart = () => this.#isTakenOver && this.save();
    addEventListener("storage", keepApart);
    // A tab that has been asleep has had no events.
    document.addEventListener("visibilitychange", keepApart);
  }

  /** @param {string | undefined} id */
  hold(id) {
    this.id = id;
    this.#seen = this.#storedText;
  }

  save() {
    if (this.id === undefined) return;
    const [text, isTakenOver] = [this.#text(), this.#isTakenOver];
    const mustMove = isTakenOver && text !== this.#storedText;
    if (mustMove) this.id = newDraftId();
    if (!saveDraft(this.id, text, this.#kind)) this.#listener.failed();
    this.#seen = this.#storedText;
    if (mustMove) this.#listener.moved?.();
  }

  /** @returns {string | undefined} */
  get #storedText() {
    return this.id === undefined ? undefined : stored(PREFIXES[this.#kind] + this.id)?.text;
  }

  /** A draft that another tab has deleted is not brought back until it is typed in. */
  get #isTakenOver() {
    const text = this.#storedText;
    return text !== undefined && text !== this.#seen;
  }
}

/** A line to know a draft by. @param {string} text */
export function draftTitle(text) {
  const lines = text
    .slice(0, 2000)
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const objective = engine.isCode(text) ? undefined : lines.find((line) => /^(min|max)/i.test(line));
  return (
    [COMMENT.test(lines[0]) && lines[0].replace(COMMENT, ""), objective].filter(Boolean).join(": ").slice(0, 90) ||
    (lines[0] ?? "").slice(0, 90)
  );
}

/** Whether a file's text is a recipe, and not a problem. @param {string} text */
export const isRecipe = (text) => /^[ \t]*based on /im.test(text.slice(0, 50_000)) && !engine.isCode(text);
