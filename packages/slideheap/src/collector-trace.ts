/** The file of a heap's trace, on the collector's thread. */
import type { HeapMemory } from '@slideheap/heap';
import { TraceWriter } from '@slideheap/trace';
import type { Orders } from './orders.js';
import type { TextFile } from './platform/types.js';

/** Starts the trace. Throws if the file cannot be written. */
export function startTrace(
  heap: HeapMemory,
  file: TextFile,
  orders: Orders,
  clockOffset: number,
): TraceWriter {
  const { algorithm, log, outliveCreator, trace } = orders;
  const writer = new TraceWriter(file, {
    startedAt: new Date(Date.now() - performance.now() - clockOffset).toISOString(),
    plan: algorithm.plan,
    view: algorithm.view,
    cycles: algorithm.cycles,
    memoryOrder: heap.strict ? 'strict' : 'x86',
    maxBytes: heap.maxBytes,
    headroom: algorithm.headroom,
    cycleFilters: algorithm.filters,
    candidateDelay: algorithm.delay,
    trialEvery: algorithm.trialEvery ?? 'auto',
    prefetch: algorithm.prefetch,
    collectorThreads: algorithm.collectorThreads ?? 'auto',
    stallTimeoutMs: heap.stallTimeoutMs,
    debug: heap.debug,
    profile: heap.profile,
    log,
    outliveCreator,
    labels: trace?.labels,
  });
  writer.flush();
  if (writer.failure) throw writer.failure;
  return writer;
}

/** Adds to the trace of a collector that has died. A file that cannot be opened ends the trace, and not the heap. */
export function continueTrace(open: () => TextFile): TraceWriter {
  let file: TextFile | undefined;
  return new TraceWriter({
    append(text: string): void {
      file ??= open();
      file.append(text);
    },
    close: (): void => file?.close(),
  });
}
