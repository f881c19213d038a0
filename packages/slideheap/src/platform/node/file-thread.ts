import { writeFileSync, writeSync } from 'node:fs';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { crc32 } from 'node:zlib';
import type { HeapCopy, NumberedImage } from '@slideheap/heap';
import { HEADER_BYTES, headerFor, writeHeap } from '@slideheap/saved';
import { writeSnapshot } from '@slideheap/snapshot';

/** `file` is an open file's descriptor. The copy that is to be saved waits on `port`. */
export type FileOrders = { readonly file: number } & (
  | { readonly image: NumberedImage }
  | { readonly port: MessagePort }
);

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
export function writeToFile(orders: FileOrders): void {
  if ('port' in orders) save(receiveMessageOnPort(orders.port)?.message, orders.file);
  else writeSnapshot(orders.image, (text) => writeFileSync(orders.file, text));
}
