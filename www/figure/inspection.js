// Which individual is being inspected. It is followed from one generation to the next.

import { later } from "../common/background.js";
import { Inspector } from "./inspector.js";

export class Inspection {
  /** @type {{ track: number, id: number, index: number, traces: import("../api/engine-types.js").Trace[] } | undefined} */
  current;
  #inspector = new Inspector({ shift: (by) => this.next(by), close: () => this.open() });
  element = this.#inspector.element;
  #player;
  #changed;
  #stopWaiting = () => {};

  /** @param {import("./player.js").Player} player @param {() => void} changed */
  constructor(player, changed) {
    this.#player = player;
    this.#changed = changed;
  }

  /** Opens on an individual or, given none, closes. @param {number} [track] @param {number} [index] */
  open(track, index) {
    if (index !== undefined) this.#player.setPlaying(false);
    this.set(track, index);
    this.#changed();
  }

  /** @param {number} by */
  next(by) {
    const { track = 0, index = -by } = this.current ?? {};
    const size = this.#player.tracks[track]?.frame.state.size;
    if (size) this.open(track, (index + by + size) % size);
  }

  /** Finds the same individual in the generation now showing. */
  follow() {
    const { track = 0, id } = this.current ?? {};
    if (id !== undefined) this.set(track, this.#player.tracks[track].frame.ids.indexOf(id));
  }

  set(track = 0, index = -1) {
    const from = this.#player.tracks[track];
    const id = this.#player.seeking ? undefined : from?.frame.ids[index];
    const traces = id === undefined ? [] : from.inspect(index);
    this.current = id === undefined ? undefined : { track, id, index, traces: traces ?? [] };
    this.#stopWaiting();
    if (!traces)
      this.#stopWaiting = later(() => {
        this.follow();
        this.#player.wake();
      });
    this.element.hidden = !this.current;
    if (this.current) this.#inspector.show(`Trial of individual ${index + 1}`, traces, from.subject.shape.variables);
  }
}
