import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEEDED } from '../../slideheap/test/support.js';
import { countRepeats } from '../src/profile.js';

test('the repeats within a window are the hits of an LRU cache of that size', () => {
  const windows = [1, 2, 5, 30];
  const addresses = fc.array(
    fc.integer({ min: 1, max: 12 }).map((n) => n * 4),
    { maxLength: 200, size: 'max' },
  );
  fc.assert(
    fc.property(addresses, (accesses) => {
      const hits = windows.map((size) => {
        let cache = [];
        return accesses.filter((address) => {
          const hit = cache.includes(address);
          cache = [address, ...cache.filter((other) => other !== address)].slice(0, size);
          return hit;
        }).length;
      });
      expect(countRepeats(Int32Array.from(accesses), windows)).toEqual(hits);
    }),
    SEEDED,
  );
});
