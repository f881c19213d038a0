/** Has a snapshot written by a thread of its own, whose end gives all of its memory back. */
import { open } from 'node:fs/promises';
import { buffersOf, messageOf, type NumberedImage, noMemoryForSnapshot } from '@slideheap/heap';
import { fileError } from '../../messages.js';
import type { SnapshotJob } from '../types.js';
import { hasMemoryFor, hasRoomForThread } from './address-space.js';
import type { SnapshotOrders } from './snapshot-thread.js';
import { startScript } from './thread.js';

/** workers/src/snapshot.ts as a script. */
declare const SNAPSHOT_SOURCE: string;

/** What the thread keeps on V8's heap does not grow with the image. Past this limit Node ends that thread alone. */
const LIMITS = { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 8 };
/** For each byte of the heap in use: the copy, the sizes in its mixed blocks, and the ids. */
const COPY_SHARE = 1 + 1 / 8 + 1 / 4;
/** For each object, the writer's three lists. */
const OBJECT_BYTES = 12;

function runThread(image: NumberedImage, file: number): Promise<void> {
  const orders: SnapshotOrders = { source: SNAPSHOT_SOURCE, image, file };
  const worker = startScript('slideheap snapshot', orders, buffersOf(image), LIMITS);
  return new Promise((resolve, reject) => {
    let failure: unknown;
    worker.on('error', (error: unknown) => {
      failure = error;
    });
    // Not sooner, for the file must stay open while the thread could write.
    worker.on('exit', (code: number) => (code === 0 ? resolve() : reject(failure ?? 'its thread has ended')));
  });
}

export async function writeSnapshot({ path, usedBytes, objects, takeImage }: SnapshotJob): Promise<void> {
  const bytes = Math.ceil(usedBytes * COPY_SHARE + objects * OBJECT_BYTES);
  if (!hasMemoryFor(bytes))
    throw noMemoryForSnapshot(`it needs ${bytes} bytes more than this process has now`);
  const image = await takeImage();
  if (!hasRoomForThread(image.objects * OBJECT_BYTES))
    throw noMemoryForSnapshot('the system leaves no address space for the thread that writes it');
  try {
    // Here, where the program's permissions hold.
    const file = await open(path, 'w');
    try {
      await runThread(image, file.fd);
    } finally {
      await file.close();
    }
  } catch (error) {
    const isShort = Object(error).name === 'RangeError' || Object(error).code === 'ERR_WORKER_OUT_OF_MEMORY';
    throw isShort ? noMemoryForSnapshot(messageOf(error)) : fileError('snapshot', path, error);
  }
}
