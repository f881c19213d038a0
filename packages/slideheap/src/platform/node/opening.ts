/** Opens a saved heap. It reads the file twice: to check it before anything is built, and to build. */
import { constants, readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { describe, HeapError } from '@slideheap/heap';
import { checkHeader, Damage, HEADER_BYTES, readHeap } from '@slideheap/saved';
import { reasonOf } from '../../messages.js';
import type { SavedHeap } from '../types.js';

const CHECKED_AT_ONCE = 2 ** 20;
/** The errors that say nothing against the file. */
const NO_FAULT_OF_THE_FILE = [
  'ERR_HEAP_FULL',
  'ERR_TYPE_MISMATCH',
  'ERR_COLLECTOR_FAILED',
  'ERR_COLLECTOR_TIMEOUT',
];

function explain(path: string, cause: unknown): HeapError {
  if (cause instanceof HeapError && NO_FAULT_OF_THE_FILE.includes(cause.code)) return cause;
  const reason = cause instanceof Damage ? cause.message : reasonOf(cause);
  const error = new HeapError('ERR_BAD_FILE', `Cannot open the saved heap ${describe(path)}: ${reason}.`);
  return cause instanceof Damage ? error : Object.assign(error, { cause });
}

/** Returns the length of the body. */
async function check(file: FileHandle): Promise<number> {
  const stats = await file.stat();
  if (!stats.isFile()) throw new Damage('it is not a regular file');
  const buffer = Buffer.allocUnsafeSlow(CHECKED_AT_ONCE);
  const readFrom = async (position: number, length: number): Promise<Uint8Array> =>
    buffer.subarray(0, (await file.read(buffer, 0, length, position)).bytesRead);
  const expected = checkHeader(await readFrom(0, HEADER_BYTES), stats.size);
  // Only now, for most programs never need it, and it takes some milliseconds to load.
  const { crc32 } = process.getBuiltinModule('node:zlib');
  let checksum = 0;
  for (let position = HEADER_BYTES; position < stats.size; position += CHECKED_AT_ONCE)
    checksum = crc32(await readFrom(position, CHECKED_AT_ONCE), checksum);
  if (checksum !== expected) throw new Damage('it is damaged: its checksum is wrong');
  return stats.size - HEADER_BYTES;
}

export async function withSavedHeap<R>(path: string, use: (saved: SavedHeap) => Promise<R>): Promise<R> {
  const fail = (cause: unknown): never => {
    throw explain(path, cause);
  };
  // A named pipe would otherwise make the call wait for a writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(fail);
  let position = HEADER_BYTES;

  function source(target: Uint8Array): void {
    for (let done = 0; done < target.length; ) {
      const count = readSync(file.fd, target, done, target.length - done, position);
      if (count === 0) throw new Damage('it was cut short while it was read');
      done += count;
      position += count;
    }
  }

  try {
    const length = await check(file).catch(fail);
    return await use((m, stored) => {
      try {
        readHeap(m, stored, source, length);
      } catch (error) {
        fail(error);
      }
    });
  } finally {
    await file.close();
  }
}
