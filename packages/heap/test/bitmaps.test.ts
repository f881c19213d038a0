import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEEDED } from '../../slideheap/test/support.js';
import { BLOCK_BITMAP_WORDS, BLOCK_WORDS, CELL_WORDS, markCells, nextFree, setBit } from '../src/index.js';

test('a run of cells is marked, and skipped, a word at a time as it would be a cell at a time', () => {
  fc.assert(
    fc.property(fc.constantFrom(...CELL_WORDS), fc.nat(), fc.nat(), (size, a, b) => {
      const [first, last] = [a, b]
        .map((cell) => BLOCK_WORDS + (cell % Math.floor(BLOCK_WORDS / size)) * size)
        .sort((x, y) => x - y);
      const [found, expected] = [0, 1].map(() => new Int32Array(3 * BLOCK_BITMAP_WORDS));
      markCells(found, first, last + size, size);
      for (let cell = first; cell <= last; cell += size) setBit(expected, cell);
      expect(found).toEqual(expected);
      const end = 2 * BLOCK_WORDS - (BLOCK_WORDS % size);
      expect(Math.min(nextFree(found, first, end, size), end)).toBe(last + size);
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});
