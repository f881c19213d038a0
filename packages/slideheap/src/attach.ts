import {
  closedError,
  HEAP_ID,
  HeapError,
  type HeapMemory,
  messageOf,
  notADescriptor,
  openMemory,
  requireCollector,
  statusError,
} from '@slideheap/heap';
import { createEntrance } from '@slideheap/mutator';
import { platform } from '#platform';
import type { AnyRoot, AttachOptions, Heap, HeapDescriptor } from './api.js';
import { clockOffsetOf } from './clock.js';
import { type Descriptor, keyOf, openHeaps, readDescriptor } from './descriptor.js';
import { AttachedHeap } from './heap.js';
import { Lifeline } from './lifeline.js';
import { configureAttachment } from './options.js';
import { readOrders } from './orders.js';

function explainUndelivered(memory: HeapMemory, error: unknown): HeapError {
  if (error instanceof HeapError) return error;
  return (
    statusError(memory) ??
    new HeapError('ERR_COLLECTOR_FAILED', `The collector is gone (${messageOf(error)}). Create a new heap.`)
  );
}

async function join(memory: HeapMemory, descriptor: Descriptor, name: string): Promise<Heap> {
  let answered = false;
  const { buffer, origin, id } = descriptor;
  const port = platform.dial(memory, { buffer, origin, id }, (error: unknown) => {
    if (!answered) lifeline.cut(explainUndelivered(memory, error));
  });
  const lifeline = new Lifeline(memory, port);
  try {
    const seat = await lifeline.call('attach', undefined, name);
    answered = true;
    const attachment = { ...seat, clockOffset: clockOffsetOf(descriptor, platform.commonClock) };
    const entrance = createEntrance(memory, attachment);
    // Such a heap may have no creator left to finish its trace.
    if (memory.trace && platform.isMainThread && readOrders(memory).outliveCreator)
      platform.finishTraceAtExit?.(memory, true);
    const end = async (): Promise<void> => {
      openHeaps.delete(keyOf(descriptor));
      platform.finishTraceAtExit?.(memory, false);
      // The slot is given up only after any `mutate` that called `close` has returned.
      await undefined;
      // Whatever keeps the call from succeeding, cutting the lifeline detaches the thread too.
      await lifeline.call('detach').catch(() => {});
      lifeline.cut(closedError());
    };
    return new AttachedHeap({ memory, descriptor, attachment, entrance, lifeline, end });
  } catch (error) {
    openHeaps.delete(keyOf(descriptor));
    lifeline.cut(error);
    throw error;
  }
}

/**
 * Joins the heap that `descriptor` describes, from any thread of the process, even while the others are blocked. A
 * thread that is already attached gets the same `Heap` again.
 */
export async function attachHeap<Root extends object = AnyRoot>(
  descriptor: HeapDescriptor,
  options: AttachOptions = {},
): Promise<Heap<Root>> {
  platform.requireSupport();
  const name = configureAttachment(options);
  const checked = readDescriptor(descriptor);
  const memory = openMemory(checked.buffer, checked.binary);
  requireCollector(memory);
  if (memory.words[HEAP_ID] !== checked.id) throw notADescriptor();
  const heap = openHeaps.get(keyOf(checked)) ?? platform.level.detach(() => join(memory, checked, name));
  openHeaps.set(keyOf(checked), heap);
  return heap as Promise<Heap<Root>>;
}
