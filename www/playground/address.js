// Keeps the address bar and the browser's history in step with the figure.

import { Latest } from "../common/latest.js";
import { encodeLink } from "../common/link.js";

/** @import { Experiment } from "../common/experiment.js" */

/** Browsers limit how often the address may change. */
const SETTLE_MS = 250;

export class Address {
  #timer = 0;
  #pushIsDue = false;
  /** A link takes a moment to compress, and may be out of date by then. */
  #writes = new Latest();
  #describe;
  #draft;

  /** @param {() => Experiment | undefined} describe @param {() => string | undefined} draft which one is being edited */
  constructor(describe, draft) {
    this.#describe = describe;
    this.#draft = draft;
  }

  /** Rewrites the present entry once things have settled. */
  update() {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.write(), this.#pushIsDue ? 0 : SETTLE_MS);
  }

  /** Adds an entry for Back to return from. */
  push() {
    this.#pushIsDue = true;
    this.update();
  }

  /** Drops what was about to be written, since the visitor has gone elsewhere. */
  abandon() {
    clearTimeout(this.#timer);
    this.#pushIsDue = false;
    this.#writes.abandon();
  }

  /** Writes the entry now. */
  write() {
    return this.#writes.start(async (isSuperseded) => {
      const experiment = this.#describe();
      const fragment = experiment && (await encodeLink(experiment));
      if (!fragment || isSuperseded()) return;
      if (this.#pushIsDue && fragment !== location.hash) history.pushState({ draft: this.#draft() }, "", fragment);
      else history.replaceState({ draft: this.#draft() }, "", fragment);
      this.#pushIsDue = false;
    });
  }
}
