/** Runs ../collector-host.ts on a Web Worker, with lines in the place of Node's ports. */
import type { MessagePort } from 'node:worker_threads';
import { messageOf, openMemory, reportFailure } from '@slideheap/heap';
import { hostCollector } from '../collector-host.js';
import type { SharedHeap } from '../messages.js';
import { heapName, holdLock, Line } from './line.js';

export interface BrowserOrders extends SharedHeap {
  /** The name of the creator's line. */
  readonly line: string;
}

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
  // The creator ends this thread.
  const host = hostCollector(heap, shared, false, { exit: () => {} });
  let lines = 0;
  // The host uses only `on` and `postMessage`.
  const accept = (name: string): void =>
    host.serve(Line.accept(name) as unknown as MessagePort, { number: ++lines, thread: 0 }, false);
  new BroadcastChannel(heapName(shared)).onmessage = ({ data }: MessageEvent<string>): void => accept(data);
  accept(line);
  host.start();
}
