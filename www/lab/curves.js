// The Lab's charts: the overview, and those of one problem with the choice of which.

import { engine } from "../api/engine.js";
import { inBackground } from "../common/background.js";
import { ChartPanel } from "../common/chart.js";
import { fill, h, setOptions } from "../common/dom.js";
import { paletteOf, themeProbe } from "../common/palette.js";
import { byId } from "../page/page.js";
import { rowsOf } from "./cells.js";
import { overviewPlan } from "./overview.js";
import { curvesPlan, finalsPlan } from "./spread.js";

/** @import { Row } from "../api/engine-types.js" */
/** @import { Cell } from "./cells.js" */

/** @type {[import("./spread.js").Measure | "finals", string][]} */
const CHARTS = [
  ["objective", "Best objective"],
  ["violation", "Violation"],
  ["size", "Population size"],
  ["finals", "Each run's final objective (grey if infeasible)"],
];
/** Few enough problems to show all their sizes side by side, as Figs. 6 to 8 do. */
const SIDE_BY_SIDE = 3;

/** @param {Row} row */
const placeOf = ({ instance, problem, dim }) => (instance ? `${problem}, D = ${dim}` : problem);

export class Curves {
  #stopDrawing = () => {};
  #choice = byId("curve-problem", "select");
  #container = byId("charts");
  /** @type {ChartPanel[]} */
  #panels = [];
  /** @type {Cell[]} */
  #cells = [];
  /** @type {Row[]} */
  #imported = [];
  #overview = new ChartPanel("overview", "Targets reached, over all the problems");

  constructor() {
    byId("overview").prepend(this.#overview.element);
    this.#choice.addEventListener("change", () => this.draw());
    this.#container.after(themeProbe(() => this.draw()));
  }

  /** @param {Cell[]} cells @param {Row[]} imported runs that come without curves */
  offer(cells, imported) {
    [this.#cells, this.#imported] = [cells, imported];
    const places = [...new Set([...cells.map(({ planned }) => planned), ...imported].map(placeOf))];
    const together = imported.length === 0 && places.length > 1 && places.length <= SIDE_BY_SIDE;
    setOptions(this.#choice, [
      ...(together ? [["", "Population size on each"]] : []),
      ...places.map((place) => [place]),
    ]);
  }

  /** @param {string} place @param {(typeof CHARTS)[0][0]} name */
  #plan(place, name) {
    const [cells, palette] = [
      this.#cells.filter(({ planned }) => placeOf(planned) === place),
      paletteOf(this.#container),
    ];
    if (name !== "finals") return curvesPlan(cells, name, palette);
    /** @type {Map<string, Row[]>} */
    const others = new Map();
    for (const row of [...cells.flatMap(({ older }) => older), ...this.#imported].filter(
      (row) => placeOf(row) === place,
    )) {
      const key = `${engine.labelOf(row)} ${row.instance}`;
      others.set(key, [...(others.get(key) ?? []), row]);
    }
    return finalsPlan([...cells.map(rowsOf), ...others.values()], palette);
  }

  /** One chart at a time, since the workers leave the page little of the processor. */
  draw() {
    const { value, options } = this.#choice;
    const places = [...options].map((option) => option.value).filter(Boolean);
    const wanted = value
      ? CHARTS.map(([name, title]) => ({ place: value, name, title }))
      : places.map((place) => ({ place, name: CHARTS[2][0], title: place }));
    if (wanted.map(({ title }) => title).join() !== this.#panels.map(({ title }) => title).join()) {
      this.#panels = wanted.map(({ title, name }) => new ChartPanel(name, title));
      fill(this.#container, ...this.#panels.map(({ element }) => h("div", {}, element)));
    }
    const chores = wanted.flatMap(({ place, name }, k) => [
      () => this.#panels[k].show(this.#plan(place, name)),
      this.#panels[k].draw,
    ]);
    byId("overview").hidden = this.#cells.every(({ runs }) => runs.size === 0);
    chores.unshift(
      () => this.#overview.show(overviewPlan(this.#cells, paletteOf(this.#container))),
      this.#overview.draw,
    );
    this.#stopDrawing();
    this.#stopDrawing = inBackground(() => {
      chores.shift()?.();
      return chores.length === 0;
    });
  }
}
