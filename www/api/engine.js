// Loads the wasm, once for everything on a page.

import engineSource from "../../build/wasm/apde_bg.wasm";
import * as engine from "../../build/wasm/apde.js";

export { engine };

let isLoaded = false;
/** @type {Promise<WebAssembly.Module> | undefined} */
let loading;

/** @param {typeof engineSource} source */
export async function compile(source) {
  if (typeof source !== "string") return WebAssembly.compile(source);
  const response = await fetch(new URL(source, import.meta.url));
  if (!response.ok) throw new Error(`a WebAssembly file could not be fetched (HTTP ${response.status})`);
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** Gives the compiled module, which a worker can start from without fetching it again. */
export function loadEngine() {
  loading ??= compile(engineSource).then(
    async (module) => {
      await engine.default({ module_or_path: module });
      isLoaded = true;
      return module;
    },
    (error) => {
      loading = undefined;
      throw error;
    },
  );
  return loading;
}

/** Starts the engine on the spot where its bytes are at hand. */
export function requireEngine() {
  if (isLoaded) return;
  if (typeof engineSource === "string") throw new Error("the engine is not loaded; call `await init()` first");
  engine.initSync({ module: engineSource });
  isLoaded = true;
}

/** What to tell a visitor when the engine will not start. @param {unknown} error */
export function loadFailure(error) {
  const cause = typeof WebAssembly === "undefined" ? "WebAssembly is switched off" : String(error);
  return `The WebAssembly engine could not load, so nothing can run. Check your connection and reload. It needs Chrome 123, Firefox 121, Safari 17.5 or later. (${cause})`;
}
