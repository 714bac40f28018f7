// The card in which the algorithm itself is edited.

import { engine } from "../api/engine.js";
import { fill, h, setOptions } from "../common/dom.js";
import { Sliders } from "../figure/sliders.js";
import { HeldDraft, draftTitle, drafts, newDraftId } from "../page/drafts.js";
import { byId, download, notify } from "../page/page.js";
import { showEquations } from "./equations.js";
import { TextEditor } from "./text-editor.js";

export class RecipeEditor {
  #card = byId("recipe");
  /** @type {TextEditor} */
  #editor;
  #sliders;
  #draft = new HeldDraft("recipe", () => this.#editor.text, {
    failed: () => notify("This browser would not save your recipe. Copy it somewhere safe before you leave."),
  });
  #warnings = "";

  /** @param {{ typed: () => void, opened: (text: string) => void, closed: () => void, tested: () => void }} listener */
  constructor({ typed, opened, closed, tested }) {
    const changed = () => {
      this.#save();
      typed();
    };
    this.#editor = new TextEditor(byId("recipe-text", "textarea"), byId("recipe-mistake"), { typed: changed });
    this.#sliders = new Sliders({ slid: (text) => this.#editor.edit(text) });
    byId("recipe-sliders").append(this.#sliders.element);
    const [examples, choice] = [engine.exampleRecipes().map(([, text]) => text), byId("examples", "select")];
    setOptions(choice, [["", "Examples"], ...examples.map((text, k) => [String(k), draftTitle(text)])]);
    choice.addEventListener("change", () => {
      opened(examples[Number(choice.value)]);
      choice.value = "";
    });
    byId("show-equations").addEventListener("click", () => this.#showEquations(byId("equations").hidden));
    byId("close-recipe").addEventListener("click", closed);
    byId("test-recipe").addEventListener("click", tested);
    byId("save-recipe").addEventListener("click", () => download("apde-recipe.txt", this.#editor.text, "text/plain"));
  }

  /** Its text, while it is open. */
  get text() {
    return this.#card.hidden ? undefined : this.#editor.text;
  }

  /** @param {string | undefined} text none, to close it */
  open(text) {
    if (text === this.text) return;
    this.#card.hidden = text === undefined;
    if (text === undefined) return;
    const coming = drafts("recipe").find((draft) => draft.text === text)?.id;
    this.#editor.open(text, { leaving: this.#draft.id, coming });
    this.#draft.hold(coming);
    // Without the code editor, the text area still serves.
    this.#editor.upgrade().catch(() => {});
  }

  reveal() {
    this.#card.scrollIntoView({ block: "nearest" });
  }

  #save() {
    if (this.#draft.id === undefined) this.#draft.hold(newDraftId());
    this.#draft.save();
  }

  /** Marks its mistakes. Gives its outline, or false if it has any, or nothing if it is closed. */
  check() {
    if (this.text === undefined) return undefined;
    let outline;
    try {
      outline = engine.readRecipe(this.text);
      this.#editor.showMistakes();
      this.#sliders.show(this.text, outline.sliders);
      this.#typeset();
    } catch (error) {
      if (!byId("equations").hidden) this.#showEquations(false);
      this.#editor.showMistakes(error);
    }
    this.#sliders.element.inert = byId("test-recipe", "button").disabled = !outline;
    byId("show-equations", "button").disabled = !outline;
    return outline ?? false;
  }

  /** Swaps the text for its equations, or back. @param {boolean} areShown */
  #showEquations(areShown) {
    byId("show-equations").ariaPressed = String(areShown);
    byId("equations").hidden = !areShown;
    byId("recipe-editor").hidden = areShown;
    this.check();
  }

  #typeset() {
    if (!byId("equations").hidden) showEquations(byId("equations"), engine.typesetRecipe(this.#editor.text));
  }

  /** @param {string[]} warnings */
  showWarnings(warnings) {
    if (`${warnings}` !== this.#warnings)
      fill(byId("recipe-warnings"), ...warnings.map((warning) => h("p", {}, warning)));
    this.#warnings = `${warnings}`;
  }
}
