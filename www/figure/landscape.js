// One landscape, in layers: the axes, the ground or its surface, a proof, the constraints' curves, and the marks that move.

import { pixelRatio } from "../common/screen.js";
import { drawChart, inset } from "../common/canvas.js";
import { h, setText } from "../common/dom.js";
import { short } from "../common/format.js";
import { watchGestures } from "./gestures.js";
import { Ground, keyOf } from "./ground.js";
import { Lens } from "./lens.js";
import { drawMarks } from "./paint.js";
import { Boundaries } from "./boundaries.js";
import { boundaryMarks, placesOf } from "./marks.js";
import { MARGINS, axesOf, marksOf, plotSize, projection } from "./scene.js";

/** @import { Chart, Trace } from "../api/engine-types.js" */
/** @import { Outlook } from "./ground.js" */
/** @import { Mark, Outline } from "./marks.js" */
/** @import { Track } from "./track.js" */
/** @import { Viewport } from "./viewport.js" */
/**
 * @typedef {object} Picture
 * @property {import("./subject.js").Subject} subject
 * @property {import("../common/palette.js").Palette} palette
 * @property {Viewport} viewport
 * @property {number} tolerance
 * @property {Track} [track]
 * @property {number} blend
 * @property {{ index: number, traces: Trace[] }} [inspected]
 * @property {import("../api/types.js").Result} [answer]
 * @property {number[][]} optima the points of the answer
 * @property {number[][]} [known] the optima to mark beside those, if not the gallery's own
 * @property {boolean} isPassing whether another problem is likely to follow at once
 * @property {number[]} lit the constraints that are pointed at
 * @property {import("./proof.js").ProofLayer} [proof]
 */
/**
 * @typedef {object} Listener
 * @property {() => void} moved
 * @property {(index?: number) => void} picked
 * @property {(constraint?: number) => void} pointed
 * @property {(levels: ArrayLike<number>) => void} painted
 */

/** More than this at once would stand out no longer. */
const MAX_ACTIVE = 12;

/** @type {typeof import("./surface.js").Surface | undefined} */
let Surface;

