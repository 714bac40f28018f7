// The text area that holds the problem until the code editor has loaded.

/** @typedef {{ from: number, to: number, message: string }} Marked */

export class PlainField {
  /** @param {HTMLTextAreaElement} area @param {() => void} typed */
  constructor(area, typed) {
    this.area = area;
    area.addEventListener("input", typed);
  }

  get text() {
    return this.area.value;
  }

  /** @param {string} text */
  write(text) {
    if (this.area.value !== text) this.area.value = text;
  }

  /** @type {(text: string, drafts: object) => void} */
  open = (text) => this.write(text);

  /** @param {number} [place] */
  focus(place) {
    this.area.focus();
    if (place !== undefined) this.area.setSelectionRange(place, place);
  }

  /** @param {Marked[]} mistakes */
  mark(mistakes) {
    this.area.ariaInvalid = String(mistakes.length > 0);
  }
}
