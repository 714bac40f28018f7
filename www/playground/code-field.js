// The code editor. It lives in a shadow root, where its styles need no exception to the content-security policy.

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin, keymap, lineNumbers } from "@codemirror/view";
import { engine } from "../api/engine.js";
import { h } from "../common/dom.js";
import styles from "./code-field.css";

/** @import { Marked } from "./plain-field.js" */
/** @typedef {{ typed: () => void, pointed: (place?: number) => void, pasted: (text: string, place: number[]) => boolean }} Listener */

const CODE_WORDS =
  "export default const return names bounds integers maximize objective inequalities equalities evaluate draw Math";
const KEYWORDS = ["minimize", "maximize", "subject to", "let", "integer", "binary", "for", "inf", "draw"];
const FUNCTIONS =
  "sum prod length sqrt cbrt abs exp ln log10 log2 sin cos tan asin acos atan atan2 sinh cosh tanh floor ceil round sign min max if";
/** A problem's text is coloured by the engine. @type {import("@codemirror/state").Extension} */
const NO_LANGUAGE = [];
/** Marks a change that the page made, and so need not hear of. */
const WRITTEN = Annotation.define();

/** Colours what is in view, by the engine's own lexer. @param {EditorView} view */
function coloursIn({ visibleRanges, state: { doc } }) {
  if (engine.isCode(doc.toString())) return Decoration.none;
  const marks = visibleRanges.flatMap(({ from, to }) =>
    engine
      .colours(doc.sliceString(from, to))
      .filter(([, , kind]) => kind !== "name")
      .map(([start, end, kind]) => Decoration.mark({ class: kind }).range(from + start, from + end)),
  );
  return Decoration.set(marks, true);
}

const colouring = ViewPlugin.define(
  (view) => ({
    colours: coloursIn(view),
    update({ docChanged, viewportChanged }) {
      if (docChanged || viewportChanged) this.colours = coloursIn(view);
    },
  }),
  { decorations: ({ colours }) => colours },
);

