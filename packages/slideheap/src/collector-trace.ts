/** The file of a heap's trace, on the collector's thread. */
import type { Algorithm, HeapMemory } from '@slideheap/heap';
import { TraceWriter } from '@slideheap/trace';
import type { TextFile } from './platform/types.js';

/** Starts the trace. Throws if the file cannot be written. */
export function startTrace(
  heap: HeapMemory,
  file: TextFile,
  algorithm: Algorithm,
  clockOffset: number,
): TraceWriter {
  const writer = new TraceWriter(file, {
    startedAt: new Date(Date.now() - performance.now() - clockOffset).toISOString(),
    plan: algorithm.plan,
    view: algorithm.view,
    cycles: algorithm.cycles,
    memoryOrder: heap.strict ? 'strict' : 'x86',
    maxBytes: heap.maxBytes,
    headroom: algorithm.headroom,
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
