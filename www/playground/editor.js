// The problem's text: typing, files, tables, and mistakes with their fixes.

import { engine } from "../api/engine.js";
import { REST_MS } from "../common/background.js";
import { button, fill, h, messageOf } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { rangeOf } from "../common/place.js";
import { byId, textOfFile } from "../page/page.js";
import { PlainField } from "./plain-field.js";

/** @import { Fix, TextError } from "../api/types.js" */
/** @typedef {{ typed: () => void, opened: (text: string) => void, pointed: (place?: number) => void }} Listener */

const MAX_LISTED = 5;

export class Editor {
  /** @type {PlainField | import("./code-field.js").CodeField} */
  #field;
  #list = byId("mistake");
  /** @type {import("./plain-field.js").Marked[]} */
  #marked = [];
  #listener;
  /** @type {{ text: string, timer: number } | undefined} */
  #pending;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = { ...listener, typed: () => (this.#dropPending(), listener.typed()) };
    this.#field = new PlainField(byId("text", "textarea"), this.#listener.typed);
    const input = byId("file", "input");
    byId("open-file").addEventListener("click", () => input.click());
    input.addEventListener("change", () => this.#open(input.files?.[0]).then(() => (input.value = "")));
    for (const type of /** @type {const} */ (["dragover", "drop"])) {
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        if (type === "drop") this.#open(event.dataTransfer.files[0]);
      });
    }
  }

  /** Swaps the text area for the code editor. */
  async upgrade() {
    const [{ CodeField }, tables] = await Promise.all([import("./code-field.js"), import("./table/table.js")]);
    const pasted = (/** @type {string} */ text, /** @type {number[]} */ place) =>
      tables.isCells(text) &&
      !/\[[^\]]*$/.test(this.text.slice(0, place[0])) &&
      this.#addTable(tables, text, place, "The cells");
    this.#field = new CodeField(byId("text", "textarea"), { ...this.#listener, pasted });
    this.#field.mark(this.#marked);
  }

  /** @param {File | undefined} file */
  async #open(file) {
    if (!file) return;
    try {
      const text = await textOfFile(file);
      if (!/\.[ct]sv$/i.test(file.name)) return this.#listener.opened(text);
      const top = /^(#.*\n)*/.exec(this.text)?.[0].length ?? 0;
      this.#addTable(await import("./table/table.js"), text, [top, top], file.name);
    } catch (error) {
      fill(this.#list, `${file.name}: ${messageOf(error)}`);
    }
  }

  /**
   * @param {typeof import("./table/table.js")} tables @param {string} text @param {number[]} place @param {string} source
   * @param {import("./table/table.js").Choices} [choices]
   */
  #addTable(tables, text, place, source, choices) {
    const isName = (/** @type {string} */ word) => `${engine.colours(word)}` === `0,${word.length},name`;
    try {
      this.edit(tables.withTable(this.text, tables.readTable(text, isName, choices), place));
    } catch (error) {
      if (!(error instanceof tables.TwoReadings)) fill(this.#list, `${source} could not be read: ${messageOf(error)}.`);
      else {
        const rows = error.rows.map(({ line, cells }) =>
          h(
            "tr",
            {},
            h("th", { scope: "row" }, `${line}`),
            ...cells.slice(0, 12).map((cell) => h("td", {}, cell.slice(0, 30))),
          ),
        );
        fill(
          this.#list,
          h("p", {}, `${source} can be read two ways: ${error.message}.`),
          h(
            "div",
            { class: "scrolls", tabindex: 0, role: "group", "aria-label": "The table" },
            h("table", {}, ...rows),
          ),
          ...error.options.map(({ label, choices }) =>
            button(label, () => this.#addTable(tables, text, place, source, choices)),
          ),
        );
      }
    }
    return true;
  }

  /** As if it had been typed. @param {string} text */
  edit(text) {
    this.#field.write(text);
    this.#listener.typed();
  }

  /** A button that makes an edit to this text, while the editor still holds it. @param {Fix} fix @param {string} text */
  offer(fix, text) {
    return button(fix.label, () => {
      const { from, to } = rangeOf(text, fix.place);
      if (this.text !== text) return;
      this.edit(text.slice(0, from) + fix.text + text.slice(to));
      this.#field.focus(from + fix.text.length);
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
    this.#pending = void clearTimeout(this.#pending?.timer);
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
        ...(mistake.fixes ?? []).map((fix) => this.offer(fix, text)),
      );
    fill(this.#list, ...mistakes.map(entry));
  }
}
