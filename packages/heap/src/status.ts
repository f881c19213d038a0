/** How threads learn, from shared memory alone, that the heap has ended or that the collector is stuck. */
import { now } from '@slideheap/sync';
import { BLOCK_BYTES } from './blocks.js';
import {
  BLOCK_FRONTIER,
  CLOSED,
  DISTURBANCES,
  DOORBELL,
  FAILED,
  OPEN,
  OVERDUE_MS,
  PROGRESS,
  REQUEST,
  STATUS,
  signal,
} from './control.js';
import { HeapError } from './errors.js';
import type { HeapMemory } from './memory.js';
import { CLOSING } from './threads.js';

/** No wait for the collector sleeps longer than this without a look at its `Watchdog`. */
export const WATCH_MS = 50;

/** The time that one phase may take before a waiter gives up: a base, and more for each byte in use. */
const PHASE_BASE_MS = 10_000;
const PHASE_BYTES_PER_MS = 8192;

export function writeNotice(notice: Uint16Array, text: string): void {
  for (let i = 0; i < notice.length; i++) notice[i] = i < text.length ? text.charCodeAt(i) : 0;
}

export function readNotice(notice: Uint16Array): string {
  const end = notice.indexOf(0);
  return String.fromCharCode(...notice.subarray(0, end < 0 ? notice.length : end));
}

function endHeap({ words }: HeapMemory, status: typeof CLOSED | typeof FAILED): void {
  Atomics.compareExchange(words, STATUS, OPEN, status);
  Atomics.notify(words, REQUEST);
  signal(words, PROGRESS);
}

/** Every thread gets `ERR_HEAP_CLOSED` at its next safepoint, and the collector ends. */
export function closeHeap(heap: HeapMemory): void {
  Atomics.or(heap.words, REQUEST, CLOSING);
  Atomics.add(heap.words, DISTURBANCES, 1);
  endHeap(heap, CLOSED);
  signal(heap.words, DOORBELL);
}

/** Records that the collector will never run again. Only one who knows that for sure may call this. */
export function reportFailure(heap: HeapMemory, cause: string): void {
  if (Atomics.load(heap.words, STATUS) !== OPEN) return;
  writeNotice(heap.failure, cause);
  endHeap(heap, FAILED);
}

export function closedError(): HeapError {
  return new HeapError(
    'ERR_HEAP_CLOSED',
    'The heap is closed: close() was called, or the thread that created it has ended. Finish all work on it before that.',
  );
}

/** The error for a call that needs the collector, if there is none any more. */
export function statusError(heap: HeapMemory): HeapError | undefined {
  const status = Atomics.load(heap.words, STATUS);
  if (status === OPEN) return undefined;
  if (status === CLOSED) return closedError();
  return new HeapError(
    'ERR_COLLECTOR_FAILED',
    `The collector has stopped: ${readNotice(heap.failure)}. The data is still readable; copy it to a new heap.`,
  );
}

export function requireCollector(heap: HeapMemory): void {
  const error = statusError(heap);
  if (error) throw error;
}

/** `requireCollector` between the slices of a wait, where a thread that sees no event looks for the collector's death. */
export function attendToCollector(heap: HeapMemory): void {
  heap.whileWaiting.run();
  requireCollector(heap);
}

export function blameLaggard(heap: HeapMemory, ms: number): string {
  return `Thread ${readNotice(heap.laggard)} has held up the collector for over ${ms} ms. It must call m.safepoint() in long loops, and wait only inside m.blocking().`;
}

/** The deadline of one wait for the collector. */
export class Watchdog {
  private lastCheck = now();
  private lastProgress = 0;
  private waitedMs = 0;
  private silentMs = 0;

  constructor(private readonly heap: HeapMemory) {}

  /** Throws if the wait should be given up. */
  check(): void {
    attendToCollector(this.heap);
    this.checkProgress();
  }

  /** The same for a wait that goes on after the heap has ended. */
  checkProgress(): void {
    const { heap } = this;
    const { words, stallTimeoutMs } = heap;
    // A gap far longer than a slice means that the whole process was held, by a debugger or in sleep.
    const time = now();
    const elapsed = Math.min(time - this.lastCheck, 10 * WATCH_MS);
    const progress = Atomics.load(words, PROGRESS);
    this.waitedMs += elapsed;
    this.silentMs = progress === this.lastProgress ? this.silentMs + elapsed : 0;
    this.lastCheck = time;
    this.lastProgress = progress;

    if (this.waitedMs < stallTimeoutMs) return;
    if (Atomics.load(words, OVERDUE_MS) >= stallTimeoutMs) {
      throw new HeapError('ERR_COLLECTOR_TIMEOUT', blameLaggard(heap, stallTimeoutMs));
    }
    const phaseMs = PHASE_BASE_MS + (Atomics.load(words, BLOCK_FRONTIER) * BLOCK_BYTES) / PHASE_BYTES_PER_MS;
    if (this.silentMs >= Math.max(stallTimeoutMs, phaseMs)) {
      throw new HeapError(
        'ERR_COLLECTOR_FAILED',
        `The collector has shown no sign of life for ${Math.round(this.silentMs)} ms. If the machine is only overloaded, raise stallTimeoutMs.`,
      );
    }
  }
}
