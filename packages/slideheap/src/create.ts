import {
  COLLECTOR_THREAD,
  closedError,
  closeHeap,
  createMemory,
  HeapError,
  LAYOUT_VERSION,
  messageOf,
  reportFailure,
  statusError,
  Watchdog,
} from '@slideheap/heap';
import { createEntrance } from '@slideheap/mutator';
import type { AnyRoot, Heap, HeapOptions } from './api.js';
import { clockOffsetOf } from './clock.js';
import { type Descriptor, openHeaps } from './descriptor.js';
import { AttachedHeap } from './heap.js';
import { Lifeline } from './lifeline.js';
import { configure } from './options.js';
import { platform } from './platform.js';
import type { CollectorOrders, CollectorThread } from './platform-types.js';

function startCollector(orders: CollectorOrders, onEnd: (cause: unknown) => void): CollectorThread {
  try {
    return platform.startCollector(orders, onEnd);
  } catch (error) {
    throw cannotStart(error);
  }
}

function cannotStart(cause: unknown): HeapError {
  return new HeapError(
    'ERR_COLLECTOR_FAILED',
    `The collector could not start: ${messageOf(cause).split('\n')[0]}. ${platform.collectorNeeds}`,
  );
}

/** Reserves a heap, starts its collector, and attaches the calling thread. */
export async function createHeap<Root extends object = AnyRoot>(
  options: HeapOptions = {},
): Promise<Heap<Root>> {
  platform.requireSupport();
  const { name, settings, tracePath, log, algorithm } = configure(
    platform.withEnvironment?.(options) ?? options,
  );
  const memory = createMemory(settings);
  const shared = { buffer: memory.buffer, origin: process.hrtime.bigint() };
  let started = false;
  const thread = startCollector({ ...shared, tracePath, log, algorithm }, (cause: unknown) => {
    reportFailure(memory, messageOf(cause));
    platform.finishTraceAtExit?.(memory, false);
    lifeline.cut(started ? statusError(memory) : cannotStart(cause));
  });
  const descriptor: Descriptor = Object.freeze({
    slideheap: LAYOUT_VERSION,
    ...shared,
    collector: thread.id,
  });
  memory.words[COLLECTOR_THREAD] = thread.id;
  const lifeline = new Lifeline(memory, thread.port);
  const stop = (): Promise<void> => {
    lifeline.cut(closedError());
    return thread.stop();
  };

  const seat = await lifeline.call('attach', undefined, name).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  started = true;
  platform.finishTraceAtExit?.(memory, settings.trace);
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
  lifeline.onReport = (report) => platform.publish?.({ ...report, heap });
  openHeaps.set(descriptor.collector, Promise.resolve(heap));
  return heap as Heap<object> as Heap<Root>;
}
