/** The platform of a page, or of an application's Web Worker. */
import { HeapError, type HeapMemory } from '@slideheap/heap';
import { mayBlock } from '@slideheap/sync';
import { fileError, type SharedHeap } from '../../messages.js';
import { writeOrders } from '../../orders.js';
import type { CollectorStart, CollectorThread, Platform, Port, SnapshotJob } from '../types.js';
import { webClock } from '../web-clock.js';
import { LEVEL_HOST } from './level-host.js';
import { CONNECTED, heapName, Line } from './line.js';
import type { BrowserOrders } from './office.js';

/** workers/src/collector-browser.ts as a script. It travels as text, so no bundler can leave it behind. */
declare const COLLECTOR_SOURCE: string;

/** A browser tells little of its memory, and Chromium gives no buffer of 2 GiB. The first heap's stays below that. */
const AUTOMATIC_BYTES = 512 * 2 ** 20;

function unsupported(message: string): HeapError {
  return new HeapError('ERR_COLLECTOR_FAILED', message);
}

function requireSupport(): void {
  if (!globalThis.crossOriginIsolated)
    throw unsupported(
      'A heap needs shared memory, which a browser gives only to a cross-origin isolated page. Serve the page and its workers over HTTPS or from localhost, with the headers "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp".',
    );
  const features = { 'Atomics.waitAsync': Atomics.waitAsync, 'Web Locks': globalThis.navigator?.locks };
  for (const [name, feature] of Object.entries(features))
    if (!feature) throw unsupported(`A heap needs ${name}, which this browser lacks. Use a newer one.`);
}

function newLine(heap: string): Line {
  return new Line(`${heap} ${crypto.randomUUID()}`);
}

function startWorker(): Worker {
  const url = URL.createObjectURL(new Blob([COLLECTOR_SOURCE], { type: 'text/javascript' }));
  try {
    return new Worker(url, { name: 'slideheap collector' });
  } finally {
    URL.revokeObjectURL(url);
  }
}

function startCollector({ memory, shared, orders, onEnd }: CollectorStart): CollectorThread {
  if (orders.outliveCreator)
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      'In a browser, a heap ends with its creator. Leave outliveCreator out.',
    );
  writeOrders(memory, orders);
  const name = heapName(shared);
  const worker = startWorker();
  const line = newLine(name);
  const fail = (cause: unknown): void => {
    worker.terminate();
    onEnd(cause);
  };
  worker.onerror = (event: ErrorEvent): void => {
    event.preventDefault();
    fail(event.message ?? 'the browser refused its script');
  };
  // Until then the collector may not have its lock, and a grant would prove nothing.
  line.on(CONNECTED, () => line.closeWith(name));
  line
    .hold()
    .then(() => worker.postMessage({ ...shared, line: line.name } satisfies BrowserOrders))
    .catch(fail);
  return { port: line, stop: async (): Promise<void> => worker.terminate() };
}

function dial(_: HeapMemory, shared: SharedHeap, onFailure: (cause: unknown) => void): Port {
  const name = heapName(shared);
  const line = newLine(name);
  const introduce = (): void => {
    const door = new BroadcastChannel(name);
    door.postMessage(line.name);
    door.close();
  };
  line.on('close', () => onFailure('its thread has ended'));
  line.closeWith(name);
  line.hold().then(introduce).catch(onFailure);
  return line;
}

export const platform: Platform = {
  isMainThread: !mayBlock(),
  // Browsers do not number their workers.
  threadId: 1 + Math.floor(Math.random() * 99_999),
  // What a browser says of its processor can be overridden.
  ordersStores: false,
  commonClock: webClock,
  level: LEVEL_HOST,
  requireSupport,
  suitableSizes: (openHeaps) => (maxBytes) =>
    maxBytes <= (openHeaps === 0 ? AUTOMATIC_BYTES : AUTOMATIC_BYTES / 2),
  locateTrace: (given: string): string => given,
  startCollector,
  collectorNeeds:
    'It needs Web Locks and a Web Worker: a Content-Security-Policy must allow "worker-src blob:".',
  dial,
  writeSnapshot: ({ path }: SnapshotJob): Promise<void> =>
    Promise.reject(fileError('snapshot', path, 'a browser has no files')),
  warn: (message: string): void => console.warn(`slideheap: ${message}`),
};
