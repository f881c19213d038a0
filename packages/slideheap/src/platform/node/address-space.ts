/**
 * The memory and the address space that this process may use. V8 aborts the process if it cannot reserve room for a new
 * thread, so that room is made sure of first.
 */
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { MessageChannel } from 'node:worker_threads';
import { addressSpaceFor, HeapError } from '@slideheap/heap';

const MIB = 2 ** 20;
/** A collector's thread reserves up to 300 MiB as it starts, most of it for the C library's arenas. */
const THREAD_BYTES = 400 * MIB;
/** The collector's own tables, for each byte of the heap. */
const TABLES_SHARE = 1 / 4 + 1 / 64;
/** Both of a heap's buffers can become resident. So are the log, the collector's lists and the rest of the program. */
const MEMORY_SHARE = 1 / 3;
/** A heap may have this size wherever that is at most half of the memory. */
const MODEST_BYTES = 256 * MIB;
/** Where reserved memory counts as used, a larger heap's whole reservation may take this share of the memory. */
const CHARGED_SHARE = 1 / 4;
/** Some processors give a process only 512 GiB of addresses, and the largest heap takes 16. */
const MOST_LARGE_HEAPS = 16;
/** The program's own workers need address space as well. */
const ADDRESS_SPACE_SHARE = 1 / 2;

/** `Infinity` without a limit. Only Linux enforces one. Under the permission model it may be unknown. */
export function addressSpaceLeft(): number | undefined {
  if (process.platform !== 'linux') return Infinity;
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'));
    if (!limit) return Infinity;
    const used = /^VmSize:\s+(\d+) kB/m.exec(readFileSync('/proc/self/status', 'latin1'));
    return used ? Number(limit[1]) - Number(used[1]) * 1024 : undefined;
  } catch {
    return undefined;
  }
}

/** Reserves so many bytes, and gives them back at once: a message that goes nowhere takes its buffer with it. */
function canReserve(bytes: number): boolean {
  const { port1 } = new MessageChannel();
  port1.close();
  try {
    const buffer = new ArrayBuffer(bytes);
    port1.postMessage(buffer, [buffer]);
    return true;
  } catch {
    return false;
  }
}

function hasRoomFor(bytes: number): boolean {
  const left = addressSpaceLeft();
  return left === undefined ? canReserve(bytes) : left >= bytes;
}

/** Whether so many further threads can start, and still leave the program its share. */
export function hasRoomForHelpers(helpers: number): boolean {
  return hasRoomFor((helpers * THREAD_BYTES) / ADDRESS_SPACE_SHARE);
}

/** Whether one further thread can start, and reserve `bytes` for its work. */
export function hasRoomForThread(bytes: number): boolean {
  return hasRoomFor(THREAD_BYTES + bytes);
}

function memoryLimit(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** False if so many more resident bytes would take the process past the memory of its machine or its container. */
export function hasMemoryFor(bytes: number): boolean {
  return process.memoryUsage.rss() + bytes <= memoryLimit();
}

function collectorBytes(maxBytes: number): number {
  return THREAD_BYTES + Math.ceil(maxBytes * TABLES_SHARE);
}

/** Collectors of this thread's that are starting, and may not have reserved their room yet. */
export const starting = { collectors: 0 };

export function requireRoomForCollector(maxBytes: number): void {
  const bytes = collectorBytes(maxBytes) + starting.collectors * THREAD_BYTES;
  if (hasRoomFor(bytes)) return;
  throw new HeapError(
    'ERR_OUT_OF_MEMORY',
    `The system leaves no room for the collector's thread, which needs ${bytes} bytes of address space beside the heap's. Raise ulimit -v, or make the heap smaller if you can.`,
  );
}

/** Whether the system counts reserved memory as used. Windows charges it to its commit limit, as Linux does without overcommit. */
function chargesForReservations(): boolean {
  if (process.platform !== 'linux') return process.platform === 'win32';
  try {
    return readFileSync('/proc/sys/vm/overcommit_memory', 'latin1').startsWith('2');
  } catch {
    return false;
  }
}

export function suitableSizes(openHeaps: number): (maxBytes: number) => boolean {
  const [memory, left, isCharged] = [memoryLimit(), addressSpaceLeft(), chargesForReservations()];
  return (maxBytes) => {
    const needed = addressSpaceFor(maxBytes) + collectorBytes(maxBytes);
    const mayBeLarge = isCharged
      ? openHeaps === 0 && needed <= memory * CHARGED_SHARE
      : openHeaps < MOST_LARGE_HEAPS;
    const suitsMemory =
      maxBytes <= MODEST_BYTES ? maxBytes <= memory / 2 : mayBeLarge && maxBytes <= memory * MEMORY_SHARE;
    return suitsMemory && (left === undefined ? canReserve(needed) : needed <= left * ADDRESS_SPACE_SHARE);
  };
}
