// Calls a problem's `draw`, and packs what it draws for the engine. This also runs inside the sandbox.

import { expect, expectObject } from "../api/options.js";

/**
 * For each shape, `numbers` has its figure, its colour, how many numbers follow, its width, its shade, and its own numbers.
 * `texts` has the labels' words. `src/plot/sheet.rs` reads them.
 * @typedef {{ numbers: Float64Array, texts: string[] }} Sheet
 */

const FIGURES = ["circle", "line", "rectangle", "polygon", "point", "path", "curve", "label", "frame"];
const COLOURS = ["blue", "orange", "green", "pink", "red", "grey", "black"];
const [BY_SHADE, USUAL] = [-1, -2];
const SOLIDS = ["circle", "rectangle", "polygon"];
/** The same limits as a typed drawing has. */
const [MAX_SHAPES, MAX_NUMBERS, MAX_LABEL, CURVE_PIECES] = [2000, 50_000, 80, 160];

/** @param {string} figure @param {unknown} points */
function flattened(figure, points) {
  const arePairs = Array.isArray(points) && points.every((point) => point?.length === 2);
  expect(arePairs, `the points of a ${figure}`, "an array of [x, y] pairs", points);
  return points.flat();
}

/** @param {unknown} colour */
function colourCode(colour) {
  if (colour === undefined) return USUAL;
  if (typeof colour === "number") return BY_SHADE;
  const code = COLOURS.indexOf(/** @type {string} */ (colour));
  expect(code >= 0, "a colour", `a number or one of ${COLOURS.join(", ")}`, colour);
  return code;
}

/** @param {import("../api/types.js").CodeProblem} problem @param {number[]} point @returns {Sheet} */
export function drawSheet(problem, point) {
  const [packed, texts] = [/** @type {number[]} */ ([]), /** @type {string[]} */ ([])];
  let shapes = 0;
  /** @param {string} figure @param {unknown[]} numbers @param {unknown} [style] */
  const add = (figure, numbers, style) => {
    if (style !== undefined) expectObject(`the style of a ${figure}`, style, ["width", "colour", "color"]);
    const { width = SOLIDS.includes(figure) ? 1.5 : 2, color, colour = color } = style ?? {};
    if (++shapes > MAX_SHAPES || packed.length + numbers.length > MAX_NUMBERS)
      throw new Error("this is past the limit of 2,000 shapes, or of 25,000 points in a drawing; draw fewer");
    packed.push(FIGURES.indexOf(figure), colourCode(colour), numbers.length + 2);
    for (const number of [width, typeof colour === "number" ? colour : 0, ...numbers]) {
      if (typeof number !== "number") expect(false, `each value of a ${figure}`, "a number", number);
      packed.push(number);
    }
  };
  problem.draw?.(point, {
    circle: (x, y, radius, style) => add("circle", [x, y, radius], style),
    rectangle: (left, bottom, width, height, style) => add("rectangle", [left, bottom, width, height], style),
    frame: (left, bottom, width, height) => add("frame", [left, bottom, width, height]),
    line: (x1, y1, x2, y2, style) => add("line", [x1, y1, x2, y2], style),
    point: (x, y, style) => add("point", [x, y], style),
    polygon: (points, style) => add("polygon", flattened("polygon", points), style),
    path: (points, style) => add("path", flattened("path", points), style),
    curve(from, to, at, style) {
      expect(typeof at === "function", "the third value of a curve", "a function", at);
      const points = Array.from({ length: CURVE_PIECES + 1 }, (_, piece) => {
        const t = from + ((to - from) * piece) / CURVE_PIECES;
        const place = at(t);
        return typeof place === "number" ? [t, place] : place;
      });
      add("curve", flattened("curve", points), style);
    },
    /** @param {number} x @param {number} y @param {string} words @param {unknown} [value] @param {unknown} [style] */
    label(x, y, words, value, style) {
      expect(typeof words === "string", "the words of a label", "text", words);
      if (typeof value === "number") add("label", [x, y, value], style);
      else add("label", [x, y], value ?? style);
      texts.push(words.slice(0, MAX_LABEL));
    },
  });
  return { numbers: Float64Array.from(packed), texts };
}
