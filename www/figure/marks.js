// What is drawn over the landscape, as data, so that a canvas and an exported file show the same picture.

/** @import { Trace } from "../api/engine-types.js" */
/** @import { Palette } from "../common/palette.js" */
/** @import { Frame } from "./track.js" */
/** @typedef {{ fill?: number, stroke?: number, width?: number, opacity?: number, dashed?: boolean }} Paint */
/** @typedef {Paint & { path: string }} Outline */
/** @typedef {Paint & { centres: number[][], radius: number }} Dots */
/** @typedef {{ text: string, at: number[], align?: number, colour?: number, quiet?: boolean }} Label `align` is 0.5 to centre it, and 1 to end it, at its place */
/** @typedef {Outline | Dots | Label} Mark */
/** @typedef {(point: ArrayLike<number>, objective?: number) => number[]} Project from a point to CSS pixels */

const MAX_DRAWN = 2000;
const MAX_TRAIL = 60;
const MAX_SKETCHED = 300;

/** Keeps far-off places finite, for paths. @param {number[]} place */
function xy([x, y]) {
  const tame = (/** @type {number} */ value) => Math.round(100 * Math.max(-1e6, Math.min(1e6, value || 0))) / 100;
  return `${tame(x)} ${tame(y)}`;
}

/** @param {number[]} place @param {number} r */
export function circle([x, y], r) {
  return `M${xy([x - r, y])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

/** @param {number[]} place @param {number[]} radii taken in turn @param {number} corners */
function polygon([x, y], radii, corners) {
  const corner = (/** @type {unknown} */ _, /** @type {number} */ k) => {
    const [angle, radius] = [(2 * Math.PI * k) / corners, radii[k % radii.length]];
    return xy([x + radius * Math.sin(angle), y - radius * Math.cos(angle)]);
  };
  return `M${Array.from({ length: corners }, corner).join("L")}z`;
}

/** @param {number[]} from @param {number[]} to */
function arrow(from, to) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const length = Math.min(9, Math.hypot(to[0] - from[0], to[1] - from[1]));
  const barb = (/** @type {number} */ turn) =>
    xy([to[0] - length * Math.cos(angle + turn), to[1] - length * Math.sin(angle + turn)]);
  return `M${xy(from)}L${xy(to)}M${barb(0.45)}L${xy(to)}L${barb(-0.45)}`;
}

/** A stroke with a rim of paper, so that it reads on any ground. @param {Outline} outline @param {Palette} palette */
function rimmed(outline, palette) {
  return [{ path: outline.path, stroke: palette.paper, width: (outline.width ?? 1) + 2, opacity: 0.75 }, outline];
}

/**
 * Where each individual is drawn, part of the way from where it was.
 * @param {Frame} frame @param {Frame | undefined} previous @param {number} blend @param {Project} project
 */
export function placesOf(frame, previous, blend, project) {
  const dimension = frame.best.length;
  const placeIn = (/** @type {Frame} */ { positions, objectives }, /** @type {number} */ k) =>
    project(positions.subarray(k * dimension, (k + 1) * dimension), objectives[k]);
  const before = new Map(blend < 1 && previous ? Array.from(previous.ids, (id, k) => [id, k]) : []);
  const eased = blend * blend * (3 - 2 * blend);
  return Array.from(frame.ids.subarray(0, MAX_DRAWN), (id, k) => {
    const [to, was] = [placeIn(frame, k), before.get(id)];
    return previous && was !== undefined
      ? placeIn(previous, was).map((from, axis) => from + eased * (to[axis] - from))
      : to;
  });
}

/** One place for each pixel, since a population ends in a heap. @param {number[][]} places */
function thinned(places) {
  return [...new Map(places.map((place) => [Math.round(place[0]) * 1e5 + Math.round(place[1]), place])).values()];
}

/**
 * Colour is the subpopulation; a feasible point is filled.
 * @param {Frame} frame @param {number[][]} places @param {Palette} palette @param {number} opacity
 */
export function populationMarks({ groups, violations }, places, palette, opacity) {
  const radius = places.length > 300 ? 2.6 : 4.2;
  return palette.groups.flatMap((colour, group) => {
    const those = (/** @type {boolean} */ feasible) =>
      thinned(places.filter((_, k) => groups[k] === group && (violations[k] === 0) === feasible));
    return [
      { centres: those(false), radius: radius - 0.4, fill: palette.paper, stroke: colour, width: 1.8, opacity },
      { centres: those(true), radius: radius + 0.6, fill: colour, stroke: palette.paper, width: 1.2, opacity },
    ];
  });
}

/** @param {number[][]} trail @param {Palette} palette */
export function trailMarks(trail, palette) {
  const centres = thinned(trail).slice(-MAX_TRAIL);
  const line = { path: `M${centres.map(xy).join("L")}`, stroke: palette.ink, width: 1, opacity: 0.5 };
  return centres.length > 1 ? [line, { centres, radius: 1.6, fill: palette.ink, opacity: 0.6 }] : [];
}

/** An algorithm's own idea, such as an ellipse or velocities. @param {number[][][]} lines @param {Palette} palette */
export function sketchMarks(lines, palette) {
  const path = lines
    .slice(0, MAX_SKETCHED)
    .map((line) => `M${line.map(xy).join("L")}`)
    .join("");
  return path ? rimmed({ path, stroke: palette.rival, width: 1.6 }, palette) : [];
}

/** @param {number[]} place @param {Palette} palette */
export function bestMark(place, palette) {
  return { path: polygon(place, [9.5, 4.2], 10), fill: palette.best, stroke: 0x1c2330, width: 1.2 };
}

/** The curves of the constraints that are active at the answer, and of those pointed at. @param {string} active @param {string} lit @param {Palette} palette @returns {Outline[]} */
export function boundaryMarks(active, lit, palette) {
  return [
    { path: active, stroke: palette.active, width: 2.6 },
    ...rimmed({ path: lit, stroke: palette.rival, width: 4 }, palette),
  ];
}

/** @param {number[][]} places @param {Palette} palette */
export function optimumMarks(places, palette) {
  const sight = (/** @type {number[]} */ [x, y]) =>
    `${circle([x, y], 12)}M${xy([x - 17, y])}h8m18 0h8M${xy([x, y - 17])}v8m0 18v8`;
  return thinned(places).flatMap((place) => rimmed({ path: sight(place), stroke: palette.ink, width: 1.3 }, palette));
}

/**
 * How a trial was made: the donors, their differences, the scaled steps to the mutant, and the crossover.
 * @param {Trace} trace @param {ArrayLike<number>} parent @param {Project} project @param {Palette} palette
 * @returns {Mark[]}
 */
export function traceMarks({ mutation: { donors, terms, mutant }, point }, parent, project, palette) {
  const [atDonors, atParent, atMutant, atTrial] = [
    donors.map((donor) => project(donor.point)),
    project(parent),
    project(mutant),
    project(point),
  ];
  let tip = donors[0]?.point;
  const steps = terms.map(({ weight, plus, minus }) => {
    const from = tip;
    tip = from.map((value, k) => value + weight * (donors[plus].point[k] - donors[minus].point[k]));
    return arrow(project(from), project(tip));
  });
  /** @type {[string, number[]][]} */
  const named = [
    ["x", atParent],
    ...donors.map((donor, k) => /** @type {[string, number[]]} */ ([donor.role, atDonors[k]])),
    ["mutant", atMutant],
    ["trial", atTrial],
  ];
  const { ink, paper, rival: accent } = palette;
  return [
    ...rimmed(
      {
        path: terms.map(({ plus, minus }) => arrow(atDonors[minus], atDonors[plus])).join(""),
        stroke: ink,
        width: 1.2,
        dashed: true,
      },
      palette,
    ),
    { path: `M${xy(atParent)}L${xy(atTrial)}L${xy(atMutant)}`, stroke: accent, width: 1.2, dashed: true },
    ...rimmed({ path: steps.join(""), stroke: accent, width: 2.2 }, palette),
    { centres: atDonors, radius: 4, fill: ink, stroke: paper, width: 1.2 },
    ...rimmed({ path: circle(atParent, 8), stroke: ink, width: 2 }, palette),
    { path: polygon(atMutant, [7], 4), fill: paper, stroke: accent, width: 2 },
    { path: polygon(atTrial, [6], 4), fill: accent, stroke: paper, width: 1 },
    ...named.map(([text, at]) => ({ text, at })),
  ];
}
