/**
 * A B+ tree in the heap, from 32-bit integers to references.
 *
 * Leaves and branches have one shape: `count` sorted keys, each with a slot. A branch's key is the lower
 * bound of the child beside it, and equals the first key of that child if it is a branch too, so entries
 * move between siblings in the same way at every level. Searches ignore a branch's first key.
 *
 * A change splits or refills nodes on its way down, and never walks back up. The caller keeps the tree
 * reachable, and keeps other threads out. Only `createTree` and `insert` are safepoints.
 */
import { arrayOf, type Mutator, NULL, type Ref, struct } from 'slideheap';

const Keys = arrayOf('int32');
const Slots = arrayOf('any');
export const BTreeNode = struct('BTreeNode', { count: 'int32', keys: Keys, slots: Slots });
/** `height` is the number of levels above the leaves. */
export const BTree = struct('BTree', { root: BTreeNode, height: 'int32', size: 'int32', capacity: 'int32' });

export type Tree = Ref<'BTree'>;
type Node = Ref<'BTreeNode'>;

export const MIN_KEY = -(2 ** 31);
export const MAX_KEY = 2 ** 31 - 1;

function newNode(m: Mutator, capacity: number): Node {
  const keys = m.root(Keys.new(m, capacity));
  const slots = Slots.new(m, capacity);
  m.unroot();
  return BTreeNode.new(m, { keys, slots });
}

function countOf(m: Mutator, node: Node): number {
  return m.getInt(node, BTreeNode.count);
}

function keyAt(m: Mutator, node: Node, index: number): number {
  return m.getIntAt(m.load(node, BTreeNode.keys), index);
}

function slotAt<R extends Ref = Node>(m: Mutator, node: Node, index: number): R {
  return m.loadAt(m.load(node, BTreeNode.slots), index) as R;
}

