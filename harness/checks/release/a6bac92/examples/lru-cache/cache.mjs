// A least-recently-used cache that any number of threads share. A Map keeps the order of insertion,
// so its first key is the oldest. One lookup is several steps, so a mutex makes it one.

export function createCache(heap, capacity) {
  return heap.create({ capacity, entries: new Map(), mutex: heap.createMutex(), hits: 0, misses: 0 });
}

function evict({ entries, capacity }) {
  while (entries.size > capacity) entries.delete(entries.keys().next().value);
}

/** Returns the shared value of `key`, and has `compute` make it if the cache lacks it. */
export function lookUp(heap, cache, key, compute) {
  const { entries, mutex } = cache;
  // A thread that dies in here loses at most one entry, or leaves one too many.
  const withLock = (body) => mutex.withLock(body, { recover: () => evict(cache) });

  const found = withLock(() => {
    const value = entries.get(key);
    if (entries.delete(key)) entries.set(key, value);
    return value;
  });
  heap.add(cache, found === undefined ? 'misses' : 'hits', 1);
  if (found !== undefined) return found;

  // The slow part runs without the lock. The value stays valid here even if it is evicted at once.
  const value = heap.create(compute(key));
  withLock(() => {
    entries.set(key, value);
    evict(cache);
  });
  return value;
}
