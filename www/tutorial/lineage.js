// The lesson that leads from DE to APDE-NS. Each step replaces one part of the recipe before it.

import { fill, h } from "../common/dom.js";

const CHANGES = [
  { control: "F = 0.5\nCR = 0.9", mutant: "mutant = r1 + F*(r2 - r3)" },
  {
    control: `F = if(rand() < 0.1, 0.1 + 0.9rand(), F_own)
CR = if(rand() < 0.1, rand(), CR_own)
carry F_own = F from 0.5
carry CR_own = CR from 0.9`,
  },
  { mutant: "mutant = x + F*(pbest - x) + F*(r1 - old)" },
  {
    control: `F = min(1, cauchy(M_F, 0.1))
CR = min(1, max(0, normal(M_CR, 0.1)))
slots = 6
learn M_F = lehmer(F, gain) from 0.5
learn M_CR = mean(CR, gain) from 0.5`,
  },
  { size: "size = first - (first - 4)*t" },
  {
    size: `keep N = N - (first - 4)*(t - before)*if(0.5 <= t < 0.9, pfeas, 1) from first
size = N`,
  },
];

/** @param {number} step @returns {Record<string, string>} */
const partsAt = (step) => Object.assign({ base: "based on de\nfirst = 100" }, ...CHANGES.slice(0, step + 1));

/** @param {HTMLElement} lesson */
export function offerLineage(lesson) {
  const [[figure], [listing]] = [lesson.getElementsByTagName("apde-playground"), lesson.getElementsByTagName("pre")];
  const buttons = [...lesson.querySelectorAll("button")];
  const recipeAt = (/** @type {number} */ step) =>
    [`# ${buttons[step].textContent}`, ...Object.values(partsAt(step))].join("\n");
  const show = (/** @type {number} */ step) => {
    const parts = Object.entries(partsAt(step));
    const isChanged = (/** @type {string} */ part) => step > 0 && part in CHANGES[step];
    fill(listing, ...parts.map(([part, rules]) => h(isChanged(part) ? "b" : "span", {}, `${rules}\n`)));
    buttons.forEach((button, k) => (button.ariaPressed = String(k === step)));
    figure.setAttribute("recipe", recipeAt(step));
    if (step > 0) figure.setAttribute("rival-recipe", recipeAt(step - 1));
    else figure.removeAttribute("rival-recipe");
  };
  buttons.forEach((button, step) => button.addEventListener("click", () => show(step)));
  show(1);
}
