import {
  closedError,
  closeHeap,
  HEAP_ID,
  HeapError,
  LAYOUT_VERSION,
  LEAKED,
  LEAKS,
  leaksOf,
  messageOf,
  reportFailure,
  statusError,
  Watchdog,
} from '@slideheap/heap';
import { createEntrance } from '@slideheap/mutator';
import { FILL } from '@slideheap/objects';
import { platform } from '#platform';
import type { AnyRoot, Heap, HeapOptions } from './api.js';
import { clockOffsetOf } from './clock.js';
import { type Descriptor, keyOf, openHeaps } from './descriptor.js';
import { AttachedHeap } from './heap.js';
import { Lifeline } from './lifeline.js';
import { type Configuration, configure } from './options.js';
import type { CollectorStart, CollectorThread, SavedHeap } from './platform/types.js';
import { reserve } from './reserve.js';

function startCollector(start: CollectorStart): CollectorThread {
  try {
    return platform.startCollector(start);
  } catch (error) {
    platform.releaseSoon?.(start.memory.buffer, 0);
    throw error instanceof HeapError ? error : cannotStart(error);
  }
}

function cannotStart(cause: unknown): HeapError {
  return new HeapError(
    'ERR_COLLECTOR_FAILED',
    `The collector could not start: ${messageOf(cause).split('\n')[0]}. ${platform.collectorNeeds}`,
  );
}

/**
 * Reserves a heap, starts its collector on a worker, and attaches the calling thread. `Root` is the type of
 * `heap.root`. An idle heap does not keep the process alive, and by default a heap ends with the thread that created
 * it.
 */
export async function createHeap<Root extends object = AnyRoot>(
  options: HeapOptions = {},
): Promise<Heap<Root>> {
  platform.requireSupport();
  const configuration = configure(platform.withEnvironment?.(options) ?? options);
  const { from } = configuration;
  const heap = platform.level.detach(() =>
    from === undefined
      ? create(configuration)
      : from.files.withSavedHeap(from.path, (saved) => createFrom(saved, configuration)),
  );
  return heap as Promise<Heap<object>> as Promise<Heap<Root>>;
}

async function createFrom(saved: SavedHeap, configuration: Configuration): Promise<AttachedHeap> {
  const heap = await create(configuration);
  try {
    heap[FILL](saved);
    return heap;
  } catch (error) {
    await heap.close();
    throw error;
  }
}

async function create(configuration: Configuration): Promise<AttachedHeap> {
  const { name, settings, tracePath, labels, log, algorithm, outliveCreator } = configuration;
  const trace =
    tracePath === undefined ? undefined : { given: tracePath, path: platform.locateTrace(tracePath), labels };
  const memory = reserve(configuration);
  const shared = {
    buffer: memory.buffer,
    origin: platform.commonClock(),
    id: (Math.random() * 2 ** 32) | 0,
  };
  const descriptor: Descriptor = Object.freeze({
    slideheap: LAYOUT_VERSION,
    ...shared,
    binary: memory.binary.buffer,
  });
  memory.words[HEAP_ID] = shared.id;
  memory.words[LEAKED] = LEAKS.indexOf(leaksOf(algorithm));
  let started = false;
  const thread = startCollector({
    memory,
    shared,
    orders: { trace, log, algorithm, outliveCreator },
    onEnd(cause: unknown) {
      reportFailure(memory, messageOf(cause));
      platform.finishTraceAtExit?.(memory, false);
      lifeline.cut(started ? statusError(memory) : cannotStart(cause));
    },
  });
  const lifeline = new Lifeline(memory, thread.port);
  const stop = (): Promise<void> => {
    platform.finishTraceAtExit?.(memory, false);
    lifeline.cut(closedError());
    return thread.stop();
  };

  const seat = await lifeline
    .call('attach', undefined, name)
    .finally(thread.hasStarted)
    .catch(async (error: unknown) => {
      await stop();
      platform.releaseSoon?.(memory.buffer, 0);
      throw error;
    });
  started = true;
  platform.finishTraceAtExit?.(memory, settings.trace && (platform.isMainThread || !outliveCreator));
  const end = async (): Promise<void> => {
    openHeaps.delete(keyOf(shared));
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
  const attachment = { ...seat, clockOffset: clockOffsetOf(shared, platform.commonClock) };
  const entrance = createEntrance(memory, attachment);
  const heap = new AttachedHeap({ memory, descriptor, attachment, entrance, lifeline, end });
  openHeaps.set(keyOf(shared), Promise.resolve(heap));
  return heap;
}
