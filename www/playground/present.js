// The Present view, for a lecture: the figure alone, magnified to fill the screen.

import { setMagnification } from "../common/screen.js";
import { byId } from "../page/page.js";

/** The figure is laid out at about this size, and then magnified. */
const STAGE = { width: 940, height: 540 };

export class Presentation {
  #figure;
  #changed;

  /** @param {import("../figure/figure.js").Figure} figure @param {() => void} changed hears that the visitor began or ended it */
  constructor(figure, changed) {
    this.#figure = figure;
    this.#changed = changed;
    byId("present").addEventListener("click", () => this.#toggle());
    byId("leave").addEventListener("click", () => this.#toggle());
    addEventListener("resize", () => this.isOn && this.#fit());
    // In full screen the browser keeps Escape for itself.
    document.addEventListener("fullscreenchange", () => this.isOn && !document.fullscreenElement && this.#toggle());
    // This is heard before the figure's keys, where Escape closes the inspector.
    addEventListener("keydown", (event) => this.#pressed(event), { capture: true });
  }

  get isOn() {
    return document.body.classList.contains("presenting");
  }

  /** @param {boolean} isOn */
  set isOn(isOn) {
    if (isOn === this.isOn) return;
    document.body.classList.toggle("presenting", isOn);
    if (!isOn && document.fullscreenElement) document.exitFullscreen();
    this.#fit();
  }

  #toggle() {
    this.isOn = !this.isOn;
    // Where full screen is not allowed, it fills the window.
    if (this.isOn) document.documentElement.requestFullscreen?.().catch(() => {});
    // A button with the focus would take the space bar.
    byId(this.isOn ? "picture" : "present").focus({ preventScroll: true });
    this.#changed();
  }

  #fit() {
    const scale = this.isOn ? Math.max(1, Math.min(innerWidth / STAGE.width, innerHeight / STAGE.height)) : 1;
    document.body.style.setProperty("--magnification", String(scale));
    setMagnification(scale);
    this.#figure.refresh();
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const [{ key, ctrlKey, metaKey, altKey }, [target]] = [event, event.composedPath()];
    const isTyping =
      target instanceof Element && target.matches("textarea, select, input[type=text], dialog *, [contenteditable]");
    if (isTyping || ctrlKey || metaKey || altKey) return;
    const leaves = key === "Escape" && this.isOn && !this.#figure.inspection.current;
    // A presenter's remote sends the page keys.
    const steps = this.isOn ? { PageDown: 1, PageUp: -1 }[key] : undefined;
    if (key === "p" || leaves) this.#toggle();
    else if (steps) this.#figure.player.step(steps);
    else return;
    event.preventDefault();
  }
}
