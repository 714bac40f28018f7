// What every page does: find its elements, start the engine, and keep itself for offline use.

import { engine, loadEngine, loadFailure } from "../api/engine.js";
import { h, setText } from "../common/dom.js";

/** Keeping the other pages waits this long, so that it does not compete with the first view. */
const OFFLINE_DELAY_MS = 3000;
/** UTF-16 takes twice the language's limit. The engine names the limit for anything longer. */
const MAX_FILE_BYTES = 3 << 20;

/**
 * @template {keyof HTMLElementTagNameMap} [Tag="section"]
 * @param {string} id @param {Tag} [tag] what it must be, where that matters
 */
export function byId(id, tag) {
  const element = document.getElementById(id);
  if (!element || (tag && element.localName !== tag)) throw new Error(`the page has no ${tag ?? "element"} #${id}`);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/** Tells the visitor something at the top of the page. @param {string} text */
export function notify(text) {
  setText(byId("notice"), text);
}

/** Says whether the engine started. */
export async function startPage() {
  const page = (/** @type {string} */ path) => path.replace(/(index)?(\.html)?$/, "");
  for (const link of document.querySelectorAll("nav a")) {
    if (link instanceof HTMLAnchorElement && !link.hash && page(link.pathname) === page(location.pathname))
      link.ariaCurrent = "page";
  }
  try {
    await loadEngine();
  } catch (error) {
    notify(loadFailure(error));
    for (const element of document.querySelectorAll("main, header button")) element.toggleAttribute("hidden", true);
    return false;
  }
  // Without a service worker the site still works, only not offline.
  setTimeout(() => navigator.serviceWorker?.register("service-worker.js").catch(() => {}), OFFLINE_DELAY_MS);
  return true;
}

/** Says whether it worked. Safari wants the write to begin within the click, before the text is ready. @param {Promise<string>} text */
export async function copy(text) {
  try {
    const blob = text.then((ready) => new Blob([ready], { type: "text/plain" }));
    blob.catch(() => {});
    if (globalThis.ClipboardItem) await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    else await navigator.clipboard.writeText(await text);
    return true;
  } catch {
    return false;
  }
}

/** @param {string} name @param {BlobPart} content @param {string} type */
export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A file's text, in any of the encodings that people save. @param {File} file */
export async function textOfFile(file) {
  await loadEngine();
  return engine.decode(new Uint8Array(await file.slice(0, MAX_FILE_BYTES).arrayBuffer()));
}

/** The number in a field, or nothing if it is empty. @param {HTMLInputElement} input @param {string} name */
export function numberIn(input, name) {
  const text = input.value.trim().replace("−", "-");
  if (text === "") return undefined;
  const value = Number(/^[1-9]\d{0,2}([, ]\d{3})+$/.test(text) ? text.replace(/[, ]/g, "") : text);
  if (Number.isFinite(value)) return value;
  const advice = /^-?\d*,\d+$/.test(text) ? `; write ${text.replace(",", ".")}` : "";
  throw new Error(`${name} must be a number, not "${text.slice(0, 40)}"${advice}`);
}
