// Numbers in any country's spelling, with any currency sign.

const CURRENCY = "[$€£¥]";
const WRAPPED = new RegExp(
  `^([-+]?)${CURRENCY}?\\s?([-+]?)([\\d.,][\\d.,'’\\s]*?)([eE][-+]?\\d+)?\\s?(%|${CURRENCY})?$`,
);
const MISSING = /^(#.*|n\/?a|n\.a\.|nan|null|none|nil|missing|tbd|[-–—?.]*)$/i;

/** @typedef {"." | ","} Mark the decimal one */

/** The cell's value if this is the decimal mark, or NaN. Other marks may only part groups of three. @param {string} cell @param {Mark} mark */
export function valueWith(cell, mark) {
  const [, outer, inner, digits, power = "", unit] = WRAPPED.exec(cell) ?? [];
  const [whole = "", fraction = "", ...more] = digits?.split(mark) ?? [];
  const isGrouped = /^[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*$/.test(whole);
  if (!(isGrouped || /^\d*$/.test(whole)) || !/^\d*$/.test(fraction) || more.length > 0 || (outer && inner)) return NaN;
  const value = whole + fraction ? Number(`${outer}${inner}${whole.replace(/\D/g, "")}.${fraction}${power}`) : NaN;
  return unit === "%" ? Number((value / 100).toPrecision(15)) : value;
}

/** @param {string} cell */
export const isNumber = (cell) => Number.isFinite(valueWith(cell, ".")) || Number.isFinite(valueWith(cell, ","));

/** Whether it is how a spreadsheet says that there is no value. @param {string} cell */
export const isMissing = (cell) => MISSING.test(cell) && !/^#\s?\d/.test(cell);

/** Whether it was meant for a number, as `1 2` and `(5)` were and a date was not. @param {string} cell */
export const isNumeric = (cell) => isNumber(cell) || /^\(?[-$€£¥]*\d[\d\s]*([.,]\d+)?\)?$/.test(cell);

/** @param {string} cell */
export const hasCurrency = (cell) => new RegExp(CURRENCY).test(cell);

/** The marks under which every cell is a number. @param {string[]} cells each a number under some mark @returns {Mark[]} */
export function possibleMarks(cells) {
  return /** @type {Mark[]} */ ([".", ","]).filter((mark) =>
    cells.every((cell) => Number.isFinite(valueWith(cell, mark))),
  );
}
