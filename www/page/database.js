// The browser's database: the organisers' files by name, and the Lab's finished runs by what was run.

const VERSION = 1;

/** @typedef {"data" | "runs"} Store */

/** @type {Promise<IDBDatabase> | undefined} */
let opening;
/** What the browser would not keep. It lasts as long as the page. @type {Record<Store, Map<string, unknown>>} */
const memory = { data: new Map(), runs: new Map() };

/** @template Result @param {IDBRequest<Result>} request @returns {Promise<Result>} */
function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function open() {
  const request = indexedDB.open("apde", VERSION);
  request.onupgradeneeded = () => Object.keys(memory).forEach((name) => request.result.createObjectStore(name));
  const database = await outcome(request);
  database.onversionchange = () => database.close();
  return database;
}

/** Clearing the site's data closes the database, so a failure is tried again on a new one. @param {Store} name @param {IDBTransactionMode} mode */
function storeNamed(name, mode) {
  const begin = async () => (await (opening ??= open())).transaction(name, mode).objectStore(name);
  return begin().catch(() => {
    opening = undefined;
    return begin();
  });
}

/** @param {Store} name @param {string[]} keys @returns {Promise<unknown[]>} */
export async function read(name, keys) {
  const kept = await storeNamed(name, "readonly")
    .then((store) => Promise.all(keys.map((key) => outcome(store.get(key)))))
    .catch(() => []);
  return keys.map((key, k) => memory[name].get(key) ?? kept[k]);
}

/** @param {Store} name */
export async function countOf(name) {
  return storeNamed(name, "readonly")
    .then((store) => outcome(store.count()))
    .catch(() => 0);
}

/**
 * Says whether the entries will outlast the page. An undefined value deletes its key.
 * @param {Store} name @param {[string, unknown][]} entries
 */
export async function write(name, entries) {
  try {
    const store = await storeNamed(name, "readwrite");
    for (const [key, value] of entries) {
      memory[name].delete(key);
      if (value === undefined) store.delete(key);
      else store.put(value, key);
    }
    await new Promise((resolve, reject) => Object.assign(store.transaction, { oncomplete: resolve, onabort: reject }));
    return true;
  } catch {
    for (const [key, value] of entries) memory[name].set(key, value);
    return false;
  }
}
