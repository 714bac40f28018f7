// What a problem's code has printed. It keeps only the first lines, so that no loop can flood it.

const MAX_LINES = 100;
const MAX_LENGTH = 200;

export class Log {
  /** @type {string[]} */
  lines = [];
  /** Hears of each new line. */
  listener = () => {};

  /** Says whether it will take more. @param {string} line */
  add(line) {
    if (this.lines.length > MAX_LINES) return false;
    const kept = line.replace(/\s*\n\s*/g, " ").slice(0, MAX_LENGTH);
    this.lines.push(this.lines.length < MAX_LINES ? kept : `Only the first ${MAX_LINES} lines are shown.`);
    this.listener();
    return true;
  }
}
