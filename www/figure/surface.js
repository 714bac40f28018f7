// The landscape in three dimensions: its image, draped over its heights. It is drawn pixel by pixel, with no GPU.

import { pixelRatio } from "../common/screen.js";
import { short } from "../common/format.js";

/** @import { Outlook } from "./ground.js" */
/** @import { Mark, Project } from "./marks.js" */

/** Of the highest ground, where the sides of the base are 1. */
const HEIGHT = 0.5;

/** Heights from 0 to HEIGHT. Far-off values are squeezed, so that a pole does not flatten the rest. @param {Outlook} outlook */
function reliefOf(outlook) {
  const { cells, at } = outlook.subject.grid(outlook);
  const values = Float64Array.from({ length: (cells + 1) ** 2 }, (_, k) =>
    at(k % (cells + 1), Math.floor(k / (cells + 1)), 0),
  );
  const sorted = values.filter(Number.isFinite).sort();
  const [least, low, middle, high, most] = [0, 0.1, 0.5, 0.9, 1].map(
    (share) => sorted[Math.floor(share * (sorted.length - 1))],
  );
  const squeezed = (/** @type {number} */ value) => Math.asinh((value - middle) / (high - low || most - least || 1));
  const [floor, span] = [squeezed(least), squeezed(most) - squeezed(least) || 1];
  return { cells, least, most, heights: values.map((value) => (HEIGHT * (squeezed(value) - floor)) / span) };
}

export class Surface {
  #outlook;
  #relief;
  #texture;
  /** The angles that the canvas shows. */
  #drawn = "";
  /** @type {(across: number, up: number, height: number) => number[]} CSS pixels, and depth */
  #camera = () => [];

  /** @param {Outlook} outlook @param {HTMLCanvasElement} ground its image */
  constructor(outlook, ground) {
    this.#outlook = outlook;
    this.#relief = reliefOf(outlook);
    this.#texture = ground.getContext("2d")?.getImageData(0, 0, ground.width, ground.height);
  }

