// Which draft the problem's editor holds. An example or a link is none, until it is changed.

import { describe } from "../common/gallery.js";
import { HeldDraft, drafts, newDraftId, store, stored } from "../page/drafts.js";
import { byId, notify } from "../page/page.js";

/** Names the draft that was on show last, for the next visit. */
const LAST_SHOWN = "apde.shown";

/** @returns {string | undefined} */
export function lastShownDraft() {
  return stored(LAST_SHOWN)?.draft;
}

export class ProblemDraft {
  #editor;
  /** @type {HeldDraft} */
  #held;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#held = new HeldDraft("problem", () => editor.text, {
      moved: () => history.replaceState({ draft: this.id }, ""),
      failed: () => notify("This browser would not save your draft. Copy it somewhere safe before you leave."),
    });
  }

  get id() {
    return this.#held.id;
  }

  /** Puts a text in the editor. @param {string} text @param {string | undefined} id its draft, if it is one */
  open(text, id) {
    this.#editor.open(text, { leaving: this.id, coming: id });
    this.#hold(id);
    // An example is in the plain language, so there is no reading of it to check.
    byId("understood", "details").open = describe(text).name === "";
  }

  /** Changing an example or a link starts a new draft, and leaves the others as they are. */
  saveTyping() {
    if (this.id === undefined) {
      this.#hold(newDraftId());
      history.pushState({ draft: this.id }, "");
      byId("understood", "details").open = true;
    }
    this.save();
    store(LAST_SHOWN, { draft: this.id });
  }

  save() {
    this.#held.save();
  }

  /** Shows the way back to the newest draft, while none is held. */
  offerReturn() {
    byId("my-draft").hidden = this.id !== undefined || drafts().length === 0;
  }

  /** @param {string | undefined} id */
  #hold(id) {
    this.#held.hold(id);
    store(LAST_SHOWN, { draft: id });
    this.offerReturn();
  }
}
