import { writeFileSync, writeSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { HeapCopy, NumberedImage } from '@slideheap/heap';
import { HEADER_BYTES, headerFor, writeHeap } from '@slideheap/saved';
import { writeSnapshot } from '@slideheap/snapshot';
import type { Script } from './thread.js';

export interface FileOrders extends Script {
  readonly copy: NumberedImage | HeapCopy;
  /** An open file's descriptor. */
  readonly file: number;
}

function save(copy: HeapCopy, file: number): void {
  let [length, checksum] = [0, 0];
  writeFileSync(file, new Uint8Array(HEADER_BYTES));
  writeHeap(copy, (bytes) => {
    length += bytes.length;
    checksum = crc32(bytes, checksum);
    writeFileSync(file, bytes);
  });
  writeSync(file, headerFor(length, checksum), 0, HEADER_BYTES, 0);
}

/** What the thread runs that writes a saved heap or a heap snapshot. */
export function writeToFile({ copy, file }: FileOrders): void {
  if ('journal' in copy) save(copy, file);
  else writeSnapshot(copy, (text) => writeFileSync(file, text));
}
