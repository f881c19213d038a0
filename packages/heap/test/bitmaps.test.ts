import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEEDED } from '../../slideheap/test/support.js';
import { BLOCK_BITMAP_WORDS, BLOCK_WORDS, CELL_WORDS, findNewCells, nextFree, setBit } from '../src/index.js';

test('new cells are found, and skipped, a word at a time as it would be a cell at a time', () => {
  fc.assert(
    fc.property(fc.constantFrom(...CELL_WORDS), fc.nat(), fc.nat(), (size, a, b) => {
      const [first, last] = [a, b]
        .map((cell) => BLOCK_WORDS + (cell % Math.floor(BLOCK_WORDS / size)) * size)
        .sort((x, y) => x - y);
      const [old, found, expected] = [0, 1, 2].map(() => new Int32Array(3 * BLOCK_BITMAP_WORDS));
      for (let cell = BLOCK_WORDS; cell <= last; cell += size) setBit(cell < first ? old : expected, cell);
      expect(findNewCells(old, found, CELL_WORDS.indexOf(size), 1, last + size)).toBe(
        (last - first) / size + 1,
      );
      expect(found).toEqual(expected);
      const end = 2 * BLOCK_WORDS - (BLOCK_WORDS % size);
      expect(Math.min(nextFree(found, first, end, size), end)).toBe(last + size);
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});
