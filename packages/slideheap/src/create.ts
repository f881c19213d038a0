import { MessageChannel, Worker } from 'node:worker_threads';
import {
  COLLECTOR_THREAD,
  closedError,
  closeHeap,
  createMemory,
  HeapError,
  type HeapMemory,
  LAYOUT_VERSION,
  messageOf,
  reportFailure,
  SIGNED_OFF,
  statusError,
  Watchdog,
} from '@slideheap/heap';
import { createEntrance } from '@slideheap/mutator';
import type { AnyRoot, Heap, HeapOptions } from './api.js';
import { type Descriptor, openHeaps } from './attach.js';
import { AttachedHeap } from './heap.js';
import { Lifeline } from './lifeline.js';
import { type CollectorData, clockOffsetOf } from './messages.js';
import { configure } from './options.js';

/** How long an exiting process waits for the last lines of a trace. */
const EXIT_WAIT_MS = 2000;

/** Heaps whose traces must be finished if this thread exits without closing them. */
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

function startCollector(workerData: CollectorData): Worker {
  try {
    // The host's flags and preloads are for its own code. Some, such as --input-type, would stop a worker.
    const { NODE_OPTIONS: _, ...env } = process.env;
    const options = {
      name: 'slideheap collector',
      workerData,
      transferList: [workerData.port],
      execArgv: [],
      env,
    };
    return new Worker(new URL('./collector-worker.js', import.meta.url), options);
  } catch (error) {
    throw cannotStart(error);
  }
}

function cannotStart(cause: unknown): HeapError {
  return new HeapError(
    'ERR_COLLECTOR_FAILED',
    `The collector could not start: ${messageOf(cause).split('\n')[0]}. It needs a worker thread, and collector-worker.js beside the library.`,
  );
}

/** Reserves a heap, starts its collector, and attaches the calling thread. */
export async function createHeap<Root extends object = AnyRoot>(
  options: HeapOptions = {},
): Promise<Heap<Root>> {
  const { name, settings, tracePath, algorithm } = configure(options);
  const memory = createMemory(settings);
  const shared = { buffer: memory.buffer, origin: process.hrtime.bigint() };
  const { port1, port2 } = new MessageChannel();
  const worker = startCollector({ ...shared, tracePath, algorithm, port: port2 });
  const descriptor: Descriptor = Object.freeze({
    slideheap: LAYOUT_VERSION,
    ...shared,
    collector: worker.threadId,
  });
  memory.words[COLLECTOR_THREAD] = worker.threadId;
  const lifeline = new Lifeline(memory, port1);

  let started = false;
  const onEnd = (cause: unknown): void => {
    reportFailure(memory, messageOf(cause));
    finishTraceAtExit(memory, false);
    lifeline.cut(started ? statusError(memory) : cannotStart(cause));
  };
  worker.on('error', onEnd).on('exit', () => onEnd('its thread has ended'));
  worker.unref();
  const stop = async (): Promise<void> => {
    lifeline.cut(closedError());
    worker.ref();
    await worker.terminate();
  };

  const seat = await lifeline.call('attach', undefined, name).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  started = true;
  finishTraceAtExit(memory, settings.trace);
  const end = async (): Promise<void> => {
    openHeaps.delete(descriptor.collector);
    closeHeap(memory);
    try {
      const watchdog = new Watchdog(memory);
      if (settings.trace) await lifeline.call('finish', () => watchdog.checkProgress());
    } catch (error) {
      if ((error as HeapError).code === 'ERR_TRACE_FILE') throw error;
    } finally {
      await stop();
    }
  };
  const entrance = createEntrance(memory, { ...seat, clockOffset: clockOffsetOf(shared) });
  const heap = new AttachedHeap({ memory, descriptor, entrance, lifeline, end });
  openHeaps.set(descriptor.collector, Promise.resolve(heap));
  return heap as Heap<object> as Heap<Root>;
}
