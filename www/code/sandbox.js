// Runs a problem's code in QuickJS. Each problem has a WebAssembly instance to itself, and sees nothing outside it.

import variant from "@jitl/quickjs-wasmfile-release-sync";
import source from "@jitl/quickjs-wasmfile-release-sync/wasm";
import { DefaultIntrinsics, newQuickJSWASMModuleFromVariant, newVariant } from "quickjs-emscripten-core";
import { compile } from "../api/engine.js";
import { checkOutline } from "../api/functions.js";
import { count } from "../common/format.js";
import guest from "./guest.js?bundled";
import { Log } from "./log.js";
import { MODULE_NAME, mistakeIn } from "./mistakes.js";

/** @import { QuickJSContext, QuickJSHandle } from "quickjs-emscripten-core" */
/** @import { Program } from "./program.js" */

/** A step is a call or a jump. QuickJS reports after each so many. */
const STEPS_TO_A_TICK = 10_000;
const MAX_STEPS = 10_000_000;
/** The last resort, for a loop of slow built-in work that bulk.js does not count. It is only seen at a tick. */
const MAX_SECONDS = 10;
/** About 850 nested calls, which the browser's own stack has room for. */
const STACK_BYTES = 160 << 10;
const MEMORY_MB = { initial: 16, maximum: 128 };
const PAGES_TO_A_MB = 16;

const TOO_DEEP = "the code went past the limit of about 800 nested calls; a recursion may never end";
/** What QuickJS says, and what that means. @type {Record<string, string>} */
const LIMITS = {
  interrupted: `the code went past the limit of ${count(MAX_STEPS)} steps at a time; a loop may never end`,
  "stack overflow": TOO_DEEP,
  "out of memory": `the code went past the limit of ${MEMORY_MB.maximum} MB of memory`,
};

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiling;

class Sandbox {
  log = new Log();
  #text;
  #context;
  #memory;
  /** @type {QuickJSHandle} the exports of guest.js */
  #guest;
  #ticks = 0;
  #deadline = Infinity;

  /** @param {string} text @param {QuickJSContext} context @param {WebAssembly.Memory} memory */
  constructor(text, context, memory) {
    this.#text = text;
    this.#context = context;
    this.#memory = memory;
    context.runtime.setMaxStackSize(STACK_BYTES);
    context.runtime.setInterruptHandler(() => this.#isOutOfSteps(++this.#ticks) || performance.now() > this.#deadline);
    this.#guest = context.unwrapResult(context.evalCode(guest, "guest", { type: "module" }));
    const write = context.newFunction("write", (line) =>
      this.log.add(context.getString(line)) ? context.true : context.false,
    );
    this.#call("furnish", write).dispose();
  }

  #isOutOfSteps(ticks = this.#ticks) {
    return ticks > MAX_STEPS / STEPS_TO_A_TICK;
  }

