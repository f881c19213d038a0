/** Runs ../collector-host.ts on a Web Worker, with lines in the place of Node's ports. */
import type { MessagePort } from 'node:worker_threads';
import { hostCollector } from '../collector-host.js';
import type { Introduction } from '../messages.js';
import type { CollectorOrders } from '../platform-types.js';
import { holdLock, Line } from './line.js';
import { process } from './process.js';

export interface BrowserOrders extends CollectorOrders {
  readonly heapName: string;
  /** The name of the creator's line. */
  readonly line: string;
}

/** The host uses only `on` and `postMessage`. */
function accept(line: string): MessagePort {
  return Line.accept(line) as unknown as MessagePort;
}

export async function hostInBrowser({ heapName, line, ...orders }: BrowserOrders): Promise<void> {
  // An uncaught error ends a worker in Node, but not in a browser. A collector must not run on after one.
  const end = (error: unknown): void => {
    process.emit('uncaughtExceptionMonitor', error);
    close();
  };
  addEventListener('error', (event) => end(event.error ?? event.message));
  addEventListener('unhandledrejection', (event) => end(event.reason));

  await holdLock(heapName);
  new BroadcastChannel(heapName).onmessage = ({ data }: MessageEvent<string>): void =>
    process.emit('workerMessage', { slideheapLifeline: accept(data) } satisfies Introduction);
  hostCollector({ ...orders, port: accept(line) });
}
