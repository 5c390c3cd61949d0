// The browser's own storage, which may be switched off or full. Memory then stands in for it.

/** @type {Map<string, any>} */
const memory = new Map();

/** @param {string} key @returns {any} */
export function recall(key) {
  try {
    return memory.get(key) ?? JSON.parse(localStorage.getItem(`hambridge/${key}`) ?? 'null');
  } catch {
    return null;
  }
}

/** @param {string} key @param {unknown} value Null removes it. @returns Whether it will last. */
export function keep(key, value) {
  try {
    memory.delete(key);
    if (value === null) localStorage.removeItem(`hambridge/${key}`);
    else localStorage.setItem(`hambridge/${key}`, JSON.stringify(value));
    return true;
  } catch {
    memory.set(key, value);
    return false;
  }
}
