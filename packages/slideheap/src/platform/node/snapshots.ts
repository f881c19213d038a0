/** Writes a heap snapshot. */
import { open } from 'node:fs/promises';
import { buffersOf } from '@slideheap/heap';
import { fileError } from '../../messages.js';
import type { SnapshotJob } from '../types.js';
import { requireMemory, requireRoomForThread, shortageIn, writeOnThread } from './file-writing.js';

/** What the thread keeps on V8's heap does not grow with the image. Past this limit Node ends that thread alone. */
const LIMITS = { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 8 };
/** For each byte of the heap in use: the copy, the sizes in its mixed blocks, and the ids. */
const COPY_SHARE = 1 + 1 / 8 + 1 / 4;
/** For each object, the writer's three lists. */
const OBJECT_BYTES = 12;

export async function writeSnapshot({ path, usedBytes, objects, takeImage }: SnapshotJob): Promise<void> {
  requireMemory(usedBytes * COPY_SHARE + objects * OBJECT_BYTES);
  const image = await takeImage();
  requireRoomForThread(image.objects * OBJECT_BYTES);
  try {
    // Here, where the program's permissions hold.
    const file = await open(path, 'w');
    try {
      await writeOnThread('slideheap snapshot', { image, file: file.fd }, buffersOf(image), LIMITS);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw shortageIn(error) ?? fileError('snapshot', path, error);
  }
}
