import { MessageChannel, postMessageToThread } from 'node:worker_threads';
import {
  COLLECTOR_THREAD,
  closedError,
  HeapError,
  type HeapMemory,
  LAYOUT_VERSION,
  messageOf,
  notADescriptor,
  openMemory,
  requireCollector,
  statusError,
  wrongVersion,
} from '@slideheap/heap';
import { createEntrance } from '@slideheap/mutator';
import type { AnyRoot, AttachOptions, Heap, HeapDescriptor } from './api.js';
import { AttachedHeap } from './heap.js';
import { Lifeline } from './lifeline.js';
import { clockOffsetOf, type Introduction, type SharedHeap } from './messages.js';
import { configureAttachment } from './options.js';

export interface Descriptor extends HeapDescriptor, SharedHeap {
  /** The collector's `threadId`, which no other thread of the process ever has. */
  readonly collector: number;
}

/** This thread's open heaps, by collector. It also keeps their lifelines from being garbage-collected. */
export const openHeaps = new Map<number, Promise<Heap>>();

function readDescriptor(value: unknown): Descriptor {
  const { slideheap, buffer, origin, collector } = (value ?? {}) as Partial<Descriptor>;
  if (typeof slideheap !== 'number') throw notADescriptor();
  if (slideheap !== LAYOUT_VERSION) throw wrongVersion(slideheap);
  if (!buffer || typeof origin !== 'bigint' || typeof collector !== 'number') throw notADescriptor();
  return Object.freeze({ slideheap, buffer, origin, collector });
}

/** Node routes the port through the main thread, which must therefore be running its event loop. */
function explainUndelivered(memory: HeapMemory, error: unknown): HeapError {
  if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_MESSAGING_TIMEOUT') {
    return new HeapError(
      'ERR_COLLECTOR_TIMEOUT',
      `This thread could not reach the collector within ${memory.stallTimeoutMs} ms. The main thread must not block while others attach.`,
    );
  }
  return (
    statusError(memory) ??
    new HeapError('ERR_COLLECTOR_FAILED', `The collector is gone (${messageOf(error)}). Create a new heap.`)
  );
}

async function join(memory: HeapMemory, descriptor: Descriptor, name: string): Promise<Heap> {
  const { port1, port2 } = new MessageChannel();
  const lifeline = new Lifeline(memory, port1);
  const introduction: Introduction = { slideheapLifeline: port2 };
  let answered = false;
  postMessageToThread(descriptor.collector, introduction, [port2], memory.stallTimeoutMs).catch(
    (error: unknown) => {
      if (!answered) lifeline.cut(explainUndelivered(memory, error));
    },
  );
  try {
    const seat = await lifeline.call('attach', undefined, name);
    answered = true;
    const entrance = createEntrance(memory, { ...seat, clockOffset: clockOffsetOf(descriptor) });
    const end = async (): Promise<void> => {
      openHeaps.delete(descriptor.collector);
      // The slot is given up only after any `mutate` that called `close` has returned.
      await undefined;
      // Whatever keeps the call from succeeding, cutting the lifeline detaches the thread too.
      await lifeline.call('detach').catch(() => {});
      lifeline.cut(closedError());
    };
    return new AttachedHeap({ memory, descriptor, entrance, lifeline, end });
  } catch (error) {
    openHeaps.delete(descriptor.collector);
    lifeline.cut(error);
    throw error;
  }
}

/** Joins the heap that `descriptor` describes. A thread that is already attached gets the same `Heap` again. */
export async function attachHeap<Root extends object = AnyRoot>(
  descriptor: HeapDescriptor,
  options: AttachOptions = {},
): Promise<Heap<Root>> {
  const name = configureAttachment(options);
  const checked = readDescriptor(descriptor);
  const memory = openMemory(checked.buffer);
  requireCollector(memory);
  if (memory.words[COLLECTOR_THREAD] !== checked.collector) throw notADescriptor();
  const heap = openHeaps.get(checked.collector) ?? join(memory, checked, name);
  openHeaps.set(checked.collector, heap);
  return heap as Promise<Heap<Root>>;
}
