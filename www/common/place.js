// Where a mistake or a reading is in a text.

/** The engine counts characters along a line, and an editor UTF-16 units. @param {string} text @param {import("../api/types.js").Fix["place"]} place */
export function rangeOf(text, { line, column, length }) {
  const skip = (/** @type {number} */ from, /** @type {number} */ count) =>
    from + [...text.slice(from, from + 2 * count)].slice(0, count).join("").length;
  const before = text.split(/(?<=[\n\u2028\u2029])/, line - 1).join("");
  const from = skip(before.length || Number(text.startsWith("\ufeff")), column - 1);
  return { from, to: skip(from, length) };
}

/** The text with an edit made. @param {import("../api/types.js").Fix} fix @param {string} text */
export function applied(fix, text) {
  const { from, to } = rangeOf(text, fix.place);
  return text.slice(0, from) + fix.text + text.slice(to);
}
