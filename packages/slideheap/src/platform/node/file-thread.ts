import { writeFileSync } from 'node:fs';
import type { NumberedImage } from '@slideheap/heap';
import { writeSnapshot } from '@slideheap/snapshot';
import type { Script } from './thread.js';

export interface SnapshotOrders extends Script {
  readonly image: NumberedImage;
  /** An open file's descriptor. */
  readonly file: number;
}

/** What a snapshot's thread runs. */
export function writeToFile({ image, file }: SnapshotOrders): void {
  writeSnapshot(image, (text) => writeFileSync(file, text));
}
