/** Reserves a heap's memory, and chooses its size for `maxBytes: 'auto'`. */
import { createMemory, HeapError, type HeapMemory, MAX_HEAP_BYTES, MIN_HEAP_BYTES } from '@slideheap/heap';
import { platform } from '#platform';
import { openHeaps } from './descriptor.js';
import type { Configuration } from './options.js';

/** The largest size that suits the machine, to within the smallest heap's. */
function automaticSize(): number {
  const suits = platform.suitableSizes(openHeaps.size);
  if (suits(MAX_HEAP_BYTES)) return MAX_HEAP_BYTES;
  let size = MIN_HEAP_BYTES;
  for (let step = MAX_HEAP_BYTES / 2; step >= MIN_HEAP_BYTES; step /= 2) if (suits(size + step)) size += step;
  return size;
}

export function reserve({ maxBytes, settings }: Configuration): HeapMemory {
  platform.clearAddressSpace?.();
  if (maxBytes !== 'auto') return createMemory({ ...settings, maxBytes });
  for (let size = automaticSize(); ; size = Math.max(size / 2, MIN_HEAP_BYTES)) {
    try {
      return createMemory({ ...settings, maxBytes: size });
    } catch (error) {
      if (!(error instanceof HeapError) || size === MIN_HEAP_BYTES) throw error;
    }
  }
}
