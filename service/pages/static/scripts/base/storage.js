// What the browser keeps between visits: the files, the choices and the what-ifs. Runs are kept by the server.

const STORE = "kept";

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function open() {
  const opening = indexedDB.open("cellwright");
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  return settled(opening);
}

function warn() {
  document.getElementById("not-stored").hidden = false;
}

const database = await open().catch(warn);
// Stands in for a store that the browser refuses.
const unstored = new Map();

export async function recall(key) {
  if (!database || unstored.has(key)) return unstored.get(key);
  return settled(database.transaction(STORE).objectStore(STORE).get(key));
}

/** Keep a value, or forget it if it is undefined. */
export async function keep(key, value) {
  try {
    const writing = database.transaction(STORE, "readwrite");
    if (value === undefined) writing.objectStore(STORE).delete(key);
    else writing.objectStore(STORE).put(value, key);
    writing.commit();
    await new Promise((resolve, reject) => Object.assign(writing, { oncomplete: resolve, onabort: reject }));
    unstored.delete(key);
  } catch {
    unstored.set(key, value);
    warn();
  }
}
