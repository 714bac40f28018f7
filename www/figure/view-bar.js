// The key to the landscape, and the controls of the view.

import { button, fill, h, iconButton, setOptions, setText } from "../common/dom.js";
import { short } from "../common/format.js";
import { css } from "../common/palette.js";
import { bestOf, isSmall } from "./answering.js";

/** @import { Palette } from "../common/palette.js" */
/** @import { Subject } from "./subject.js" */
/** @import { Change, Viewport } from "./viewport.js" */

/** @param {string} kind @param {string} label */
const entry = (kind, label) => h("li", {}, h("i", { class: kind }), label);

export class ViewBar {
  #key = h("ul", { class: "legend key" });
  #levels = [h("span"), h("span"), h("span")];
  #ramp = h("i", { class: "ramp" });
  #scale = h("li", { class: "scale", title: "The objective, from best to worst" }, this.#ramp, ...this.#levels);
  #axes = ["Variable across", "Variable up"].map((label) => h("select", { "aria-label": label }));
  #slice = h("span", { class: "slice" }, "Slice", ...this.#axes);
  #follow;
  #surface;
  #proof;
  #choice;
  #shown = [0, 1];
  #keyShown = "";
  #namesShown = "";
  #isAnswered = false;
  #hasProof = false;

  /** @param {{ change: (change: Change) => void, inspect: () => void }} listener */
  constructor({ change, inspect }) {
    /** @param {string} label @param {string} title @param {Change} act */
    const tool = (label, title, act) => button(label, () => change(act), { title });
    const zoom = (/** @type {number} */ factor) => () => change((viewport, best) => viewport.zoomAbout(best, factor));
    this.#follow = tool("Follow", "Zoom in as the population shrinks (F)", (view) => (view.follow = !view.follow));
    this.#surface = tool("3-D", "Show the surface; drag it, or use Shift and the arrows", (view) =>
      view.toggleSurface(),
    );
    this.#proof = tool("Proof", "Show the boxes that the proof ruled out", (view) => view.toggleProof());
    this.#choice = tool(
      "Landscape",
      "Show a slice of the landscape in place of the design",
      (view) => (view.slice = !view.slice),
    );
    this.#axes.forEach((select, k) =>
      select.addEventListener("change", () => {
        const axes = this.#axes.map(({ value }) => Number(value));
        if (axes[0] === axes[1]) axes[1 - k] = this.#shown[k];
        change((viewport) => Object.assign(viewport, { axes }).moveTo(viewport.whole));
      }),
    );
    const tools = [
      this.#slice,
      this.#choice,
      this.#proof,
      this.#surface,
      button("Inspect", inspect, { title: "See how an individual makes its trial (I), or click one" }),
      this.#follow,
      h(
        "div",
        { class: "zooms" },
        iconButton("plus", "Zoom in", zoom(2)),
        iconButton("minus", "Zoom out", zoom(0.5)),
        iconButton("whole", "Whole view", zoom(0)),
      ),
    ];
    this.element = h(
      "div",
      { class: "view-bar", "data-panel": "landscape design" },
      h("div", { class: "tools", "data-control": "view" }, ...tools),
      this.#key,
      h("ul", { class: "legend design-key" }, entry("line", "run's best"), entry("line ghost", "population")),
    );
    for (const element of [this.#slice, this.#surface, this.#follow, this.#key, tools[tools.length - 1]])
      element.classList.add("of-landscape");
  }

  /** @param {Subject} subject @param {Palette} palette @param {import("../common/solving.js").Report} [answer] */
  showSubject(subject, palette, answer) {
    const { shape, dimension, about, drawable, isOpen } = subject;
    // While the next answer is on its way, the bar keeps its width, or the landscape would jump at each key.
    if (answer?.done || !isSmall(subject)) this.#isAnswered = this.#hasProof = false;
    this.#isAnswered ||= bestOf(answer?.result) !== undefined;
    this.#hasProof = dimension <= 2 && (this.#hasProof || Boolean(answer?.boxes));
    this.#slice.hidden = dimension <= 2;
    this.#surface.hidden = dimension < 2 || !drawable;
    this.#scale.hidden = !subject.hasGround;
    this.#proof.hidden = !this.#hasProof;
    const options = dimension > 2 ? shape.variables.map(({ name }, k) => [String(k), name]) : [];
    if (`${options}` !== this.#namesShown) for (const select of this.#axes) setOptions(select, options);
    this.#namesShown = `${options}`;
    const isMarked = this.#isAnswered || about.optima.length > 0;
    const key = [palette.paper, shape.constraints.length > 0, dimension > 1, isMarked, isOpen].join();
    if (key === this.#keyShown) return;
    this.#keyShown = key;
    this.#ramp.style.background = `linear-gradient(90deg, ${palette.ramp.map(css).join()})`;
    fill(
      this.#key,
      this.#scale,
      entry("dot", "feasible"),
      shape.constraints.length > 0 &&
        h("li", {}, h("i", { class: "ring" }), h("i", { class: dimension > 1 ? "hatch" : "shade" }), "infeasible"),
      entry("star", "run's best"),
      isMarked && entry("sight", "answer"),
      isOpen && h("li", { title: "Some variables have no bounds, so this part was chosen to watch" }, "window chosen"),
    );
  }

  /** @param {ArrayLike<number>} levels the objective at the start, the middle and the end of the ramp */
  showLevels(levels) {
    let digits = 3;
    while (digits < 8 && short(levels[0], digits) === short(levels[2], digits)) digits++;
    this.#levels.forEach((node, k) => setText(node, k === 1 && digits > 4 ? "" : short(levels[k], digits)));
  }

  /** @param {Viewport} viewport @param {import("./panes.js").Panes["showing"]} showing */
  showView({ axes, follow, surface, proof }, { landscape, hasChoice }) {
    this.element.classList.toggle("designing", !landscape);
    this.#choice.hidden = !hasChoice;
    this.#choice.ariaPressed = String(landscape);
    this.#shown = axes;
    this.#axes.forEach((select, k) => (select.value = String(axes[k])));
    this.#follow.ariaPressed = String(follow);
    this.#surface.ariaPressed = String(surface !== undefined);
    this.#proof.ariaPressed = String(proof);
  }
}
