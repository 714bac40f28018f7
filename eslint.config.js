import js from "@eslint/js";
import globals from "globals";

const BUILD = { WORKER_FILE: "readonly", DATA_FOLDER: "readonly", HAS_PAGES: "readonly", SITE: "readonly" };
const MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Users' text must stay text: build nodes with h().",
}));

export default [
  { ignores: ["build", "dist", "pkg", "target"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-eval": "error", "no-new-func": "error" } },
  // Statements in disguise.
  {
    files: ["www/**", "scripts/**"],
    rules: { "no-sequences": ["error", { allowInParentheses: false }], "no-void": "error" },
  },
  {
    files: ["www/**"],
    languageOptions: { globals: { ...globals.browser, ...BUILD } },
    rules: { "no-restricted-properties": ["error", ...MARKUP] },
  },
  { files: ["scripts/**"], languageOptions: { globals: globals.node } },
  // These send functions to a browser.
  {
    files: ["tests/**", "benches/**", "scripts/still.js"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
