// @module-tag slow
/** The B-tree against a `Map`. A failure prints its seed: set SLIDEHEAP_TEST_SEED to it to run it again. */
import fc from 'fast-check';
import { type Mutator, NULL, type Ref, struct } from 'slideheap';
import { expect, test } from 'vitest';
import {
  BTree,
  BTreeNode,
  createTree,
  find,
  firstKey,
  insert,
  MAX_KEY,
  MIN_KEY,
  remove,
  scan,
  sizeOf,
  type Tree,
} from '../workloads/btree.js';
import { openHeap } from './run-fixtures/in-process.js';

const SEED = Number(process.env.SLIDEHEAP_TEST_SEED ?? 1);
const Box = struct('Box', { serial: 'int32' });
type BoxRef = Ref<'Box'>;

const key = fc.oneof(
  { weight: 20, arbitrary: fc.integer({ min: -100, max: 100 }) },
  { weight: 1, arbitrary: fc.constantFrom(MIN_KEY, MIN_KEY + 1, MAX_KEY - 1, MAX_KEY) },
);
/** Runs of neighbouring keys make trees grow and shrink by whole levels, which single keys seldom do. */
const step = fc.record({
  action: fc.constantFrom('insert', 'remove', 'scan'),
  from: key,
  length: fc.oneof(fc.constant(1), fc.integer({ min: 2, max: 150 })),
  stride: fc.constantFrom(1, -1, 3, -7),
});

/** Chai's assertions are too slow for the inner loops. */
function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(what);
}

function serialOf(m: Mutator, box: BoxRef): number | undefined {
  return box === NULL ? undefined : m.getInt(box, Box.serial);
}

/** Checks fill, order and bounds, and that no slot past the count keeps garbage alive. */
function checkNode(
  m: Mutator,
  tree: Tree,
  node: Ref<'BTreeNode'>,
  level: number,
  low: number,
  end: number,
): void {
  const capacity = m.getInt(tree, BTree.capacity);
  const count = m.getInt(node, BTreeNode.count);
  const least = node !== m.load(tree, BTree.root) ? capacity / 2 : level > 0 ? 2 : 0;
  check(count >= least && count <= capacity, `a node has ${count} entries`);
  const slots = m.load(node, BTreeNode.slots);
  const keyAt = (index: number): number =>
    index < count ? m.getIntAt(m.load(node, BTreeNode.keys), index) : end;
  for (let index = count; index < capacity; index++) check(m.loadAt(slots, index) === NULL, 'a stale slot');
  for (let index = 0; index < count; index++) {
    check(keyAt(index) >= low && keyAt(index) < keyAt(index + 1), 'keys out of order');
    if (level > 0)
      checkNode(
        m,
        tree,
        m.loadAt(slots, index) as Ref<'BTreeNode'>,
        level - 1,
        keyAt(index),
        keyAt(index + 1),
      );
  }
}

function checkRange(m: Mutator, tree: Tree, model: Map<number, number>, low: number, high: number): void {
  const found: unknown[] = [];
  scan(m, tree, low, high, (box: BoxRef, at: number) => found.push([at, serialOf(m, box)]));
  const expected = [...model].filter(([at]) => at >= low && at <= high).sort(([a], [b]) => a - b);
  expect(found.join(' ')).toBe(expected.join(' '));
}

test.each([4, 6, 32])('a tree of capacity %i behaves as a sorted map', async (capacity) => {
  const heap = await openHeap();
  let tallest = 0;
  let shrank = false;
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) =>
    heap.mutate((m: Mutator) => {
      const tree = m.root(createTree(m, capacity));
      const model = new Map<number, number>();
      let serial = 0;
      for (const { action, from, length, stride } of steps) {
        const heightBefore = m.getInt(tree, BTree.height);
        const keys = Array.from({ length }, (_, index) => (from + index * stride) | 0);
        for (const at of keys) {
          check(serialOf(m, find(m, tree, at)) === model.get(at), `find(${at}) is wrong`);
          if (action === 'insert') {
            insert(m, tree, at, Box.new(m, { serial: ++serial }));
            model.set(at, serial);
          } else if (action === 'remove') {
            check(serialOf(m, remove(m, tree, at)) === model.get(at), `remove(${at}) is wrong`);
            model.delete(at);
          }
        }
        if (action === 'scan') checkRange(m, tree, model, from, keys[length - 1]);
        expect(sizeOf(m, tree)).toBe(model.size);
        if (model.size > 0) expect(firstKey(m, tree)).toBe(Math.min(...model.keys()));
        const height = m.getInt(tree, BTree.height);
        checkNode(m, tree, m.load(tree, BTree.root), height, MIN_KEY, MAX_KEY + 1);
        tallest = Math.max(tallest, height);
        shrank ||= height < heightBefore;
        m.safepoint();
      }
      checkRange(m, tree, model, MIN_KEY, MAX_KEY);
    }),
  );
  fc.assert(property, { seed: SEED, numRuns: 150 });
  expect({ grew: tallest > 0, shrank }).toEqual({ grew: true, shrank: true });
  await heap.collect();
  expect(await heap.verify()).toMatchObject({ objects: 0 });
});

test('a tree used as a queue gives back all its nodes and values', async () => {
  const heap = await openHeap();
  const handle = heap.mutate((m: Mutator) => m.hold(createTree(m, 4)));
  await heap.collect();
  const empty = await heap.verify();
  heap.mutate((m: Mutator) => {
    const tree = handle.ref;
    for (let at = 0; at < 2000; at++) insert(m, tree, at, Box.new(m, { serial: at }));
    for (let at = 0; at < 2000; at++) {
      check(serialOf(m, remove(m, tree, firstKey(m, tree))) === at, `entry ${at} is out of turn`);
      m.safepoint();
    }
  });
  await heap.collect();
  expect(await heap.verify()).toEqual(empty);
});
