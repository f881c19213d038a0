import { arrayOf, globalSlot, NULL, struct, Text, tagInt } from 'slideheap';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, withCode } from './support.js';

const Part = struct('Part', { weight: 'float64', count: 'int32', name: Text });
const Box = struct('Box', { part: Part, anything: 'any' });

test('a stale reference throws, even after more allocation', async () => {
  const heap = await openHeap({ debug: true });
  const [part, large] = heap.mutate((m) => [m.root(Part.new(m)), arrayOf('int32').new(m, 50_000)]);
  await heap.collect();
  heap.mutate((m) => {
    const box = m.root(Box.new(m));
    const numbers = m.root(arrayOf('int32').new(m, 4));
    for (let i = 0; i < 10_000; i++) Part.new(m);
    const uses = [
      () => m.getInt(part, Part.count),
      () => m.store(box, Box.part, part),
      () => Box.new(m, { anything: part }),
      () => m.root(part),
      () => m.getIntAt(large, 0),
      () => m.copy(large, 0, numbers, 0, 1),
      () => m.copy(numbers, 0, large, 0, 1),
    ];
    for (const use of uses) expect(use).toThrow(withCode('ERR_BAD_REFERENCE', /has been freed/));
  });
});

test('a mistyped reference, field or value throws, and changes nothing', async () => {
  const heap = await openHeap({ debug: true });
  heap.mutate((m) => {
    const box = m.root(Box.new(m));
    const part = m.root(Part.new(m));
    const numbers = m.root(arrayOf('int32').new(m, 4));
    const mismatches = [
      () => m.load(part, Box.part),
      () => m.load(part, Part.count),
      () => m.setInt(box, Box.part, 1),
      () => m.setInt(part, Part.count, 0.5),
      () => m.store(box, Box.part, box),
      () => m.storeAt(numbers, 0, box),
      () => m.getFloatAt(numbers, 0),
      () => m.length(box),
      () => m.text(part),
      () => m.storeGlobal(globalSlot('part', Part), box),
      () => Box.new(m, { part: box }),
      () => Box.new(m, { prat: part }),
    ];
    for (const use of mismatches) expect(use, String(use)).toThrow(withCode('ERR_TYPE_MISMATCH'));
    for (const value of [1, part + 2, part + 600, 2 ** 30, 0.5, -1, undefined, 'x'])
      expect(() => m.store(box, Box.anything, value), String(value)).toThrow(withCode('ERR_BAD_REFERENCE'));
    expect(() => m.store(box, Box.part, tagInt(1))).toThrow(withCode('ERR_BAD_REFERENCE'));
    expect(() => m.load(NULL, Box.part)).toThrow(withCode('ERR_BAD_REFERENCE', /NULL/));
    expect(() => m.load(box, Box.nothing)).toThrow(withCode('ERR_INVALID_ARGUMENT'));
    expect(() => m.blocking(() => m.load(box, Box.part))).toThrow(withCode('ERR_INVALID_STATE'));
  });
  expect(await liveObjects(heap)).toBe(0);
});
