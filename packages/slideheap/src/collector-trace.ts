/** The file of a heap's trace, on the collector's thread. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Algorithm, HeapMemory } from '@slideheap/heap';
import { TraceWriter } from '@slideheap/trace';

/** Starts the trace. Throws if the file cannot be written. */
export function startTrace(
  heap: HeapMemory,
  path: string,
  algorithm: Algorithm,
  clockOffset: number,
): TraceWriter {
  const file = openSync(path, 'w');
  const writer = new TraceWriter(
    { append: (text: string) => writeFileSync(file, text), close: () => closeSync(file) },
    {
      startedAt: new Date(Date.now() - performance.now() - clockOffset).toISOString(),
      plan: algorithm.plan,
      view: algorithm.view,
      cycles: algorithm.cycles,
      memoryOrder: heap.strict ? 'strict' : 'x86',
      maxBytes: heap.maxBytes,
      headroom: algorithm.headroom,
    },
  );
  writer.flush();
  if (writer.failure) throw writer.failure;
  return writer;
}

/** Adds to the trace of a collector that has died. A file that cannot be opened ends the trace, and not the heap. */
export function continueTrace(path: string): TraceWriter {
  let file: number | undefined;
  return new TraceWriter({
    append(text: string): void {
      file ??= openSync(path, 'a');
      writeFileSync(file, text);
    },
    close: (): void => void (file === undefined || closeSync(file)),
  });
}
