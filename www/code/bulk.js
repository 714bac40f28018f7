// Inside the sandbox, counts the work of the built-in functions that go over a whole array or text. QuickJS takes each
// for one step, so a loop of them could run for minutes within the limit on steps.

/** In elements that are merely copied. It takes about as long as the limit on steps does. */
const MAX_WORK = 100_000_000;
const QUICK =
  "fill slice concat reverse indexOf lastIndexOf includes copyWithin splice toReversed repeat padStart padEnd";
const SLOW = "sort toSorted join flat split replaceAll stringify parse";
const SLOW_FACTOR = 20;

let work = 0;

export function forgetWork() {
  work = 0;
}

/** @param {any} holder @param {string} name @param {number} factor */
function meter(holder, name, factor) {
  const own = holder[name];
  if (!own) return;
  /** @this {any} @param {unknown[]} values */
  holder[name] = function (...values) {
    const result = own.apply(this, values);
    // A slice costs what it gives, and not what it is taken from.
    work += factor * (name === "slice" ? result.length : Math.max(this?.length ?? 0, result?.length ?? 0));
    // This uses up the steps. Unlike a throw, that cannot be caught.
    while (work > MAX_WORK);
    return result;
  };
}

export function meterBuiltIns() {
  for (const holder of [Array.prototype, Object.getPrototypeOf(Int8Array.prototype), String.prototype, JSON]) {
    for (const name of QUICK.split(" ")) meter(holder, name, 1);
    for (const name of SLOW.split(" ")) meter(holder, name, SLOW_FACTOR);
  }
}