  /** @type {import("./boundaries.js").Place} */
  place = (across, up) => {
    const { cells, heights } = this.#relief;
    const [x, y] = [across, up].map((share) => Math.max(0, Math.min(cells - 1e-9, share * cells || 0)));
    const [corner, right, above] = [Math.floor(y) * (cells + 1) + Math.floor(x), x % 1, y % 1];
    const along = (/** @type {number} */ k) => heights[k] + right * (heights[k + 1] - heights[k]);
    return this.#camera(across, up, along(corner) + above * (along(corner + cells + 1) - along(corner)) || 0).slice(
      0,
      2,
    );
  };

  /** @type {Project} */
  project = (point) => {
    const { axes, window } = this.#outlook;
    const [across, up] = axes.map((axis, k) => (point[axis] - window[2 * k]) / (window[2 * k + 1] - window[2 * k]));
    return this.place(across, up);
  };

  /** @param {HTMLCanvasElement} canvas @param {number[]} angles round and up, in degrees @param {number[]} size */
  draw(canvas, angles, [width, height]) {
    if (this.#drawn === [angles, width, height].join()) return;
    this.#drawn = [angles, width, height].join();
    const [turn, tilt] = angles.map((angle) => (angle * Math.PI) / 180);
    const [cos, sin, level, rise] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
    const unit = Math.min(width / 1.55, height / (1.5 * rise + HEIGHT * level + 0.1));
    this.#camera = (across, up, z) => {
      const [x, away] = [(across - 0.5) * cos - (up - 0.5) * sin, (across - 0.5) * sin + (up - 0.5) * cos];
      const above = away * rise + (z - HEIGHT / 2) * level;
      return [width / 2 + unit * x, height / 2 - unit * above, away * level - z * rise];
    };
    const scale = Math.min(2, Math.max(1.5, pixelRatio()));
    [canvas.width, canvas.height] = [Math.round(width * scale), Math.round(height * scale)];
    const image = new ImageData(canvas.width, canvas.height);
    this.#paint(image, scale);
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  /** @param {ImageData} image @param {number} scale */
  #paint(image, scale) {
    const [{ cells, heights }, texture] = [this.#relief, this.#texture];
    if (!texture) return;
    const side = cells + 1;
    const corners = Array.from(heights, (z, k) => {
      const [across, up] = [(k % side) / cells, Math.floor(k / side) / cells];
      const [x, y, depth] = this.#camera(across, up, z);
      const slope = (/** @type {number} */ step) => cells * (heights[k + step] - z) || 0;
      const [east, north] = [across < 1 ? slope(1) : -slope(-1), up < 1 ? slope(side) : -slope(-side)];
      const light = 0.7 + (0.3 * (1 + 0.6 * east + 0.3 * north)) / Math.hypot(east, north, 1);
      return [x * scale, y * scale, depth, across * (texture.width - 1), (1 - up) * (texture.height - 1), light];
    });
    const depths = new Float32Array(image.width * image.height).fill(Infinity);
    for (let cell = 0; cell < cells * cells; cell++) {
      const k = cell + Math.floor(cell / cells);
      fillTriangle(image, depths, texture, corners[k], corners[k + 1], corners[k + side]);
      fillTriangle(image, depths, texture, corners[k + 1], corners[k + side + 1], corners[k + side]);
    }
  }

  /** The two near edges of the base with their variables, and an upright with the objective's range. @returns {Mark[]} */
  get frame() {
    const [{ subject, palette, axes, window }, { least, most }, at] = [this.#outlook, this.#relief, this.#camera];
    const corners = [0, 1, 2, 3].map((k) => [k & 1, k >> 1]);
    const [nearX, nearY] = corners.reduce((a, b) => (at(b[0], b[1], 0)[2] < at(a[0], a[1], 0)[2] ? b : a));
    const [leftX, leftY] = corners.reduce((a, b) => (at(b[0], b[1], 0)[0] < at(a[0], a[1], 0)[0] ? b : a));
    const lines = [
      [at(1 - nearX, nearY, 0), at(nearX, nearY, 0), at(nearX, 1 - nearY, 0)],
      [at(leftX, leftY, 0), at(leftX, leftY, HEIGHT)],
    ];
    const path = lines.map((line) => `M${line.map((point) => point.slice(0, 2)).join("L")}`).join("");
    const label = (/** @type {string} */ text, /** @type {number[]} */ [x, y], down = 0) => ({
      text,
      at: [Math.max(2, x - 3.2 * text.length), y + down],
    });
    const [across, up] = axes.map(
      (axis, k) =>
        `${subject.shape.variables[axis].name}: ${short(window[2 * k], 3)} to ${short(window[2 * k + 1], 3)}`,
    );
    return [
      { path, stroke: palette.faint, width: 1 },
      label(across, at(0.5, 1.3 * nearY - 0.15, 0), 6),
      label(up, at(1.3 * nearX - 0.15, 0.5, 0), 6),
      label(short(most, 3), lines[1][1], -9),
      label(short(least, 3), lines[1][0], 11),
    ];
  }
}

/**
 * Each corner is its pixel, its depth, its place in the texture, and its light. One that is undefined leaves a hole.
 * @param {ImageData} image @param {Float32Array} depths @param {ImageData} texture
 * @param {number[]} a @param {number[]} b @param {number[]} c
 */
function fillTriangle({ data, width, height }, depths, { data: texels, width: stride }, a, b, c) {
  const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
  if (!area) return;
  const left = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0])));
  const right = Math.min(width - 1, Math.max(a[0], b[0], c[0]));
  const bottom = Math.min(height - 1, Math.max(a[1], b[1], c[1]));
  for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const toB = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
      const toC = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
      const toA = 1 - toB - toC;
      const pixel = y * width + x;
      const depth = toA * a[2] + toB * b[2] + toC * c[2];
      if (toA < -1e-9 || toB < -1e-9 || toC < -1e-9 || depth >= depths[pixel]) continue;
      depths[pixel] = depth;
      const column = Math.round(toA * a[3] + toB * b[3] + toC * c[3]);
      const texel = 4 * (Math.round(toA * a[4] + toB * b[4] + toC * c[4]) * stride + column);
      const light = toA * a[5] + toB * b[5] + toC * c[5];
      for (let channel = 0; channel < 3; channel++) data[4 * pixel + channel] = light * texels[texel + channel];
      data[4 * pixel + 3] = 255;
    }
  }
}
