/** The ways in which an application's threads can have one table of records. */
import { createRequire } from 'node:module';
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { constant, type Heap } from 'slideheap';

export interface Store {
  get<T>(key: string): T | undefined;
  set(key: string, value: object): unknown;
  /** Runs the writes of one step, in whatever the store has for a batch of them. */
  batch(writes: () => void): void;
  /** Takes in what other threads have written, where that needs a call. */
  refresh(): void;
}

/** `'copies'` is a native Map in each thread, which posts its writes to the others. */
export type Way = 'slideheap' | 'lmdb' | 'copies';

export function sharedStore(heap: Heap): Store {
  const records: Map<string, unknown> = heap.root.records;
  return {
    get: <T>(key: string) => records.get(key) as T,
    set: (key, value) => records.set(key, constant(value)),
    batch: (writes) => writes(),
    refresh() {},
  };
}

/** At its best: shared record structures, a write map and no flush to disk. */
export function openLmdb(path: string) {
  const { open } = createRequire(import.meta.url)('lmdb');
  return open({ path, noSync: true, useWritemap: true, sharedStructuresKey: Symbol.for('structures') });
}

export function lmdbStore(path: string): Store {
  const db = openLmdb(path);
  return {
    get: (key) => db.get(key),
    set: (key, value) => db.putSync(key, value),
    batch(writes) {
      db.transactionSync(writes);
    },
    refresh: () => db.resetReadTxn(),
  };
}

/** `load` gives this thread's copy its first records. */
export function copiedStore(name: string, load: (store: Store) => void): Store {
  const records = new Map<string, unknown>();
  const channel = new BroadcastChannel(name);
  let changes: [string, unknown][] | undefined;
  const apply = (batch: [string, unknown][]): void => {
    for (const [key, value] of batch) records.set(key, value);
  };
  const store: Store = {
    get: <T>(key: string) => records.get(key) as T,
    set(key, value) {
      records.set(key, value);
      changes?.push([key, value]);
    },
    refresh() {
      const port = channel as unknown as MessagePort;
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
        apply(next.message);
    },
    batch(writes) {
      changes = [];
      writes();
      channel.postMessage(changes);
    },
  };
  channel.onmessage = (event): void => apply((event as MessageEvent).data);
  channel.unref();
  load(store);
  return store;
}
