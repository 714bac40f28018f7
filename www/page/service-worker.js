// Keeps the site for offline use.
//
// Versions cannot mix. Every file that another file names has its content's hash in its name, so a page gets its own
// version's files or none. A version is kept only if all of it arrives and matches its hashes.

const scope =
  /** @type {{ registration: ServiceWorkerRegistration, skipWaiting(): Promise<void>, clients: { claim(): Promise<void> } }} */ (
    /** @type {unknown} */ (self)
  );
/** @typedef {Event & { request: Request, waitUntil(work: Promise<unknown>): void, respondWith(response: Promise<Response>): void }} WorkerEvent */

const HOME = scope.registration.scope;
const PREFIX = `apde ${HOME} `;
const CACHE = PREFIX + SITE.version;
/** Marks a cache that holds nothing but its version's own files. */
const SEAL = "service-worker.js?own";
const OWN = new Set(SITE.files.map(([path]) => path));
/** Only ever asked of a build's own files. */
const isHashed = (/** @type {string} */ path) => /-[A-Z0-9]{8}[./]/.test(path);
const isData = (/** @type {string} */ path) => SITE.data !== "" && path.startsWith(`${SITE.data}/`);
/** How long a page waits for a poor network before the kept copy is used. */
const PATIENCE_MS = 3000;

/** @param {string} type @param {(event: WorkerEvent) => void} handle */
function on(type, handle) {
  addEventListener(type, (event) => handle(/** @type {WorkerEvent} */ (event)));
}

async function keepAll() {
  // Most visitors never need the sandbox, so it is kept only once it has been used.
  const files = SITE.files.filter(([path]) => !SITE.sandbox.includes(path));
  const fetched = files.map(async ([path, integrity]) => {
    const response = await fetch(path, { integrity, cache: isHashed(path) ? "force-cache" : "no-cache" });
    if (!response.ok) throw new Error(`${path}: HTTP ${response.status}`);
    // A copy forgets any redirect, which a browser would refuse for a page.
    return new Response(await response.blob(), {
      headers: { "content-type": response.headers.get("content-type") ?? "" },
    });
  });
  const [responses, cache] = [await Promise.all(fetched), await caches.open(CACHE)];
  await Promise.all(responses.map((response, k) => cache.put(files[k][0], response)));
  await cache.put(SEAL, new Response());
  await scope.skipWaiting();
}

/** The version before stays, for tabs that are still open on it, unless it is unsealed and so may hold a neighbour's files. */
async function dropOld() {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  const previous = others.at(-1);
  const kept = previous && (await caches.match(SEAL, { cacheName: previous })) ? previous : undefined;
  await Promise.all(others.filter((name) => name !== kept).map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** @param {Request} request @param {string} path */
async function keptFirst(request, path) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(path);
  if (kept) return kept;
  const response = await fetch(request);
  if (response.ok) await cache.put(path, response.clone()).catch(() => {});
  return response;
}

/** A tab that is open on the version before may ask for a file that the host no longer has. @param {Request} request @param {string} path */
async function keptIfGone(request, path) {
  const response = await fetch(request).catch(() => Response.error());
  if (response.ok) return response;
  const versions = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  const kept = await Promise.all(versions.map((cacheName) => caches.match(path, { cacheName })));
  return kept.find(Boolean) ?? response;
}

/** @param {Request} request @param {string} path */
async function freshFirst(request, path) {
  const kept = await (await caches.open(CACHE)).match(path);
  if (!kept) return fetch(request);
  return Promise.race([
    fetch(request).catch(() => kept),
    new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept)),
  ]);
}

on("install", (event) => event.waitUntil(keepAll()));
on("activate", (event) => event.waitUntil(dropOld()));
on("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(HOME)) return;
  const path = request.url.slice(HOME.length).replace(/[?#].*/, "");
  const own = [path || "index.html", `${path}.html`].find((name) => OWN.has(name));
  if (isData(path) || (own && isHashed(own))) event.respondWith(keptFirst(request, path));
  else if (own) event.respondWith(freshFirst(request, own));
  else if (/^[\w-]+-[A-Z0-9]{8}\.(js|wasm)$/.test(path)) event.respondWith(keptIfGone(request, path));
});
