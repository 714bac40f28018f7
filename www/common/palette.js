// The colours of everything drawn on a canvas, as 0xRRGGBB. The series are Okabe and Ito's, which colour-blind
// readers can tell apart. Each ramp falls in even steps of Oklab lightness, so lighter is better in both themes.

import { pixelRatio } from "./screen.js";

const LIGHT = {
  isDark: false,
  paper: 0xffffff,
  ink: 0x1c2330,
  faint: 0x566072,
  ramp: [0xfbf6ab, 0xc7e9ac, 0x98d7b2, 0x73c2b8, 0x59aaba, 0x5290b7, 0x5973ac],
  groups: [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7],
  lead: 0x0072b2,
  rival: 0xd55e00,
  feasible: 0x009e73,
  best: 0xffd21f,
  active: 0xa8236b,
};

/** @typedef {typeof LIGHT} Palette */

/** @type {Palette} */
const DARK = {
  isDark: true,
  paper: 0x171b23,
  ink: 0xeef1f6,
  faint: 0xa3adbd,
  ramp: [0xc7c274, 0x92b378, 0x649f7e, 0x3f8980, 0x27707d, 0x225676, 0x283b67],
  groups: [0x56b4e9, 0xf28a30, 0x2fd0a0, 0xe79bc6],
  lead: 0x56b4e9,
  rival: 0xf28a30,
  feasible: 0x2fd0a0,
  best: 0xffd21f,
  active: 0xff8fc6,
};

/** A server that renders a page has no preferences. @param {string} query */
const preference = (query) => globalThis.matchMedia?.(query) ?? { matches: false };
const DARK_PREFERRED = preference("(prefers-color-scheme: dark)");
export const CALM_PREFERRED = preference("(prefers-reduced-motion: reduce)");

/** An element that tells when its colour scheme changes, for whatever reason, by the end of a transition. @param {() => void} changed */
export function themeProbe(changed) {
  const probe = document.createElement("span");
  probe.className = "theme-probe";
  probe.addEventListener("transitionend", () => changed());
  return probe;
}

/** The palette that matches an element's `color-scheme`, which it may inherit from a host page. @param {Element} element */
export function paletteOf(element) {
  const scheme = getComputedStyle(element).colorScheme;
  return scheme.includes("dark") && (DARK_PREFERRED.matches || !scheme.includes("light")) ? DARK : LIGHT;
}

/** @param {number} colour */
export function css(colour) {
  return `#${colour.toString(16).padStart(6, "0")}`;
}

/** Device pixels to a CSS pixel. Plotters takes whole coordinates, so even a plain screen is drawn at twice its size. */
export function sharpness() {
  return Math.min(4, Math.max(2, pixelRatio()));
}
