/** Runs a heap's collector on a Node worker: gives it the trace file, and serves the threads' lifelines. */
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import type { MessagePort } from 'node:worker_threads';
import { Collector, type Member } from '@slideheap/collector';
import {
  HeapError,
  type HeapMemory,
  messageOf,
  openMemory,
  reportFailure,
  UNREAD_REPORTS,
} from '@slideheap/heap';
import { TraceWriter } from '@slideheap/trace';
import type { CollectionReport } from './api.js';
import { clockOffsetOf } from './clock.js';
import { cycleLine } from './cycle-line.js';
import { type Call, type CollectorData, fileError, type Introduction, type Reply } from './messages.js';

const STANDARD_ERROR = 2;
/** A creator that never returns to its event loop must not have them pile up. */
const MAX_UNREAD_REPORTS = 1000;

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
      headroom: algorithm.headroom,
    },
  );
  writer.flush();
  if (writer.failure) throw writer.failure;
  return writer;
}

function passOn({ words }: HeapMemory, { log, port }: CollectorData, report: CollectionReport): void {
  try {
    // Straight to the descriptor: a worker's console waits for the main thread, which may be busy for good.
    if (log) writeSync(STANDARD_ERROR, cycleLine(report));
  } catch {
    // A reader that has gone, or is slow, must not stop the collector.
  }
  if (Atomics.load(words, UNREAD_REPORTS) >= MAX_UNREAD_REPORTS) return;
  Atomics.add(words, UNREAD_REPORTS, 1);
  port.postMessage({ report } satisfies Reply);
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
    answerCalls(data.port, () => Promise.reject(fileError('trace', data.tracePath, error)));
    return;
  }
  const warn = (warning: string): void => data.port.postMessage({ warning } satisfies Reply);
  const report = (ended: CollectionReport): void => passOn(heap, data, ended);
  const collector = new Collector(heap, data.algorithm, { clockOffset, trace, warn, report });
  const ended = collector.run();
  const finish = async (): Promise<void> => {
    await ended;
    if (trace?.failure) throw fileError('trace', data.tracePath, trace.failure);
  };
  serve(collector, data.port, finish);
  process.on('workerMessage', (message: unknown) => {
    const port = (message as Partial<Introduction> | null)?.slideheapLifeline;
    if (port) serve(collector, port, finish);
  });
}
