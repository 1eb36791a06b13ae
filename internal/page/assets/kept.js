// What a tab remembers across a reload: the choices made on it, and work that is half done.

/** @template T @param {() => T} use @returns {T | undefined} Undefined in a browser that refuses storage. */
export function withStorage(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** @type {Map<string, {values: object, part?: (values: any) => object}>} */
const registered = new Map();
let storageKey = '';

/**
 * Returns the object given, whose values will come back after a reload.
 * @template {object} T @param {string} name @param {T} values @param {(values: T) => Partial<T>} [part] to keep, if not all
 */
export function kept(name, values, part) {
  registered.set(name, { values, part });
  return values;
}

/** Brings back what this tab kept for a folder. Only the first call counts. @param {string} folder */
export function recall(folder) {
  if (storageKey) return;
  storageKey = `wallfit/kept/${folder}`;
  const stored = withStorage(() => JSON.parse(sessionStorage.getItem(storageKey) ?? '')) ?? {};
  for (const [name, { values }] of registered) Object.assign(values, stored[name]);
}

function store() {
  const all = Object.fromEntries([...registered].map(([name, { values, part }]) => [name, part?.(values) ?? values]));
  if (storageKey) withStorage(() => sessionStorage.setItem(storageKey, JSON.stringify(all)));
}

// A phone may drop a hidden tab with no further word.
document.addEventListener('visibilitychange', store);
addEventListener('pagehide', store);
