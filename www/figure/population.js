// The population above two dimensions: parallel coordinates, and the share that meets each constraint.

import { blankSheet } from "../common/canvas.js";
import { fill, h, setText } from "../common/dom.js";
import { familiesOf } from "../common/families.js";
import { percent } from "../common/format.js";
import { css } from "../common/palette.js";

/** @import { Palette } from "../common/palette.js" */
/** @import { Subject } from "./subject.js" */
/** @import { Frame } from "./track.js" */

const [MAX_LINES, MAX_AXES, MAX_BARS, MAX_MEMBERS] = [80, 50, 40, 100];
const [SIDE, TOP, BOTTOM] = [18, 4, 16];

export class PopulationView {
  #canvas = h("canvas", { role: "img", "aria-label": "Parallel coordinates of the population" });
  #frame = h("div", { class: "frame" }, this.#canvas);
  #title = h("p", { class: "title" });
  #bars = h("ul", { class: "shares", tabindex: 0, "aria-label": "Share that meets each constraint" });
  #sharesPart = h("div", {}, h("p", { class: "title" }, "Share that meets"), this.#bars);
  element = h(
    "div",
    { class: "population", "data-panel": "population", hidden: true },
    h("div", {}, this.#title, this.#frame),
    this.#sharesPart,
  );
  /** @type {{ meter: HTMLMeterElement, figure: HTMLElement, tally: HTMLElement, indices: number[] }[]} */
  #rows = [];
  /** The constraints that have bars. Most edits leave them as they are, and bars are slow to lay out. */
  #texts = "";
  #point;
  #opened;

  /** @param {(constraint?: number) => void} point @param {() => void} opened hears that a family has new rows to fill */
  constructor(point, opened) {
    this.#opened = opened;
    this.#point = point;
  }

  /** @param {Subject} subject @param {boolean} isWatched */
  show({ dimension, shape }, isWatched) {
    this.element.hidden = dimension <= 2 || !isWatched;
    if (this.element.hidden) return;
    setText(this.#title, `Each line is one point${dimension > MAX_AXES ? `, in its first ${MAX_AXES} variables` : ""}`);
    this.#sharesPart.hidden = shape.constraints.length === 0;
    const texts = shape.constraints.map(({ text }) => text).join("\n");
    if (texts === this.#texts) return;
    this.#texts = texts;
    fill(this.#bars);
    this.#rows = [];
    const families = familiesOf(shape.constraints);
    for (const { label, members } of families.slice(0, MAX_BARS)) {
      const indices = members.map(({ index }) => index);
      if (members.length === 1) {
        this.#bars.append(h("li", {}, this.#row("div", label, indices)));
        continue;
      }
      const details = h("details", {}, this.#row("summary", label, indices));
      const open = () => {
        details.append(
          ...members.slice(0, MAX_MEMBERS).map((member) => this.#row("div", member.label, [member.index])),
        );
        if (members.length > MAX_MEMBERS) details.append(`and ${members.length - MAX_MEMBERS} more`);
        this.#opened();
      };
      details.addEventListener("toggle", open, { once: true });
      this.#bars.append(h("li", {}, details));
    }
    if (families.length > MAX_BARS) this.#bars.append(h("li", {}, `and ${families.length - MAX_BARS} more`));
  }

  /** @param {"div" | "summary"} tag @param {string} text @param {number[]} indices of the constraints that must all be met */
  #row(tag, text, indices) {
    const [meter, figure, tally] = [h("meter", { "aria-label": text.slice(0, 200) }), h("b"), h("span")];
    const label = h("div", {}, h("code", {}, text.slice(0, 60)), indices.length > 1 && tally);
    const row = h(tag, { class: "share", title: text.slice(0, 200) }, label, meter, figure);
    row.addEventListener("pointerenter", () => this.#point(indices[0]));
    row.addEventListener("pointerleave", () => this.#point());
    this.#rows.push({ meter, figure, tally, indices });
    return row;
  }

  /** Says whether it has finished. @param {Subject} subject @param {Frame} frame @param {Palette} palette @param {number} tolerance */
  draw(subject, frame, palette, tolerance) {
    const size = [this.#frame.clientWidth, this.#frame.clientHeight];
    if (Math.min(...size) === 0) return true;
    this.#drawLines(subject, frame, palette, size);
    const [values, width] = [
      subject.patiently(() => subject.problem.evaluate(frame.positions)),
      subject.shape.constraints.length + 1,
    ];
    if (!values) return false;
    const best = subject.problem.evaluate(frame.best);
    const meets = (/** @type {number} */ k, /** @type {number} */ value) =>
      Number.isFinite(value) && !subject.breaks(k, value, tolerance);
    for (const { meter, figure, tally, indices } of this.#rows) {
      const those = frame.ids.filter((_, row) => indices.every((k) => meets(k, values[row * width + k + 1])));
      meter.value = those.length / frame.ids.length;
      setText(figure, percent(meter.value));
      setText(tally, `${indices.filter((k) => meets(k, best[k + 1])).length} of ${indices.length} hold at the best`);
    }
    return true;
  }

  /** @param {Subject} subject @param {Frame} frame @param {Palette} palette @param {number[]} size */
  #drawLines({ ranges, shape, dimension }, { positions, groups, violations, best }, palette, [width, height]) {
    const context = blankSheet(this.#canvas, [width, height]);
    const axes = ranges.slice(0, MAX_AXES);
    const gap = (width - 2 * SIDE) / (axes.length - 1);
    Object.assign(context, {
      font: "11px Inter, system-ui, sans-serif",
      textAlign: "center",
      fillStyle: css(palette.faint),
    });
    let free = -Infinity;
    axes.forEach((_, k) => {
      const [x, name] = [SIDE + k * gap, shape.variables[k].name.slice(0, 10)];
      context.globalAlpha = 0.35;
      context.fillRect(x - 0.5, TOP, 1, height - TOP - BOTTOM);
      context.globalAlpha = 1;
      if (x - 3.3 * name.length < free) return;
      context.fillText(name, x, height - 3);
      free = x + 3.3 * name.length + 12;
    });
    /** @param {ArrayLike<number>} point @param {number} colour @param {number} globalAlpha */
    const line = (point, colour, globalAlpha, lineWidth = 1) => {
      Object.assign(context, { strokeStyle: css(colour), globalAlpha, lineWidth });
      context.beginPath();
      axes.forEach(([low, high], k) => {
        const share = Math.max(0, Math.min(1, (point[k] - low) / (high - low) || 0));
        context.lineTo(SIDE + k * gap, height - BOTTOM - share * (height - TOP - BOTTOM));
      });
      context.stroke();
    };
    for (let k = 0; k < groups.length; k += Math.ceil(groups.length / MAX_LINES))
      line(positions.subarray(k * dimension), violations[k] === 0 ? palette.groups[groups[k]] : palette.faint, 0.35);
    line(best, palette.ink, 1, 3.5);
    line(best, palette.best, 1, 2);
  }
}
