/** A collector's thread in a browser. */
import { messageOf, openMemory, reportFailure } from '@slideheap/heap';
import { hostCollector } from '../../collector-host.js';
import type { SharedHeap } from '../../messages.js';
import type { CollectorPlatform } from '../types.js';
import { webClock } from '../web-clock.js';
import { heapName, holdLock, Line } from './line.js';

export interface BrowserOrders extends SharedHeap {
  /** The name of the creator's line. */
  readonly line: string;
}

const COLLECTOR_PLATFORM: CollectorPlatform = {
  commonClock: webClock,
  openFile(): never {
    throw new Error('a browser has no files. Leave the option trace out');
  },
  print: (line: string): void => console.info(line.trimEnd()),
  // The creator ends this thread.
  exit(): void {},
};

export async function hostInBrowser({ line, ...shared }: BrowserOrders): Promise<void> {
  const heap = openMemory(shared.buffer);
  // An uncaught error ends a worker in Node, but not in a browser. A collector must not run on after one.
  const end = (error: unknown): void => {
    reportFailure(heap, messageOf(error));
    close();
  };
  addEventListener('error', (event) => end(event.error ?? event.message));
  addEventListener('unhandledrejection', (event) => end(event.reason));

  await holdLock(heapName(shared));
  const host = hostCollector(heap, shared, false, COLLECTOR_PLATFORM);
  let lines = 0;
  const accept = (name: string): void => host.serve(Line.accept(name), { number: ++lines, thread: 0 }, false);
  new BroadcastChannel(heapName(shared)).onmessage = ({ data }: MessageEvent<string>): void => accept(data);
  accept(line);
  host.start();
}