  #resetLimits() {
    this.#ticks = 0;
    this.#deadline = performance.now() + 1000 * MAX_SECONDS;
  }

  /** Takes over its argument. @param {string} name @param {QuickJSHandle} [argument] */
  #call(name, argument) {
    this.#resetLimits();
    const result = this.#context.callMethod(this.#guest, name, argument ? [argument] : []);
    argument?.dispose();
    return this.#context.unwrapResult(result);
  }

  /** @param {string} name @param {QuickJSHandle} [argument] */
  #json(name, argument) {
    return JSON.parse(this.#call(name, argument).consume((handle) => this.#context.getString(handle)));
  }

  /** @param {string} name @param {Float64Array} numbers */
  #numbers(name, numbers) {
    const given = this.#call(name, this.#context.newArrayBuffer(numbers.slice().buffer));
    const bytes = given.consume((handle) => this.#context.getArrayBuffer(handle));
    return bytes.consume(({ value }) => new Float64Array(value.slice().buffer));
  }

  /** Turns whatever goes wrong into a mistake at a line of the text. @template T @param {string} field @param {() => T} act */
  #guarded(field, act) {
    try {
      return act();
    } catch (error) {
      // Where it is the browser's stack that has overflowed, nothing was thrown inside.
      const thrown = error instanceof Error && "cause" in error ? error.cause : error;
      throw mistakeIn(this.#text, { thrown, field, limit: this.#limitBehind(thrown), point: this.#lastPoint() });
    }
  }

  /** @param {any} thrown */
  #limitBehind(thrown) {
    if (!this.#isOutOfSteps() && performance.now() > this.#deadline)
      return `the code went past the limit of ${MAX_SECONDS} seconds at a time; a loop may never end`;
    if (thrown instanceof Error && /call stack|recursion/i.test(thrown.message)) return TOO_DEEP;
    if (thrown?.name === "InternalError" && Object.hasOwn(LIMITS, thrown.message)) return LIMITS[thrown.message];
    // With no memory left, QuickJS cannot even make its error.
    const isFull = this.#memory.buffer.byteLength > 0.8 * (MEMORY_MB.maximum << 20);
    return isFull && (thrown instanceof Error || !thrown?.message) ? LIMITS["out of memory"] : undefined;
  }

  #lastPoint() {
    try {
      return this.#json("currentPoint");
    } catch {
      return [];
    }
  }

  /** Runs the module, and gives its problem's outline. */
  open() {
    return this.#guarded("export", () => {
      const context = this.#context;
      this.#resetLimits();
      const started = context.unwrapResult(context.evalCode(this.#text, MODULE_NAME, { type: "module" }));
      if (context.getPromiseState(started).type === "pending") context.runtime.executePendingJobs();
      const state = context.getPromiseState(started);
      if (state.type === "pending") throw new Error("the module waits for something that never comes");
      const { isDrawn, bounds, ...outline } = this.#json("open", context.unwrapResult(state));
      const pairs = bounds.map((/** @type {string[]} */ pair) => pair.map(Number));
      return { outline: checkOutline({ ...outline, bounds: pairs }), isDrawn };
    });
  }

  /** The limits are for each point, so a batch that passes one is tried again, a point at a time. @param {Float64Array} points @param {number} dimension @returns {Float64Array} */
  evaluate(points, dimension) {
    const separately = () => {
      const starts = Array.from({ length: points.length / dimension }, (_, k) => k * dimension);
      return Float64Array.from(
        starts.flatMap((at) => [...this.#numbers("evaluate", points.subarray(at, at + dimension))]),
      );
    };
    return this.#guarded("evaluate|objective", () => {
      try {
        return this.#numbers("evaluate", points);
      } catch (error) {
        if (points.length > dimension && this.#isOutOfSteps()) return separately();
        throw error;
      }
    });
  }

  /** @param {ArrayLike<number>} point */
  draw(point) {
    return this.#guarded("draw", () => ({
      numbers: this.#numbers("draw", Float64Array.from(point)),
      texts: Array.from(this.#json("drawnTexts"), String),
    }));
  }
}

/** @param {string} text a module whose default export is a problem @returns {Promise<Program>} */
export async function openSandboxed(text) {
  const wasmModule = await (compiling ??= compile(source).catch((error) => {
    compiling = undefined;
    throw error;
  }));
  const wasmMemory = new WebAssembly.Memory({
    initial: MEMORY_MB.initial * PAGES_TO_A_MB,
    maximum: MEMORY_MB.maximum * PAGES_TO_A_MB,
  });
  const quickJs = await newQuickJSWASMModuleFromVariant(
    newVariant(/** @type {any} */ (variant), { wasmModule, wasmMemory }),
  );
  const context = quickJs.newContext({ intrinsics: { ...DefaultIntrinsics, Date: false } });
  const sandbox = new Sandbox(text, context, wasmMemory);
  try {
    const { outline, isDrawn } = sandbox.open();
    return {
      outline,
      log: sandbox.log,
      evaluate: (points) => sandbox.evaluate(points, outline.bounds.length),
      draw: isDrawn ? (point) => sandbox.draw(point) : undefined,
    };
  } catch (error) {
    // What it printed before it failed is what its author most wants to see.
    throw Object.assign(/** @type {Error} */ (error), { log: sandbox.log });
  }
}
