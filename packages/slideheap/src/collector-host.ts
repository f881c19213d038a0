/** Runs a heap's collector on a Node worker: gives it the trace file, and serves the threads' lifelines. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { MessagePort } from 'node:worker_threads';
import { Collector, type Member } from '@slideheap/collector';
import { describe, HeapError, type HeapMemory, messageOf, openMemory, reportFailure } from '@slideheap/heap';
import { TraceWriter } from '@slideheap/trace';
import { type Call, type CollectorData, clockOffsetOf, type Introduction, type Reply } from './messages.js';

function traceError(path: string | undefined, cause: unknown): HeapError {
  const reason = messageOf(cause).split(/[,\n]/)[0];
  return new HeapError('ERR_TRACE_FILE', `Cannot write the trace to ${describe(path)}: ${reason}.`);
}

function openTrace(
  heap: HeapMemory,
  { tracePath, algorithm }: CollectorData,
  clockOffset: number,
): TraceWriter | undefined {
  if (tracePath === undefined) return undefined;
  const file = openSync(tracePath, 'w');
  const writer = new TraceWriter(
    { append: (text: string) => writeFileSync(file, text), close: () => closeSync(file) },
    {
      startedAt: new Date(Date.now() - performance.now() - clockOffset).toISOString(),
      plan: algorithm.plan,
      view: algorithm.view,
      cycles: algorithm.cycles,
      memoryOrder: heap.strict ? 'strict' : 'x86',
      maxBytes: heap.maxBytes,
    },
  );
  writer.flush();
  if (writer.failure) throw writer.failure;
  return writer;
}

function answerCalls(port: MessagePort, perform: (call: Call) => unknown): void {
  port.on('message', async (call: Call) => {
    const { id } = call;
    try {
      port.postMessage({ id, result: await perform(call) } satisfies Reply);
    } catch (error) {
      const code = error instanceof HeapError ? error.code : 'ERR_COLLECTOR_FAILED';
      port.postMessage({ id, code, message: messageOf(error) } satisfies Reply);
    }
  });
}

function serve(collector: Collector, port: MessagePort, finish: () => Promise<void>): void {
  let member: Member | undefined;
  const detach = (died: boolean): void => member && collector.detach(member, died);
  // A worker's ports close only after its JavaScript has stopped for good.
  port.on('close', () => detach(true));
  answerCalls(port, ({ call, name }: Call) => {
    if (call === 'attach') {
      member = collector.attach(String(name));
      return { slot: member.slot, id: member.id };
    }
    if (call === 'detach') return detach(false);
    return call === 'finish' ? finish() : collector[call]();
  });
}

export function hostCollector(data: CollectorData): void {
  const heap = openMemory(data.buffer);
  const clockOffset = clockOffsetOf(data);
  // A thread that is blocked sees no event, so it must find the failure in the heap.
  process.on('uncaughtExceptionMonitor', (error: unknown) => reportFailure(heap, messageOf(error)));

  let trace: TraceWriter | undefined;
  try {
    trace = openTrace(heap, data, clockOffset);
  } catch (error) {
    answerCalls(data.port, () => Promise.reject(traceError(data.tracePath, error)));
    return;
  }
  const warn = (warning: string): void => data.port.postMessage({ warning } satisfies Reply);
  const collector = new Collector(heap, data.algorithm, { clockOffset, trace, warn });
  const ended = collector.run();
  const finish = async (): Promise<void> => {
    await ended;
    if (trace?.failure) throw traceError(data.tracePath, trace.failure);
  };
  serve(collector, data.port, finish);
  process.on('workerMessage', (message: unknown) => {
    const port = (message as Partial<Introduction> | null)?.slideheapLifeline;
    if (port) serve(collector, port, finish);
  });
}
