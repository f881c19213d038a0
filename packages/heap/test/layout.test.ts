import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEEDED } from '../../slideheap/test/support.js';
import {
  CELL_WORDS,
  CLASS_OF_SIZE,
  createMemory,
  findName,
  MAX_SMALL_WORDS,
  pauseBucket,
  pauseCeiling,
  registerName,
} from '../src/index.js';

test('every small size has the smallest cell that holds it, and doubles are aligned', () => {
  for (let size = 2; size <= MAX_SMALL_WORDS; size++) {
    const sizeClass = CLASS_OF_SIZE[size];
    expect([
      CELL_WORDS[sizeClass] >= size,
      (CELL_WORDS[sizeClass - 1] ?? 0) < size,
      CELL_WORDS[sizeClass] % 2,
    ]).toEqual([true, true, 0]);
  }
});

test('a pause is never reported as shorter than it was, nor much longer', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 4e9 }), (tenths) => {
      const reported = pauseCeiling(pauseBucket(tenths / 10));
      return reported >= tenths / 10 && reported <= (tenths / 10) * 1.032 + 0.1;
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test('each name gets a number of its own, up to the stated limit', () => {
  const heap = createMemory({
    maxBytes: 2 ** 22,
    debug: false,
    strict: false,
    trace: false,
    stallTimeoutMs: 1,
  });
  const register = (i) => registerName(heap, heap.globalNames, { name: `name ${i}`, definition: 'any' });
  const numbers = Array.from({ length: 1022 }, (_, i) => register(i));
  expect(new Set(numbers).size).toBe(1022);
  expect([
    register(7),
    findName(heap, heap.globalNames, 'name 8'),
    findName(heap, heap.globalNames, 'other'),
  ]).toEqual([numbers[7], numbers[8], 0]);
  expect(() => register(1022)).toThrow(/1,022 globals/);
});