/** @type {import("@codemirror/autocomplete").CompletionSource} */
function complete(context) {
  const word = context.matchBefore(/\p{L}[\p{L}\d_]*/u);
  if (!word || (word.text.length < 2 && !context.explicit) || context.matchBefore(/(#|\/\/).*/)) return null;
  const text = context.state.doc.sliceString(0, 50_000);
  const names = engine.colours(text).flatMap(([from, to, kind]) => (kind === "name" ? text.slice(from, to) : []));
  const words = engine.isCode(text) ? CODE_WORDS.split(" ") : [...KEYWORDS, ...FUNCTIONS.split(" ")];
  const labels = new Set([...names, ...words]);
  labels.delete(word.text);
  return { from: word.from, options: [...labels].map((label) => ({ label })) };
}

export class CodeField {
  #view;
  #lit = new Compartment();
  #validity = new Compartment();
  #language = new Compartment();
  #litPlace = "";
  #extensions;
  /** The drafts that have been left, each with its history. @type {Map<string, EditorState>} */
  #left = new Map();

  /** Takes the place of a text area, with its text, selection and focus. @param {HTMLTextAreaElement} area @param {Listener} listener */
  constructor(area, { typed, pointed, pasted }) {
    const [host, sheet, hadFocus] = [h("div", { id: area.dataset.host }), new CSSStyleSheet(), area.matches(":focus")];
    const root = host.attachShadow({ mode: "open" });
    sheet.replaceSync(styles);
    root.adoptedStyleSheets = [sheet];
    area.replaceWith(host);
    const caret = (/** @type {EditorView} */ view) => (view.hasFocus ? view.state.selection.main.head : undefined);
    this.#extensions = [
      lineNumbers(),
      history(),
      EditorView.lineWrapping,
      bracketMatching(),
      colouring,
      // Enter starts a new line unless a completion has been chosen with the arrows.
      autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": area.ariaLabel ?? "", tabindex: "0" }),
      this.#lit.of([]),
      this.#validity.of([]),
      this.#language.of(NO_LANGUAGE),
      EditorView.updateListener.of(({ docChanged, selectionSet, focusChanged, transactions, view }) => {
        if (docChanged) this.#chooseLanguage();
        if (docChanged && !transactions.some((each) => each.annotation(WRITTEN))) typed();
        else if (selectionSet || focusChanged) pointed(caret(view));
      }),
      EditorView.domEventHandlers({
        mousemove: (event, view) => pointed(view.posAtCoords(event) ?? undefined),
        mouseleave: (_, view) => pointed(caret(view)),
        paste: ({ clipboardData }, { state: { selection } }) =>
          pasted(clipboardData?.getData("text/plain") ?? "", [selection.main.from, selection.main.to]),
        // Typing over coloured text would have Chromium add an inline style, which the policy forbids.
        beforeinput({ inputType, data }, view) {
          const selected = /** @type {{ getSelection?(): Selection }} */ (root).getSelection?.();
          if (inputType !== "insertText" || !data || !selected?.rangeCount) return false;
          const { startContainer, startOffset, endContainer, endOffset, collapsed } = selected.getRangeAt(0);
          if (collapsed && !data.includes("\n")) return false;
          const { main } = view.state.selection;
          // Only what is in view has elements, so the editor's own selection may reach further.
          const from = main.empty ? view.posAtDOM(startContainer, startOffset) : main.from;
          const to = main.empty ? view.posAtDOM(endContainer, endOffset) : main.to;
          const insert = view.state.toText(data);
          view.dispatch({
            changes: { from, to, insert },
            selection: { anchor: from + insert.length },
            userEvent: "input.type",
            scrollIntoView: true,
          });
          return true;
        },
        // The page opens dropped files.
        drop: ({ dataTransfer }) => dataTransfer?.types.includes("Files"),
      }),
    ];
    const selection = { anchor: area.selectionStart, head: area.selectionEnd };
    this.#view = new EditorView({
      root,
      parent: root,
      state: EditorState.create({ doc: area.value, selection, extensions: this.#extensions }),
    });
    if (hadFocus) this.#view.focus();
    this.#chooseLanguage();
  }

  /** JavaScript's colours are fetched when they are first wanted. Without them, code is plain. */
  async #chooseLanguage() {
    const module = await (engine.isCode(this.text) ? import("./javascript.js").catch(() => {}) : undefined);
    const wanted = module && engine.isCode(this.text) ? module.JAVASCRIPT : NO_LANGUAGE;
    if (this.#language.get(this.#view.state) !== wanted)
      this.#view.dispatch({ effects: this.#language.reconfigure(wanted) });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** @param {string} text @param {{ leaving?: string, coming?: string }} drafts */
  open(text, { leaving, coming }) {
    this.light();
    this.mark([]);
    if (leaving) this.#left.set(leaving, this.#view.state);
    const [fresh, kept] = [
      EditorState.create({ doc: text, extensions: this.#extensions }),
      this.#left.get(coming ?? ""),
    ];
    this.#view.setState(kept?.doc.eq(fresh.doc) ? kept : fresh);
    this.#chooseLanguage();
  }

  /** One step to undo. It changes only what differs, which keeps the caret and the scroll. @param {string} text */
  write(text) {
    const old = this.text;
    if (old === text) return;
    let [from, tail] = [0, 0];
    while (from < old.length && old[from] === text[from]) from++;
    while (from + tail < Math.min(old.length, text.length) && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.#view.dispatch({
      changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
      annotations: [WRITTEN.of(true), isolateHistory.of("full")],
    });
  }

  /** @param {number} [place] */
  focus(place) {
    this.#view.focus();
    if (place !== undefined) this.#view.dispatch({ selection: { anchor: place }, scrollIntoView: true });
  }

  /** @param {Marked[]} mistakes */
  mark(mistakes) {
    const validity = EditorView.contentAttributes.of({ "aria-invalid": String(mistakes.length > 0) });
    const diagnostics = mistakes.map((mistake) => ({ ...mistake, severity: /** @type {const} */ ("error") }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics), {
      effects: this.#validity.reconfigure(validity),
    });
  }

  /** @param {number[]} [place] */
  light([from, to] = []) {
    if (this.#litPlace === `${from} ${to}`) return;
    this.#litPlace = `${from} ${to}`;
    const marks =
      from < to && to <= this.#view.state.doc.length ? [Decoration.mark({ class: "lit" }).range(from, to)] : [];
    const decorations = EditorView.decorations.of(({ state }) =>
      Decoration.set(marks.filter((mark) => mark.to <= state.doc.length)),
    );
    this.#view.dispatch({ effects: this.#lit.reconfigure(decorations) });
  }
}
