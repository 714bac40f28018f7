// The figure and its data as files.

import { engine } from "../api/engine.js";
import { escapeMarkup, h } from "../common/dom.js";
import { methodName } from "../common/experiment.js";
import { paintNow } from "../figure/ground.js";
import { circle } from "../figure/marks.js";
import { MARGINS } from "../figure/scene.js";
import { css } from "../common/palette.js";
import { toCsv } from "../page/csv.js";
import { download } from "../page/page.js";
import { downloadResult } from "./answer.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { Landscape } from "../figure/landscape.js" */
/** @import { Mark } from "../figure/marks.js" */
/** @import { Palette } from "../common/palette.js" */

const [PADDING, HEADING, CHART_WIDTH, CHART_HEIGHT] = [16, 30, 520, 170];
const FONT = 'font-family="Inter, system-ui, sans-serif" font-size="12" font-weight="600"';

/** @param {Mark} mark @param {Palette} palette */
function markSvg(mark, { ink, paper }) {
  if ("text" in mark) {
    const anchor = ["start", "middle", "end"][2 * (mark.align ?? 0)];
    const paint = `text-anchor="${anchor}" fill="${css(mark.colour ?? ink)}" stroke="${css(paper)}" stroke-width="3" paint-order="stroke"`;
    return `<text x="${mark.at[0]}" y="${mark.at[1] + 4}" ${paint} ${FONT}>${escapeMarkup(mark.text)}</text>`;
  }
  const path = "path" in mark ? mark.path : mark.centres.map((centre) => circle(centre, mark.radius)).join("");
  const { fill, stroke, width = 1, opacity = 1, dashed } = mark;
  const [inside, outline] = [fill, stroke].map((colour) => (colour === undefined ? "none" : css(colour)));
  return `<path d="${path}" fill="${inside}" stroke="${outline}" stroke-width="${width}" opacity="${opacity}"${dashed ? ' stroke-dasharray="4"' : ""}/>`;
}

/** @param {NonNullable<Landscape["drawn"]>} drawn */
function landscapeSvg({ outlook, chart, curves, marks, layer, picture }) {
  const [{ subject, palette, size }, canvas] = [outlook, h("canvas")];
  const box = `width="${size[0]}" height="${size[1]}"`;
  let ground = "";
  const isRaised = picture.viewport.surface !== undefined;
  if (subject.drawable && subject.dimension > 1 && !isRaised) {
    paintNow(canvas, outlook, { scale: 2, cell: 4, operations: 4e8 });
    ground = `<image ${box} href="${canvas.toDataURL()}"/>`;
  }
  if (layer.width > 0) ground += `<image ${box} href="${layer.toDataURL()}"/>`;
  const layers = ground + [...curves, ...marks].map((mark) => markSvg(mark, palette)).join("");
  return `${isRaised ? "" : engine.chartSvg(chart)}<svg x="${MARGINS[3]}" y="${MARGINS[0]}" ${box} stroke-linejoin="round">${layers}</svg>`;
}

/** Every plot on one sheet. @param {Figure} figure */
function sheet(figure) {
  const { palette, shown, player, charts, panes } = figure;
  const at = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ inner) =>
    `<g transform="translate(${x} ${y})">${inner}</g>`;
  const drawings = panes.all.flatMap(({ drawn }) => {
    if (!drawn) return [];
    if ("chart" in drawn) return { size: drawn.chart.size, svg: landscapeSvg(drawn) };
    const { size, marks } = drawn;
    return {
      size,
      svg: `<svg width="${size[0]}" height="${size[1]}" stroke-linecap="round" stroke-linejoin="round">${marks.map((mark) => markSvg(mark, palette)).join("")}</svg>`,
    };
  });
  let left = PADDING;
  const parts = drawings.map(({ size, svg }) => at((left += size[0]) - size[0], HEADING + PADDING, svg));
  const plotted = player.tracks.length > 0 ? charts : [];
  plotted.forEach(({ plan, title }, k) => {
    if (!plan) return;
    const [top, ...others] = plan.margins;
    const chart = engine.chartSvg({
      ...plan,
      title,
      size: [CHART_WIDTH, CHART_HEIGHT - 8],
      margins: [top + 34, ...others],
    });
    parts.push(at(left + PADDING, HEADING + PADDING + k * CHART_HEIGHT, chart));
  });
  const width = left + 2 * PADDING + CHART_WIDTH;
  const height =
    HEADING + 2 * PADDING + Math.max(plotted.length * CHART_HEIGHT, ...drawings.map(({ size }) => size[1]));
  const methods = player.tracks.map(({ settings }) => methodName(settings)).join(" against ");
  const title = `${shown?.subject.about.title.slice(0, 60)} · ${methods} · seed ${shown?.experiment.seed} · generation ${player.generation}`;
  const heading = markSvg({ text: title, at: [PADDING, PADDING + 6] }, palette);
  const open = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`;
  return `${open}<rect width="100%" height="100%" fill="${css(palette.paper)}"/>${heading}${parts.join("")}</svg>`;
}

/** @param {string} svg @returns {Promise<Blob>} */
async function rasterise(svg) {
  const image = h("img", { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = h("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("the browser could not make the PNG")))),
  );
}

/** @param {Figure} figure */
function tracksOf({ player }) {
  if (player.tracks.length === 0) throw new Error("there is no watched run to export; Solve gives a result");
  return player.tracks;
}

/** @param {Figure} figure */
function historyRows(figure) {
  const header =
    "run,algorithm,generation,evaluations,stage,size,feasible_rate,objective,violation,f,cr,diversity,epsilon,group_1,group_2,group_3,group_4";
  const rows = tracksOf(figure).flatMap((track, k) =>
    track
      .wholeHistory()
      .map(
        ({
          generation,
          evaluations,
          stage,
          size,
          feasibleRate,
          objective,
          violation,
          f,
          cr,
          diversity,
          epsilon,
          subpopulations,
        }) => {
          const progress = ["AB"[k], track.settings.algorithm, generation, evaluations, stage, size];
          return [...progress, feasibleRate, objective, violation, f, cr, diversity, epsilon, ...subpopulations];
        },
      ),
  );
  return [header.split(","), ...rows];
}

/** @param {Figure} figure */
function populationRows(figure) {
  const names = figure.shown?.subject.shape.variables.map(({ name }) => name) ?? [];
  const rows = tracksOf(figure).flatMap(
    ({ algorithm, frame: { state, groups, objectives, violations, positions } }, k) =>
      Array.from(groups, (group, index) => {
        const point = positions.subarray(index * names.length, (index + 1) * names.length);
        return ["AB"[k], state.generation, algorithm.groups[group], objectives[index], violations[index], ...point];
      }),
  );
  return [["run", "generation", "subpopulation", "objective", "violation", ...names], ...rows];
}

/** @type {Record<string, (figure: Figure, solved?: import("../api/types.js").Result) => unknown>} */
export const EXPORTS = {
  svg: (figure) => download("apde-plots.svg", sheet(figure), "image/svg+xml"),
  png: async (figure) => download("apde-plots.png", await rasterise(sheet(figure)), "image/png"),
  history: (figure) => download("apde-history.csv", toCsv(historyRows(figure)), "text/csv"),
  population: (figure) => download("apde-population.csv", toCsv(populationRows(figure)), "text/csv"),
  result: (figure, solved) =>
    downloadResult(solved && figure.player.tracks.length === 0 ? solved : tracksOf(figure)[0].result()),
};
