/** Node's threads. The browser bundle has browser/platform.ts in this file's place. */
import { channel } from 'node:diagnostics_channel';
import { writeFile } from 'node:fs/promises';
import threads, { MessageChannel, Worker } from 'node:worker_threads';
import { closeHeap, HeapError, type HeapMemory, SIGNED_OFF } from '@slideheap/heap';
import type { Descriptor } from './descriptor.js';
import { withEnvironment } from './environment.js';
import type { CollectorData, Introduction } from './messages.js';
import type { CollectorOrders, CollectorThread, Platform, Port } from './platform-types.js';

/** workers/src/collector.ts as a script. It travels as text, so no bundler can leave it behind. */
declare const COLLECTOR_SOURCE: string;

/** How long an exiting process waits for the last lines of a trace. */
const EXIT_WAIT_MS = 2000;

const collections = channel('slideheap:collection');
const tracedHeaps = new Set<HeapMemory>();

function finishTraces(): void {
  for (const memory of tracedHeaps) closeHeap(memory);
  for (const memory of tracedHeaps) Atomics.wait(memory.words, SIGNED_OFF, 0, EXIT_WAIT_MS);
}

function finishTraceAtExit(memory: HeapMemory, wanted: boolean): void {
  if (wanted) tracedHeaps.add(memory);
  else tracedHeaps.delete(memory);
  process.off('exit', finishTraces);
  if (tracedHeaps.size > 0) process.on('exit', finishTraces);
}

function startCollector(orders: CollectorOrders, onEnd: (cause: unknown) => void): CollectorThread {
  const { port1, port2 } = new MessageChannel();
  // The host's flags and preloads are for its own code. Some, such as --input-type, would stop a worker.
  const { NODE_OPTIONS: _, ...env } = process.env;
  const worker = new Worker(COLLECTOR_SOURCE, {
    eval: true,
    name: 'slideheap collector',
    workerData: { ...orders, port: port2 } satisfies CollectorData,
    transferList: [port2],
    execArgv: [],
    env,
  });
  worker.on('error', onEnd).on('exit', () => onEnd('its thread has ended'));
  worker.unref();
  const stop = async (): Promise<void> => {
    worker.ref();
    await worker.terminate();
  };
  return { id: worker.threadId, port: port1, stop };
}

/** Node routes the port through the main thread, which must therefore be running its event loop. */
function dial(
  { collector }: Descriptor,
  { stallTimeoutMs }: HeapMemory,
  onFailure: (cause: unknown) => void,
): Port {
  const { port1, port2 } = new MessageChannel();
  const introduction: Introduction = { slideheapLifeline: port2 };
  threads
    .postMessageToThread(collector, introduction, [port2], stallTimeoutMs)
    .catch((error: NodeJS.ErrnoException) =>
      onFailure(
        error.code === 'ERR_WORKER_MESSAGING_TIMEOUT'
          ? new HeapError(
              'ERR_COLLECTOR_TIMEOUT',
              `This thread could not reach the collector within ${stallTimeoutMs} ms. The main thread must not block while others attach.`,
            )
          : error,
      ),
    );
  return port1;
}

export const platform: Platform = {
  requireSupport(): void {
    if (typeof threads.postMessageToThread === 'function') return;
    throw new HeapError(
      'ERR_COLLECTOR_FAILED',
      `Node ${process.version} has no postMessageToThread, by which threads reach the collector. Use Node 20.19, 22.12 or later.`,
    );
  },
  startCollector,
  collectorNeeds: "It needs a worker thread: under Node's permission model, pass --allow-worker.",
  dial,
  finishTraceAtExit,
  withEnvironment,
  publish: (message: object): void => collections.publish(message),
  writeFile,
  warn: (message: string): void =>
    process.emitWarning(message, { type: 'SlideheapWarning', code: 'SLIDEHEAP_SLOW_THREAD' }),
};
