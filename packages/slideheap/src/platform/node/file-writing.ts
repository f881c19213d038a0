/** Has a file written from a copy of the heap by a thread of its own, whose end gives all of that memory back. */
import type { MessagePort, ResourceLimits } from 'node:worker_threads';
import { type HeapError, messageOf, noMemoryForCopy } from '@slideheap/heap';
import { hasMemoryFor, hasRoomForThread } from './address-space.js';
import type { FileOrders } from './file-thread.js';
import { startScript } from './thread.js';

/** workers/src/file.ts as a script. */
declare const FILE_SOURCE: string;

export function requireMemory(bytes: number): void {
  if (!hasMemoryFor(bytes))
    throw noMemoryForCopy(`it needs ${Math.ceil(bytes)} bytes more than this process has now`);
}

/** `bytes` is what the thread will reserve besides its copy. */
export function requireRoomForThread(bytes: number): void {
  if (!hasRoomForThread(bytes))
    throw noMemoryForCopy('the system leaves no address space for the thread that writes it');
}

export function writeOnThread(
  name: string,
  orders: FileOrders,
  transfers: (ArrayBuffer | MessagePort)[],
  limits: ResourceLimits,
): Promise<void> {
  const worker = startScript(name, { ...orders, source: FILE_SOURCE }, transfers, limits);
  return new Promise((resolve, reject) => {
    let failure: unknown;
    worker.on('error', (error: unknown) => {
      failure = error;
    });
    // Not sooner, for the file must stay open while the thread could write.
    worker.on('exit', (code: number) => (code === 0 ? resolve() : reject(failure ?? 'its thread has ended')));
  });
}

/** The error for a thread that has run out of memory, or nothing for any other failure. */
export function shortageIn(error: unknown): HeapError | undefined {
  const isShort = Object(error).name === 'RangeError' || Object(error).code === 'ERR_WORKER_OUT_OF_MEMORY';
  return isShort ? noMemoryForCopy(messageOf(error)) : undefined;
}
