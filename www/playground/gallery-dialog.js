// The Gallery dialog: the visitor's drafts, the examples and the benchmark.

import { USUAL_TOLERANCE, using } from "../api/options.js";
import { drawChart } from "../common/canvas.js";
import { curveOf } from "../figure/curve.js";
import { button, fill, h } from "../common/dom.js";
import { SUITE, describe, galleryGroups } from "../common/gallery.js";
import { designOf } from "../figure/design.js";
import { drawMarks } from "../figure/paint.js";
import { paintNow } from "../figure/ground.js";
import { paletteOf } from "../common/palette.js";
import { later } from "../common/background.js";
import { Subject } from "../figure/subject.js";
import { Viewport } from "../figure/viewport.js";
import { draftTitle, drafts, saveDraft } from "../page/drafts.js";
import { byId } from "../page/page.js";

/** @import { Draft } from "../page/drafts.js" */

const SKETCH_SIDE = 200;

/** @param {HTMLCanvasElement} canvas @param {Subject} subject @param {number} side in CSS pixels */
export function drawThumbnail(canvas, subject, side) {
  const [{ axes, window }, palette, size] = [new Viewport(subject), paletteOf(document.documentElement), [side, side]];
  const outlook = {
    subject,
    palette,
    axes,
    window,
    size,
    anchor: subject.about.optima[0] ?? subject.centre,
    tolerance: USUAL_TOLERANCE,
  };
  // The subject may be gone by then.
  Object.assign(canvas, { oncontextrestored: () => drawThumbnailOf(canvas, subject.task, side) });
  if (subject.shape.design) {
    // Drawn large and shown small, its lines keep their proportions. Its words would be specks, so they go, with their margin.
    const large = [SKETCH_SIDE, SKETCH_SIDE];
    const { marks } = designOf({ subject, palette, blend: 1, optima: [] }, large);
    drawMarks(
      canvas,
      marks.filter((mark) => !("text" in mark) && mark.fill !== palette.paper),
      palette,
      large,
    );
  } else if (!subject.drawable) canvas.width = 0;
  else if (subject.dimension > 1)
    paintNow(canvas, { ...outlook, size: [2 * side, 2 * side] }, { scale: 1, cell: 2, operations: 4e6 });
  else
    drawChart(canvas, {
      size,
      margins: [0, -4, -4, -4],
      ink: palette.faint,
      x: { from: window[0], to: window[1] },
      ...curveOf(outlook),
    });
}

/** Without the sandbox, code has no thumbnail. @param {HTMLCanvasElement} canvas @param {Subject["task"]} task @param {number} side */
function drawThumbnailOf(canvas, { problem, dim, files }, side) {
  Subject.open(problem, dim, files).then(
    (subject) => using(subject, () => drawThumbnail(canvas, subject, side)),
    () => {},
  );
}

/** @param {{ chose: (text: string) => void, resumed: (draft: Draft) => void, resumedRecipe: (draft: Draft) => void, deleted: () => void }} listener */
export function offerGallery({ chose, resumed, resumedRecipe, deleted }) {
  const dialog = byId("gallery", "dialog");
  /** @param {import("../common/dom.js").Child} label @param {() => void} act */
  const choice = (label, act, attributes = {}) =>
    button(
      label,
      () => {
        dialog.close();
        act();
      },
      attributes,
    );
  const showDrafts = () => {
    /** @param {import("../page/drafts.js").Kind} kind @param {string} label @param {(draft: Draft) => void} resume */
    const rowsOf = (kind, label, resume) =>
      drafts(kind).map((draft) => {
        const title = draftTitle(draft.text);
        const remove = () => {
          if (!confirm(`Delete the draft "${title}"?`)) return;
          saveDraft(draft.id, "", kind);
          showDrafts();
          deleted();
        };
        return h(
          "div",
          { class: "row" },
          choice(`${label} · ${title}`, () => resume(draft), { class: "grow" }),
          button("Delete", remove, { "aria-label": `Delete ${title}` }),
        );
      });
    const rows = [...rowsOf("problem", "Your draft", resumed), ...rowsOf("recipe", "Your recipe", resumedRecipe)];
    fill(byId("drafts"), ...rows);
    byId("drafts").hidden = rows.length === 0;
  };
  const thumbnails = galleryGroups().flatMap(([heading, names]) => {
    const group = h("div", { class: "exhibits" });
    byId("exhibits").append(h("h3", {}, heading), group);
    return names.map(describe).map(({ text, title, lesson }) => {
      const [canvas, card] = [h("canvas"), choice("", () => chose(text))];
      fill(card, canvas, h("span", {}, h("b", {}, title), h("span", { class: "note" }, lesson)));
      group.append(card);
      return () => drawThumbnailOf(canvas, { problem: text, dim: undefined, files: undefined }, 72);
    });
  });
  fill(byId("suite"), ...SUITE.map((name) => choice(name, () => chose(`cec2017/${name}`))));
  byId("open-gallery").addEventListener("click", () => {
    showDrafts();
    const waiting = [...thumbnails];
    // Each is drawn just after its turn, so one has a slice to itself.
    const next = () =>
      later(() => {
        waiting.shift()?.();
        if (waiting.length > 0) next();
      });
    next();
  });
}
