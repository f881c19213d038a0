import { arrayOf, globalSlot, NULL, struct } from 'slideheap';
import { expect, test } from 'vitest';
import * as layout from '../../heap/src/index.js';
import { algorithm, openHeap, withCode } from './support.js';

const { HEADER, FIRST_FIELD, COUNT_SHIFT, blockOf } = layout;
const Node = struct('Node', { child: 'any' });
const top = globalSlot('top', Node);

function flip(bitmap, cell) {
  bitmap[cell >> layout.BITMAP_SHIFT] ^= 1 << (cell >> layout.GRANULE_SHIFT);
}

const counts = algorithm.cycles !== 'none';
const logs = layout.keepsLog(algorithm);
/** What is damage only to some collectors. */
const APPLIES = {
  'a count that is too high': counts,
  'a store past the barrier': counts,
  'a dirty mark without an entry': logs,
  'an old object that looks new': logs,
  'garbage that the collector does not know of': algorithm.cycles === 'trial-deletion',
  'an object with no count that is in no table': algorithm.cycles === 'backup-trace',
  'a clean object in a heap that keeps no log': !logs,
};

function unlink({ words }, { parent, child }) {
  words[parent + FIRST_FIELD] = 0;
  words[child + HEADER] -= 1 << COUNT_SHIFT;
}

/** The verifier is only worth something if it can fail. Each row damages a sound heap in one way. */
test.each(
  [
    [
      'a count that is too high',
      /has count 2, but 1/,
      ({ words }, { child }) => (words[child + HEADER] += 1 << COUNT_SHIFT),
    ],
    [
      'a store past the barrier',
      /has count 1, but 0/,
      ({ words }, { parent }) => (words[parent + FIRST_FIELD] = 0),
    ],
    [
      'a slot that refers to a free cell',
      /refers to .* freed/,
      ({ words }, { parent }) => (words[parent + FIRST_FIELD] = parent + 400),
    ],
    [
      'a slot that refers into an object',
      /refers to .* no object/,
      ({ words }, { parent, child }) => (words[parent + FIRST_FIELD] = child + 2),
    ],
    ['a lost type', /unknown type/, ({ words }, { child }) => (words[child + HEADER] = 0)],
    ['a dirty mark without an entry', /no entry of its own/, ({ words }, { child }) => (words[child] = 5000)],
    [
      'an old object that looks new',
      /is old/,
      ({ words }, { child }) => (words[child] = layout.birthOf(words, words[layout.REQUEST])),
    ],
    ['a wrong array length', /wrong length/, ({ words }, { array }) => (words[array + layout.LENGTH] += 1)],
    ['a leftover colour', /trial left/, ({ words }, { child }) => (words[child + HEADER] |= layout.GRAY)],
    [
      'a false table flag',
      /zero-count table disagree/,
      ({ words }, { child }) => (words[child + HEADER] |= layout.IN_TABLE),
    ],
    [
      'a false buffer tag',
      /buffers disagree/,
      ({ words }, { child }) => (words[child + HEADER] |= layout.BUFFER_MASK),
    ],
    ['a lost bit', /accounts say 4 .* bitmaps 3/, ({ allocated }, { child }) => flip(allocated, child)],
    [
      'a freed cell that is kept back',
      /never handed back/,
      ({ freed }, { parent }) => flip(freed, parent + 400),
    ],
    [
      'a block in use that is marked free',
      /bitmap of block/,
      ({ blockStates }, { child }) => (blockStates[blockOf(child)] = layout.FREE),
    ],
    [
      'a hole in a large object',
      /within the large object/,
      ({ blockStates }, { array }) => (blockStates[blockOf(array) + 1] = layout.FREE),
    ],
    [
      'free cells that nobody can take',
      /not on offer/,
      ({ blockStates }, { child }) => (blockStates[blockOf(child)] = layout.KEPT),
    ],
    [
      'an object that runs on into a free block',
      /runs on into/,
      ({ blockStates }, { medium }) => (blockStates[blockOf(medium) + 1] = layout.FREE),
    ],
    [
      'a spill that leaves part of an object to be taken',
      /whose spill is/,
      ({ gaps }, { medium }) => (gaps[(blockOf(medium) + 1) * layout.GAP_ENTRIES + layout.SPILL] -= 2),
    ],
    [
      'a gap that nobody can take',
      /gap of .* not on offer/,
      ({ blockStates }, { medium }) =>
        (blockStates[blockOf(medium) + 1] = (layout.MEDIUM << layout.CLASS_SHIFT) | layout.KEPT),
    ],
    ['wrong accounts', /accounts say/, ({ accounts }) => (accounts[layout.FREED_BYTES] += 16)],
    ['garbage that the collector does not know of', /would leak/, unlink],
    ['an object with no count that is in no table', /counting would leak/, unlink],
    [
      'a clean object in a heap that keeps no log',
      /log pointer 0/,
      ({ words }, { child }) => (words[child] = layout.CLEAN),
    ],
    [
      'a stale root',
      /root 4500/,
      (memory) => (memory.words[layout.recordOf(memory, 0) + layout.HANDLES] = 4500),
    ],
  ].filter(([name]) => APPLIES[name] ?? true),
)('verify finds %s', async (_, message, damage) => {
  const heap = await openHeap();
  const objects = heap.mutate((m) => {
    const array = m.root(arrayOf('any').new(m, 50_000));
    const medium = arrayOf('int32').new(m, 4997);
    m.storeAt(array, 0, medium);
    const child = Node.new(m, { child: array });
    m.storeGlobal(top, Node.new(m, { child }));
    return { parent: m.loadGlobal(top), child, array, medium };
  });
  await heap.collect();
  expect(await heap.verify()).toEqual({ objects: 4, bytes: 32 + 13 * 16384 + 20_000, reachableObjects: 4 });
  damage(layout.openMemory(heap.descriptor.buffer), objects);
  await expect(heap.verify()).rejects.toEqual(withCode('ERR_HEAP_CORRUPT', message));
});

test('verify tells reachable objects from garbage that is not yet collected', async () => {
  const heap = await openHeap();
  heap.mutate((m) => m.storeGlobal(top, Node.new(m, { child: Node.new(m) })));
  await heap.collect();
  heap.mutate((m) => {
    m.store(m.loadGlobal(top), Node.child, NULL);
    Node.new(m);
  });
  expect(await heap.verify()).toEqual({ objects: 3, bytes: 48, reachableObjects: 1 });
});

test('a thread that comes back to the same request, many collections later, takes the present birth stamp', async () => {
  const heap = await openHeap();
  const { words } = layout.openMemory(heap.descriptor.buffer);
  const Cell = struct('Returning.Cell', { next: 'any' });
  await heap.collect();
  heap.mutate(() => {});
  const request = words[layout.REQUEST];
  const birth = layout.birthOf(words, request) - 1000;
  layout.setBirth(words, request, birth);
  expect(heap.mutate((m) => words[Cell.new(m)])).toBe(birth);
});
