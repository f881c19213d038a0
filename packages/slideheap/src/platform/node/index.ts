/** The platform of an application's thread on Node, and on Bun, which has Node's modules. */
import { channel } from 'node:diagnostics_channel';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import threads from 'node:worker_threads';
import { closeHeap, HeapError, type HeapMemory, SIGNED_OFF } from '@slideheap/heap';
import type { FilePath } from '../../api.js';
import { fileError, type SharedHeap } from '../../messages.js';
import { writeOrders } from '../../orders.js';
import type { CollectorStart, CollectorThread, Platform, Port } from '../types.js';
import { addressSpaceLeft, requireRoomForCollector, starting, suitableSizes } from './address-space.js';
import { commonClock } from './clock.js';
import { withEnvironment } from './environment.js';
import { LEVEL_HOST } from './level-host.js';
import { Line } from './line.js';
import { withSavedHeap } from './opening.js';
import { releaseNow, releaseSoon } from './release.js';
import { IS_BUN, whyUnsupported } from './runtime.js';
import { save } from './saving.js';
import { writeSnapshot } from './snapshots.js';

/** How long an exiting process waits for the last lines of a trace. */
const EXIT_WAIT_MS = 2000;

const collections = channel('slideheap:collection');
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

/** The collector's thread has none of the program's flags, so its permissions are checked here. */
function locateTrace(given: string): string {
  const path = resolve(given);
  if (process.permission?.has('fs.write', path) === false)
    throw fileError('trace', given, "Node's permission model forbids it. Name it in --allow-fs-write");
  return path;
}

function locateFile(file: FilePath): string {
  const given = typeof file === 'string' ? file : file.href;
  return given.startsWith('file://') ? fileURLToPath(given) : resolve(given);
}

/** Under a limit, closed heaps make way for a new one. */
function clearAddressSpace(): void {
  if (addressSpaceLeft() !== Infinity) releaseNow();
}

function startCollector({ memory, shared, orders, onEnd }: CollectorStart): CollectorThread {
  requireRoomForCollector(memory.maxBytes);
  writeOrders(memory, orders);
  const line = new Line(memory, shared, true, onEnd);
  starting.collectors++;
  return { port: line, stop: () => line.stopCollector(), hasStarted: () => void starting.collectors-- };
}

function dial(memory: HeapMemory, shared: SharedHeap, onEnd: (cause: unknown) => void): Port {
  const line = new Line(memory, shared, false, onEnd);
  void Promise.resolve().then(line.look);
  return line;
}

export const platform: Platform = {
  isMainThread: threads.isMainThread,
  threadId: threads.threadId,
  // The faster order also relies on what V8's compiler does, which Bun does not have.
  ordersStores: !IS_BUN && (process.arch === 'x64' || process.arch === 'ia32'),
  commonClock,
  level: LEVEL_HOST,
  requireSupport(): void {
    const reason = whyUnsupported();
    if (reason) throw new HeapError('ERR_COLLECTOR_FAILED', reason);
  },
  clearAddressSpace,
  suitableSizes,
  locateTrace,
  startCollector,
  collectorNeeds: "It needs a worker thread: under Node's permission model, pass --allow-worker.",
  dial,
  finishTraceAtExit,
  releaseSoon,
  withEnvironment,
  publish: (message: object): void => collections.publish(message),
  writeSnapshot,
  files: {
    locate: locateFile,
    save,
    withSavedHeap,
  },
  warn: (message: string, code: string): void =>
    process.emitWarning(message, { type: 'SlideheapWarning', code }),
};