export class Landscape {
  #ground;
  #axes = h("canvas", { class: "axes" });
  #curveLayer = h("canvas", { class: "curves", width: 0 });
  #overlay = h("canvas", { class: "marks" });
  #proof = h("canvas", { class: "proof", width: 0 });
  #relief = h("canvas", { class: "surface", width: 0 });
  #readout = h("p", { class: "readout", hidden: true });
  #caption = h("p", { class: "caption", hidden: true });
  #plot = h(
    "div",
    { class: "plot", role: "img", tabindex: 0 },
    this.#relief,
    this.#proof,
    this.#curveLayer,
    this.#overlay,
  );
  #lens = new Lens();
  #sheet = h("div", { class: "sheet" }, this.#axes, this.#plot, this.#lens.element, this.#caption, this.#readout);
  element = h("div", { class: "landscape" }, this.#sheet);
  /** @type {{ picture: Picture, outlook: Outlook, chart: Chart, key: string, places: number[][], curves: Outline[], marks: Mark[], layer: HTMLCanvasElement } | undefined} */
  drawn;
  #room = [0, 0];
  /** @type {import("./surface.js").Surface | undefined} */
  #surface;
  /** @type {{ key: string, curves: Boundaries } | undefined} */
  #boundaries;
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    const { moved, picked, painted } = (this.#listener = listener);
    this.#ground = new Ground((levels) => {
      this.#surface = undefined;
      painted(levels);
    });
    this.#plot.prepend(this.#ground.canvas);
    this.#sheet.append(this.#ground.progress);
    inset(this.#plot, MARGINS);
    const move = (/** @type {(viewport: Viewport) => void} */ change) => {
      if (this.drawn) change(this.drawn.picture.viewport);
      moved();
    };
    watchGestures(this.#plot, {
      pan: (shares) => move((viewport) => viewport.panBy(shares)),
      zoom: (factor, about) => move((viewport) => viewport.zoomBy(factor, about)),
      hover: (place) => this.#read(place),
      tap: (place, coarse) => {
        const index = this.#nearest(place, coarse ? 24 : 12);
        this.#read(index === undefined ? place : undefined);
        picked(index);
      },
      takesWheel: () => this.#plot.matches(":focus") || document.documentElement.scrollHeight <= innerHeight,
    });
  }

  measure() {
    this.#room = [this.element.clientWidth, this.element.clientHeight];
  }

  /** @param {string} text */
  setCaption(text) {
    setText(this.#caption, text);
    this.#caption.hidden = !text;
  }

  /** @param {Picture} picture */
  draw(picture) {
    const { subject, palette, viewport, tolerance, track } = picture;
    const size = this.#fit(picture);
    if (Math.min(...size) < 20) return;
    const anchor = track ? Array.from(track.frame.best) : subject.centre;
    const outlook = { subject, palette, tolerance, size, anchor, axes: viewport.axes, window: viewport.window };
    if (subject.hasGround) this.#ground.want(outlook, picture.isPassing);
    else this.#ground.clear();

    // At full view there is nothing to pan, so a finger scrolls the page.
    this.#plot.style.touchAction = viewport.surface || (viewport.zoom > 1 && !viewport.follow) ? "none" : "pan-y";
    const key = [
      palette.paper,
      viewport.axes,
      viewport.window,
      size,
      tolerance,
      pixelRatio(),
      !viewport.surface,
      viewport.axes.map((axis) => subject.shape.variables[axis]).map(({ name, integer }) => [name, integer]),
    ].join();
    if (this.drawn?.picture.subject !== subject) {
      this.#boundaries = undefined;
      // An edit seldom changes the axes, unless one of them is the objective.
      if (subject.dimension === 1) this.drawn = undefined;
    }
    const chart = this.drawn?.key === key ? this.drawn.chart : this.#drawAxes(outlook);
    const surface = this.#drawSurface(viewport.surface, size);
    const project = surface?.project ?? projection(outlook, chart);
    if (picture.proof) picture.proof.draw(this.#proof, outlook, key);
    else if (this.#proof.width > 0) this.#proof.width = 0;
    const places = track ? placesOf(track.frame, track.previous, picture.blend, project) : [];
    const curves = this.#curveMarks(picture, outlook, surface?.place);
    // A curve is long and seldom changes, so it is kept off the layer that is drawn in every frame.
    const isSame = (/** @type {Outline} */ { path }, /** @type {number} */ k) => path === this.drawn?.curves[k]?.path;
    if (curves.length === 0 && this.#curveLayer.width > 0) this.#curveLayer.width = 0;
    else if (curves.length > 0 && !(this.drawn?.key === key && curves.every(isSame)))
      drawMarks(this.#curveLayer, curves, palette, size);
    const marks = [...(surface?.frame ?? []), ...marksOf(picture, places, project, size)];
    drawMarks(this.#overlay, marks, palette, size);
    this.#lens.draw(picture, outlook);
    const layer = surface ? this.#relief : this.#proof;
    this.drawn = { picture, outlook, chart, key, places, curves, marks, layer };
  }

  /** Centres the plot in its room, and gives its size. @param {Picture} picture */
  #fit(picture) {
    const { size, spare } = plotSize(this.#room, picture);
    const [across, down] = spare;
    inset(this.#sheet, [Math.floor(down / 2), Math.ceil(across / 2), Math.ceil(down / 2), Math.floor(across / 2)]);
    return size;
  }

  /** @param {number[] | undefined} angles @param {number[]} size */
  #drawSurface(angles, size) {
    if (angles && !Surface) {
      import("./surface.js").then(
        (module) => {
          Surface = module.Surface;
          this.#listener.moved();
        },
        () => this.setCaption("The 3-D view could not load. Check your connection."),
      );
    }
    const { shown, canvas } = this.#ground;
    this.#surface = angles && shown && Surface ? (this.#surface ?? new Surface(shown, canvas)) : undefined;
    this.element.classList.toggle("raised", this.#surface !== undefined);
    if (angles) this.#surface?.draw(this.#relief, angles, size);
    else if (this.#relief.width > 0) this.#relief.width = 0;
    return this.#surface;
  }

  /** @param {Outlook} outlook */
  #curves(outlook) {
    const key = keyOf(outlook);
    if (this.#boundaries?.key !== key) this.#boundaries = { key, curves: new Boundaries(outlook) };
    return this.#boundaries.curves;
  }

  /** A slice does not pass through the answer, so it shows none as active. @param {Picture} picture @param {Outlook} outlook @param {import("./boundaries.js").Place} [place] */
  #curveMarks({ subject, palette, answer, lit, isPassing }, outlook, place) {
    const tight = subject.shape.constraints.flatMap((_, k) => (answer?.constraints[k]?.active ? k : []));
    const active = !isPassing && subject.dimension <= 2 && tight.length <= MAX_ACTIVE ? tight : [];
    if (!subject.drawable || active.length + lit.length === 0) return [];
    const [activePath, litPath] = [active, lit.slice(0, 50)].map((those) => this.#curves(outlook).path(those, place));
    return boundaryMarks(activePath, litPath, palette);
  }

  /** @param {Outlook} outlook @returns {Chart} */
  #drawAxes(outlook) {
    const chart = axesOf(outlook);
    drawChart(this.#axes, chart);
    this.#plot.setAttribute(
      "aria-label",
      `Landscape over ${outlook.subject.dimension > 1 ? `${chart.x.label} and ${chart.y.label}` : chart.x.label}, with the population`,
    );
    return chart;
  }

  /** @param {number[]} place @param {number} reach in pixels */
  #nearest([across, up], reach) {
    if (!this.drawn) return undefined;
    const [width, height] = this.drawn.outlook.size;
    const distances = this.drawn.places.map(([x, y]) => Math.hypot(x - across * width, y - (1 - up) * height) || 0);
    const least = Math.min(...distances);
    return least <= reach ? distances.indexOf(least) : undefined;
  }

  /** Shows the values under the pointer. @param {number[]} [place] */
  #read(place) {
    this.#readout.hidden = !place || !this.drawn?.picture.subject.drawable || this.#surface !== undefined;
    if (!place || !this.drawn || this.#readout.hidden) return this.#listener.pointed();
    const constraint = this.#curves(this.drawn.outlook).near(place);
    this.#listener.pointed(constraint);
    const { subject, viewport, tolerance } = this.drawn.picture;
    const [near, values] = [[...this.drawn.outlook.anchor], viewport.valuesAt(place)];
    const axes = [...new Set(viewport.axes)];
    axes.forEach((axis, k) => (near[axis] = values[k]));
    const { point, objective, broken } = subject.probe(near, tolerance);
    const digits = Math.min(15, 4 + Math.floor(Math.log10(viewport.zoom)));
    const where = axes
      .map((axis) => `${subject.shape.variables[axis].name} = ${short(point[axis], digits)}`)
      .join(", ");
    const standing =
      constraint !== undefined
        ? `on the edge of ${subject.shape.constraints[constraint].text}`
        : broken.length === 0
          ? "feasible"
          : `breaks ${broken[0].text}${broken.length > 1 ? ` and ${broken.length - 1} more` : ""}`;
    setText(
      this.#readout,
      `${where} · ${Number.isNaN(objective) ? "undefined" : `objective ${short(objective, digits)} · ${standing}`}`,
    );
    this.#plot.style.cursor = this.#nearest(place, 12) === undefined ? "" : "pointer";
  }

  clear() {
    this.#ground.clear();
    this.drawn = this.#surface = this.#boundaries = undefined;
    this.#proof.width = this.#curveLayer.width = 0;
    this.#readout.hidden = true;
    this.#lens.clear();
  }
}
