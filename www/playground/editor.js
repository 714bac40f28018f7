// The problem's text, and the files and tables that go into it.

import { engine } from "../api/engine.js";
import { button, fill, h, messageOf } from "../common/dom.js";
import { byId, textOfFile } from "../page/page.js";
import { TextEditor } from "./text-editor.js";
import { withRange } from "./trade-off.js";

export class Editor extends TextEditor {
  #opened;

  /** @param {import("./text-editor.js").Listener & { opened: (text: string) => void }} listener */
  constructor(listener) {
    super(byId("text", "textarea"), byId("mistake"), { ...listener, refine: withRange });
    this.#opened = listener.opened;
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
    const [tables] = await Promise.all([import("./table/table.js"), import("./code-field.js")]);
    const pasted = (/** @type {string} */ text, /** @type {number[]} */ place) =>
      tables.isCells(text) &&
      !engine.isCode(this.text) &&
      !engine.isCode(text) &&
      !/\[[^\]]*$/.test(this.text.slice(0, place[0])) &&
      this.#addTable(tables, text, place, "The cells");
    await super.upgrade(pasted);
  }

  /** @param {File | undefined} file */
  async #open(file) {
    if (!file) return;
    try {
      const text = await textOfFile(file);
      if (!/\.[ct]sv$/i.test(file.name)) return this.#opened(text);
      if (engine.isCode(this.text)) throw new Error("a table cannot be put into code; paste its numbers as an array");
      const top = /^(#.*\n)*/.exec(this.text)?.[0].length ?? 0;
      this.#addTable(await import("./table/table.js"), text, [top, top], file.name);
    } catch (error) {
      fill(this.list, `${file.name}: ${messageOf(error)}`);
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
      if (!(error instanceof tables.TwoReadings)) fill(this.list, `${source} could not be read: ${messageOf(error)}.`);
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
          this.list,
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
}
