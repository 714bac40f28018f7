// Slow jobs of which only the newest counts.

export class Latest {
  #newest = {};
  /** Resolves when the newest job has ended. @type {Promise<unknown>} */
  ended = Promise.resolve();

  /**
   * Starts a job in the place of any that is under way. After each wait, a job asks whether it has been superseded.
   * @template T @param {(isSuperseded: () => boolean) => Promise<T>} job
   */
  start(job) {
    const own = (this.#newest = {});
    const outcome = job(() => own !== this.#newest);
    if (own === this.#newest) this.ended = outcome;
    return outcome;
  }

  /** Supersedes the job that is under way. */
  abandon() {
    this.#newest = {};
  }
}