/** The index of the last key that is at most `key`, among those from `first` on; or else `first - 1`. */
function search(m: Mutator, node: Node, key: number, first: number): number {
  const keys = m.load(node, BTreeNode.keys);
  let low = first;
  let high = countOf(m, node);
  while (low < high) {
    const middle = (low + high) >> 1;
    if (m.getIntAt(keys, middle) <= key) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function copyEntries(m: Mutator, from: Node, start: number, to: Node, at: number, count: number): void {
  if (count === 0) return;
  m.copy(m.load(from, BTreeNode.keys), start, m.load(to, BTreeNode.keys), at, count);
  m.copy(m.load(from, BTreeNode.slots), start, m.load(to, BTreeNode.slots), at, count);
}

/** Cuts a node to `count` entries. The slots beyond are cleared, or they would keep garbage alive. */
function truncate(m: Mutator, node: Node, count: number): void {
  const slots = m.load(node, BTreeNode.slots);
  for (let index = countOf(m, node) - 1; index >= count; index--) m.storeAt(slots, index, NULL);
  m.setInt(node, BTreeNode.count, count);
}

function insertEntry(m: Mutator, node: Node, index: number, key: number, value: Ref): void {
  const count = countOf(m, node);
  copyEntries(m, node, index, node, index + 1, count - index);
  m.setIntAt(m.load(node, BTreeNode.keys), index, key);
  m.storeAt(m.load(node, BTreeNode.slots), index, value);
  m.setInt(node, BTreeNode.count, count + 1);
}

function removeEntries(m: Mutator, node: Node, index: number, removed: number): void {
  const left = countOf(m, node) - removed;
  copyEntries(m, node, index + removed, node, index, left - index);
  truncate(m, node, left);
}

function splitChild(m: Mutator, parent: Node, index: number, capacity: number): void {
  const half = capacity >> 1;
  const right = newNode(m, capacity);
  const left = slotAt(m, parent, index);
  copyEntries(m, left, half, right, 0, half);
  m.setInt(right, BTreeNode.count, half);
  truncate(m, left, half);
  insertEntry(m, parent, index + 1, keyAt(m, right, 0), right);
}

/** Gives a half-full child an entry to spare, by merging it with a sibling or taking from one. */
function refillChild(m: Mutator, parent: Node, index: number, capacity: number): void {
  const rightIndex = Math.max(index, 1);
  const left = slotAt(m, parent, rightIndex - 1);
  const right = slotAt(m, parent, rightIndex);
  const leftCount = countOf(m, left);
  const rightCount = countOf(m, right);
  if (leftCount + rightCount <= capacity) {
    copyEntries(m, right, 0, left, leftCount, rightCount);
    m.setInt(left, BTreeNode.count, leftCount + rightCount);
    removeEntries(m, parent, rightIndex, 1);
    return;
  }
  const moved = (Math.abs(leftCount - rightCount) + 1) >> 1;
  if (index === 0) {
    copyEntries(m, right, 0, left, leftCount, moved);
    m.setInt(left, BTreeNode.count, leftCount + moved);
    removeEntries(m, right, 0, moved);
  } else {
    copyEntries(m, right, 0, right, moved, rightCount);
    copyEntries(m, left, leftCount - moved, right, 0, moved);
    m.setInt(right, BTreeNode.count, rightCount + moved);
    truncate(m, left, leftCount - moved);
  }
  m.setIntAt(m.load(parent, BTreeNode.keys), rightIndex, keyAt(m, right, 0));
}

/** `capacity`, the most entries in a node, is even and at least 4. */
export function createTree(m: Mutator, capacity = 32): Tree {
  return BTree.new(m, { root: newNode(m, capacity), capacity });
}

export function sizeOf(m: Mutator, tree: Tree): number {
  return m.getInt(tree, BTree.size);
}

/** The value of `key`, or `NULL`. */
export function find<R extends Ref>(m: Mutator, tree: Tree, key: number): R {
  let node = m.load(tree, BTree.root);
  for (let level = m.getInt(tree, BTree.height); level > 0; level--)
    node = slotAt(m, node, search(m, node, key, 1));
  const index = search(m, node, key, 0);
  return index >= 0 && keyAt(m, node, index) === key ? slotAt<R>(m, node, index) : (NULL as Ref as R);
}

/** The lowest key of a tree that is not empty. */
export function firstKey(m: Mutator, tree: Tree): number {
  let node = m.load(tree, BTree.root);
  for (let level = m.getInt(tree, BTree.height); level > 0; level--) node = slotAt(m, node, 0);
  return keyAt(m, node, 0);
}

/** Adds `key`, or replaces its value. A safepoint, which roots `value`. */
export function insert(m: Mutator, tree: Tree, key: number, value: Ref): void {
  m.root(value);
  const capacity = m.getInt(tree, BTree.capacity);
  let node = m.load(tree, BTree.root);
  if (countOf(m, node) === capacity) {
    const top = m.root(newNode(m, capacity));
    insertEntry(m, top, 0, MIN_KEY, node);
    splitChild(m, top, 0, capacity);
    m.store(tree, BTree.root, top);
    m.setInt(tree, BTree.height, m.getInt(tree, BTree.height) + 1);
    m.unroot();
    node = top;
  }
  for (let level = m.getInt(tree, BTree.height); level > 0; level--) {
    let index = search(m, node, key, 1);
    if (countOf(m, slotAt(m, node, index)) === capacity) {
      splitChild(m, node, index, capacity);
      if (key >= keyAt(m, node, index + 1)) index++;
    }
    node = slotAt(m, node, index);
  }
  const index = search(m, node, key, 0);
  if (index >= 0 && keyAt(m, node, index) === key) {
    m.storeAt(m.load(node, BTreeNode.slots), index, value);
  } else {
    insertEntry(m, node, index + 1, key, value);
    m.setInt(tree, BTree.size, sizeOf(m, tree) + 1);
  }
  m.unroot();
}

/** Removes `key`, and returns its value, unrooted, or `NULL`. */
export function remove<R extends Ref>(m: Mutator, tree: Tree, key: number): R {
  const capacity = m.getInt(tree, BTree.capacity);
  const root = m.load(tree, BTree.root);
  const height = m.getInt(tree, BTree.height);
  let node = root;
  for (let level = height; level > 0; level--) {
    let index = search(m, node, key, 1);
    if (countOf(m, slotAt(m, node, index)) <= capacity >> 1) {
      refillChild(m, node, index, capacity);
      index = search(m, node, key, 1);
    }
    node = slotAt(m, node, index);
  }
  if (height > 0 && countOf(m, root) === 1) {
    m.store(tree, BTree.root, slotAt(m, root, 0));
    m.setInt(tree, BTree.height, height - 1);
  }
  const index = search(m, node, key, 0);
  if (index < 0 || keyAt(m, node, index) !== key) return NULL as Ref as R;
  const value = slotAt<R>(m, node, index);
  removeEntries(m, node, index, 1);
  m.setInt(tree, BTree.size, sizeOf(m, tree) - 1);
  return value;
}

/** Visits the keys from `low` to `high`, both included, in order. `visit` must not change the tree. */
export function scan<R extends Ref>(
  m: Mutator,
  tree: Tree,
  low: number,
  high: number,
  visit: (value: R, key: number) => void,
): void {
  scanNode(m, m.load(tree, BTree.root), m.getInt(tree, BTree.height), low, high, visit);
}

function scanNode<R extends Ref>(
  m: Mutator,
  node: Node,
  level: number,
  low: number,
  high: number,
  visit: (value: R, key: number) => void,
): void {
  if (level > 0) {
    const last = search(m, node, high, 1);
    for (let index = search(m, node, low, 1); index <= last; index++)
      scanNode(m, slotAt(m, node, index), level - 1, low, high, visit);
    return;
  }
  const last = search(m, node, high, 0);
  for (let index = search(m, node, low - 1, 0) + 1; index <= last; index++)
    visit(slotAt<R>(m, node, index), keyAt(m, node, index));
}
