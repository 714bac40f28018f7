// The Share dialog: the link, the two snippets, and the downloads.

import { engine, loadEngine } from "../api/engine.js";
import { isCode } from "../code/program.js";
import { attributesOf } from "../element/attributes.js";
import { escapeMarkup, messageOf, setText } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { suiteName } from "../common/gallery.js";
import { encodeLink } from "../common/link.js";
import { byId, copy } from "../page/page.js";

/** @import { Experiment } from "../common/experiment.js" */

/** @param {string} path */
const addressOf = (path) => new URL(path, location.href).href;

/** @param {Experiment} experiment */
function elementCode(experiment) {
  if (experiment.official)
    throw new Error("an embedded figure cannot use the official instance; choose the built-in one");
  const attributes = attributesOf(experiment).map(([name, value]) =>
    value === "" ? ` ${name}` : ` ${name}="${escapeMarkup(value)}"`,
  );
  const script = `<script type="module" src="${addressOf("apde-playground.js")}"></script>`;
  return `${script}\n<apde-playground${attributes.join("")}>\n${escapeMarkup(experiment.problem.trim())}\n</apde-playground>`;
}

/** @type {Record<string, [string, (experiment: Experiment) => Promise<string> | string]>} */
const SNIPPETS = {
  link: ["Link", async (experiment) => addressOf(`./${await encodeLink(experiment)}`)],
  present: [
    "Link to present",
    async (experiment) => addressOf(`./${await encodeLink({ ...experiment, present: true })}`),
  ],
  element: ["Embed code", elementCode],
  latex: [
    "LaTeX",
    async ({ problem }) => {
      if (suiteName(problem)) throw new Error("a CEC 2017 problem has no text to write out");
      await loadEngine();
      if (isCode(problem)) throw new Error("code has no formulas to write out");
      return engine.latex(problem);
    },
  ],
  iframe: [
    "Iframe code",
    async (experiment) => {
      elementCode(experiment);
      const source = addressOf(`embed.html${await encodeLink(experiment)}`);
      return `<iframe src="${source}" title="APDE Playground" width="100%" height="680"></iframe>`;
    },
  ],
};

/** Records with progress, until it is done or cancelled. @param {import("../figure/figure.js").Figure} figure @param {string} kind */
async function record(figure, kind) {
  const [stop, progress, cancel, pressed] = [
    new AbortController(),
    byId("recorded", "progress"),
    byId("stop-recording"),
    document.activeElement,
  ];
  const showRecording = (/** @type {boolean} */ isRecording) => {
    byId("recorders").hidden = isRecording;
    byId("recording").hidden = !isRecording;
    progress.value = 0;
  };
  cancel.onclick = byId("share", "dialog").onclose = () => stop.abort();
  showRecording(true);
  cancel.focus();
  try {
    await (await import("./film/record.js")).record(figure, kind, (share) => (progress.value = share), stop.signal);
  } finally {
    showRecording(false);
    if (pressed instanceof HTMLElement) pressed.focus();
  }
}

/** @param {import("../figure/figure.js").Figure} figure @param {import("./solver.js").Solver} solver */
export function offerSharing(figure, solver) {
  const snippet = byId("snippet", "textarea");
  /** @param {string} kind @param {boolean} copies */
  const showSnippet = async (kind, copies) => {
    const [[name, make], { experiment }] = [SNIPPETS[kind], figure];
    if (!experiment) throw new Error("there is nothing to share until the problem is mended");
    const text = Promise.resolve(make(experiment));
    const copied = copies && copy(text);
    snippet.value = await text;
    setText(byId("copied"), name);
    if (!copies) return;
    snippet.select();
    setText(byId("copied"), (await copied) ? `${name} copied` : `${name}: copy it from here`);
  };
  /** @param {Element} element @param {() => unknown} act */
  const onClick = (element, act) =>
    element.addEventListener("click", async () => {
      setText(byId("share-failure"), "");
      try {
        await act();
      } catch (error) {
        setText(byId("share-failure"), sentence(messageOf(error)));
      }
    });
  onClick(byId("open-share"), () => {
    figure.player.setPlaying(false);
    return showSnippet("link", false);
  });
  for (const element of byId("share").querySelectorAll("button")) {
    const { copies, exports, records } = element.dataset;
    if (records) onClick(element, () => record(figure, records));
    if (copies) onClick(element, () => showSnippet(copies, true));
    if (exports)
      onClick(element, () =>
        Promise.all([import("./exports.js"), loadEngine()]).then(([{ EXPORTS }]) =>
          EXPORTS[exports](figure, solver.result),
        ),
      );
  }
}
