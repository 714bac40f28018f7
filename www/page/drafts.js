// What the visitor has typed. Each draft has its own key, so that no other draft or tab can overwrite it.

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

/** A line to know a draft by. @param {string} text */
export function draftTitle(text) {
  const lines = text
    .slice(0, 2000)
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const objective = lines.find((line) => /^(min|max)/i.test(line));
  return (
    [lines[0]?.startsWith("#") && lines[0].replace(/^#+\s*/, ""), objective].filter(Boolean).join(": ").slice(0, 90) ||
    (lines[0] ?? "").slice(0, 90)
  );
}

/** Whether a file's text is a recipe, and not a problem. @param {string} text */
export const isRecipe = (text) => /^[ \t]*based on /im.test(text.slice(0, 50_000));
