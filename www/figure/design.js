// The thing being designed: the run's best, or the individual that is picked, over ghosts of the population.

import { pixelRatio } from "../common/screen.js";
import { engine } from "../api/engine.js";
import { h, setText } from "../common/dom.js";
import { drawMarks } from "./paint.js";

/** @import { Picture } from "./landscape.js" */
/** @import { Mark } from "./marks.js" */
/** @import { Track } from "./track.js" */

const MAX_GHOSTS = 20;
/** How long a problem's code may take over the ghosts of one picture. */
const GHOSTS_MS = 10;
/** How near to a ghost's outline a click must be, in pixels. */
const REACH = 7;

/** @param {ArrayLike<number>} to @param {ArrayLike<number> | undefined} from @param {number} blend */
const between = (to, from = to, blend) => Array.from(to, (value, k) => from[k] + blend * (value - from[k]));

/** The same few individuals from one generation to the next, each part of the way from where it was. @param {Track} track @param {number} blend */
function ghostsOf({ frame, previous }, blend) {
  const dimension = frame.best.length;
  const pointIn = (/** @type {Float64Array} */ positions, /** @type {number} */ k) =>
    positions.subarray(k * dimension, (k + 1) * dimension);
  return Array.from(frame.ids.toSorted().subarray(0, MAX_GHOSTS), (id) => {
    const [index, was] = [frame.ids.indexOf(id), blend < 1 ? (previous?.ids.indexOf(id) ?? -1) : -1];
    return {
      index,
      point: between(
        pointIn(frame.positions, index),
        previous && was >= 0 ? pointIn(previous.positions, was) : undefined,
        blend,
      ),
    };
  });
}

/** @param {import("../code/paced.js").PacedProgram} program @param {Float64Array} point @param {number[][]} others @param {number[]} size @param {boolean} isDark */
function drawnByCode(program, point, others, [width, height], isDark) {
  const { numbers, texts } = program.draw(point);
  const ghosts = others
    .slice(0, Math.floor(GHOSTS_MS / program.drawingMs))
    .map((other) => program.draw(Float64Array.from(other)));
  const [references, outlined] = [program.references, ghosts].map((sheets) => sheets.map((sheet) => sheet.numbers));
  return engine.drawSheets(numbers, texts, references, outlined, width, height, isDark);
}

/** @param {Pick<Picture, "subject" | "palette" | "track" | "blend" | "inspected" | "optima">} picture @param {number[]} size */
export function designOf({ subject, palette, track, blend: gliding, inspected, optima }, [width, height]) {
  const { dimension, program } = subject;
  // Code is drawn only at real points, which are remembered. Between two, it may have no meaning.
  const blend = program ? 1 : gliding;
  const best = track && between(track.frame.best, blend < 1 ? track.previous?.best : undefined, blend);
  const picked =
    inspected && track?.frame.positions.slice(inspected.index * dimension, (inspected.index + 1) * dimension);
  const others = track ? ghostsOf(track, blend) : [];
  const point = Float64Array.from(picked ?? best ?? optima[0] ?? subject.about.optima[0] ?? subject.centre);
  const points = others.map(({ point }) => point);
  const { ghosts, layers } = program
    ? drawnByCode(program, point, points, [width, height], palette.isDark)
    : engine.drawDesign(subject.problem, point, Float64Array.from(points.flat()), width, height, palette.isDark);
  // A population that has closed up would draw one outline many times over.
  const outlines = [...new Set(ghosts)].map((path) => ({ path, stroke: palette.lead, width: 1, opacity: 0.15 }));
  /** @type {Mark[]} */
  const marks = [...layers[0], ...outlines, ...layers[1]];
  return { marks, ghosts: ghosts.map((path, k) => ({ path, index: others[k].index })) };
}

export class Design {
  #canvas = h("canvas", { role: "img" });
  #caption = h("p", { class: "caption", hidden: true });
  element = h("div", { class: "design", hidden: true }, this.#canvas, this.#caption);
  /** @type {(ReturnType<typeof designOf> & { size: number[] }) | undefined} */
  drawn;
  #size = [0, 0];
  /** Which run it is of, in a race. */
  name = "";

  /** @param {(index?: number) => void} picked */
  constructor(picked) {
    this.#canvas.addEventListener("click", ({ offsetX, offsetY }) => picked(this.#ghostAt(offsetX, offsetY)));
  }

  measure() {
    this.#size = [this.element.clientWidth, this.element.clientHeight];
  }

  /** @param {Picture} picture */
  draw(picture) {
    const [{ subject, track, inspected, optima, palette }, size] = [picture, this.#size];
    if (Math.min(...size) < 20) return;
    this.drawn = { ...designOf(picture, size), size };
    drawMarks(this.#canvas, this.drawn.marks, palette, size);
    const isFeasible =
      (inspected ? track?.frame.violations[inspected.index] : (track?.frame.state.violation ?? 0)) === 0;
    const usual = track ? "the run's best" : optima.length > 0 ? "the answer" : "a point in the middle of the bounds";
    const whose = inspected ? `individual ${inspected.index + 1}` : usual;
    const caption = [this.name, (inspected || !track) && whose, !isFeasible && "infeasible"]
      .filter(Boolean)
      .join(" · ");
    setText(this.#caption, caption);
    this.#caption.hidden = !caption;
    const words = this.drawn.marks.flatMap((mark) => ("text" in mark && !mark.quiet ? mark.text : [])).slice(0, 12);
    const label = [
      `Design of ${whose}${isFeasible ? "" : ", which is infeasible"}: ${subject.shape.design}`,
      ...words,
    ].join("; ");
    if (this.#canvas.ariaLabel !== label) this.#canvas.ariaLabel = label;
  }

  /** @param {number} x @param {number} y */
  #ghostAt(x, y) {
    const context = this.#canvas.getContext("2d");
    if (!context) return undefined;
    const isWithin =
      (/** @type {number} */ reach) =>
      (/** @type {{ path: string }} */ { path }) => {
        context.lineWidth = 2 * reach;
        return context.isPointInStroke(new Path2D(path), x * pixelRatio(), y * pixelRatio());
      };
    return (this.drawn?.ghosts.find(isWithin(1)) ?? this.drawn?.ghosts.find(isWithin(REACH)))?.index;
  }

  clear() {
    this.drawn = undefined;
    this.#canvas.width = 0;
  }
}
