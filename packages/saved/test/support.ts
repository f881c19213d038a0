import { join } from 'node:path';
import { inspect } from 'node:util';
import { openHeap, temporaryFolder } from '../../slideheap/test/support.js';

export const FIXTURE = new URL('fixtures/version-1.heap', import.meta.url);

export const temporaryFile = () => join(temporaryFolder(), 'data.heap');

export async function reopened(heap, options = {}) {
  const from = temporaryFile();
  await heap.save(from);
  return openHeap({ from, ...options });
}

/** All of a native value: its classes, order, holes, hidden properties and cycles. */
export const spelt = (value) =>
  inspect(value, {
    depth: null,
    maxArrayLength: null,
    maxStringLength: null,
    showHidden: true,
    breakLength: Infinity,
  });
