// A field of formulas, with its mistakes and their fixes. The problem has one, and so has a recipe.

import { REST_MS } from "../common/background.js";
import { button, fill, h, messageOf } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { applied, rangeOf } from "../common/place.js";
import { PlainField } from "./plain-field.js";

/** @import { Fix, TextError } from "../api/types.js" */
/**
 * @typedef {object} Listener
 * @property {() => void} typed
 * @property {(place?: number) => void} [pointed]
 * @property {(fix: Fix, fixes: Fix[], text: string) => Promise<Fix>} [refine] may better a fix before it is made
 */

const MAX_LISTED = 5;

export class TextEditor {
  /** @type {PlainField | import("./code-field.js").CodeField} */
  #field;
  #area;
  /** @type {import("./plain-field.js").Marked[]} */
  #marked = [];
  #listener;
  /** @type {{ text: string, timer: number } | undefined} */
  #pending;

  /** @param {HTMLTextAreaElement} area @param {HTMLElement} list of the mistakes @param {Listener} listener */
  constructor(area, list, listener) {
    this.list = list;
    this.#area = area;
    const typed = () => {
      this.#dropPending();
      listener.typed();
    };
    this.#listener = { pointed() {}, ...listener, typed };
    this.#field = new PlainField(area, this.#listener.typed);
  }

  /** Swaps the text area for the code editor. @param {import("./code-field.js").Listener["pasted"]} [pasted] */
  async upgrade(pasted = () => false) {
    const { CodeField } = await import("./code-field.js");
    if (this.#field instanceof CodeField) return;
    this.#field = new CodeField(this.#area, { ...this.#listener, pasted });
    this.#field.mark(this.#marked);
  }

  /** As if it had been typed. @param {string} text */
  edit(text) {
    this.#field.write(text);
    this.#listener.typed();
  }

  /** A button that makes an edit to this text, while the editor still holds it. @param {Fix} fix @param {string} text @param {Fix[]} [others] */
  offer(fix, text, others = []) {
    return button(fix.label, async () => {
      const made = (await this.#listener.refine?.(fix, others, text)) ?? fix;
      if (this.text !== text) return;
      this.edit(applied(made, text));
      this.#field.focus(rangeOf(text, made.place).from + made.text.length);
    });
  }

  get text() {
    return this.#pending?.text ?? this.#field.text;
  }

  /**
   * Shows another document. Each draft has its own history, so that undoing never brings back another's text.
   * @param {string} text @param {{ leaving?: string, coming?: string }} drafts
   */
  open(text, drafts) {
    if (this.#pending) this.#field.write(this.text);
    this.#dropPending();
    this.#field.open(text, drafts);
    this.#marked = [];
  }

  /** For a slider, which moves faster than the editor should be laid out. @param {string} text @param {() => void} written */
  writeAtRest(text, written) {
    const write = () => {
      this.#field.write(this.text);
      this.#pending = undefined;
      written();
    };
    this.#dropPending();
    this.#pending = { text, timer: window.setTimeout(write, REST_MS) };
  }

  #dropPending() {
    clearTimeout(this.#pending?.timer);
    this.#pending = undefined;
  }

  focus() {
    this.#field.focus();
  }

  /** @param {number[]} [place] */
  light(place) {
    if ("light" in this.#field) this.#field.light(place);
  }

  /** @param {unknown} [error] none, once the text is sound */
  showMistakes(error) {
    const [first, { text }] = [/** @type {Partial<TextError> | undefined} */ (error), this];
    const mistakes = first ? [first, ...(first.others ?? [])].slice(0, MAX_LISTED) : [];
    const placed = /** @type {TextError[]} */ (mistakes.filter(({ line }) => line !== undefined));
    const marked = placed.map((mistake) => ({ ...rangeOf(text, mistake), message: mistake.message }));
    if (marked.length + this.#marked.length > 0) this.#field.mark(marked);
    this.#marked = marked;
    const entry = (/** @type {Partial<TextError>} */ mistake) =>
      h(
        "div",
        {},
        h("p", {}, sentence(messageOf(mistake))),
        ...(mistake.fixes ?? []).map((fix) => this.offer(fix, text, mistake.fixes)),
      );
    fill(this.list, ...mistakes.map(entry));
  }
}
