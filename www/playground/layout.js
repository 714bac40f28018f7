// What the visitor can rearrange: the width of the problem's pane, the lesser charts, and a phone's view while typing.

import { button, setText } from "../common/dom.js";
import { store, stored } from "../page/drafts.js";
import { byId } from "../page/page.js";

const KEY = "apde.pane";
const [LEAST_WIDTH, KEY_STEP] = [300, 40];

function offerWidening() {
  const [divider, pane] = [byId("divider"), byId("sidebar")];
  const widen = (/** @type {number} */ wanted) => {
    const most = Math.max(LEAST_WIDTH, Math.round(0.6 * innerWidth));
    const width = Math.round(Math.max(LEAST_WIDTH, Math.min(most, wanted)));
    document.body.style.setProperty("--pane", `${width}px`);
    Object.assign(divider, { ariaValueNow: width, ariaValueMax: most });
    store(KEY, { width });
  };
  if (stored(KEY)?.width > 0) widen(stored(KEY).width);
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (divider.hasPointerCapture(pointerId)) widen(clientX - pane.offsetLeft - divider.offsetWidth / 2);
  });
  divider.addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft" || key === "ArrowRight")
      widen(pane.offsetWidth + (key === "ArrowLeft" ? -KEY_STEP : KEY_STEP));
  });
}

/** On a narrow page the landscape shrinks and stays at the top, from the first touch of the editor until Done. @param {() => void} focusEditor */
function offerTyping(focusEditor) {
  const setTyping = (/** @type {boolean} */ typing) => {
    if (document.body.classList.contains("typing") === typing) return;
    document.body.classList.toggle("typing", typing);
    setText(byId("edit"), typing ? "Done" : "Edit");
    if (byId("edit").offsetWidth > 0) scrollTo(0, typing ? byId("picture").offsetTop : 0);
  };
  for (const editor of document.querySelectorAll(".editor")) editor.addEventListener("focusin", () => setTyping(true));
  byId("edit").addEventListener("click", () =>
    document.body.classList.contains("typing") ? setTyping(false) : focusEditor(),
  );
}

/** @param {import("../figure/figure.js").Figure} figure @param {() => void} focusEditor */
export function offerLayout(figure, focusEditor) {
  offerWidening();
  offerTyping(focusEditor);
  const more = button("More charts", () => (more.ariaExpanded = String(figure.side.classList.toggle("all-charts"))), {
    class: "more",
    "aria-expanded": "false",
  });
  figure.side.append(more);
}

/** Lets each button that says so open or close a dialog. */
export function offerDialogs() {
  for (const element of document.querySelectorAll("button")) {
    const { opens, closes } = element.dataset;
    if (opens) element.addEventListener("click", () => byId(opens, "dialog").showModal());
    if (closes !== undefined) element.addEventListener("click", () => element.closest("dialog")?.close());
  }
}
