/** A B+ tree of shared structs. A shared array cannot shift, so a node keeps the place of its first entry. */
import { harmony, type SharedArray, structType } from './structs.js';

const CAPACITY = 32;

interface TreeNode {
  first: number;
  end: number;
  keys: SharedArray<number>;
  slots: SharedArray<unknown>;
}

export interface StructTree<V> {
  root: TreeNode;
  height: number;
  size: number;
  /** Only for the type. */
  readonly value?: V;
}

const TreeNode = structType<TreeNode>('first', 'end', 'keys', 'slots');
const Tree = structType<StructTree<never>>('root', 'height', 'size');

function newNode(): TreeNode {
  const node = new TreeNode();
  node.first = 0;
  node.end = 0;
  node.keys = new harmony.SharedArray(CAPACITY + 1);
  node.slots = new harmony.SharedArray(CAPACITY + 1);
  return node;
}

export function newTree<V>(): StructTree<V> {
  return Object.assign(new Tree(), { root: newNode(), height: 0, size: 0 });
}

/** The index of the last key that is at most `key`, or else the one before the first. */
function search({ keys, first, end }: TreeNode, key: number): number {
  let low = first;
  for (let high = end; low < high; ) {
    const middle = (low + high) >> 1;
    if (keys[middle] <= key) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function put(node: TreeNode, index: number, key: number, slot: unknown): void {
  const { keys, slots } = node;
  for (let i = node.end++; i > index; i--) {
    keys[i] = keys[i - 1];
    slots[i] = slots[i - 1];
  }
  keys[index] = key;
  slots[index] = slot;
}

/** Returns the node's new right half, if it has split. */
function insertInto(node: TreeNode, level: number, key: number, value: unknown): TreeNode | undefined {
  if (level === 0) put(node, search(node, key) + 1, key, value);
  else {
    const index = Math.max(node.first, search(node, key));
    const half = insertInto(node.slots[index] as TreeNode, level - 1, key, value);
    if (half) put(node, index + 1, half.keys[0], half);
  }
  if (node.end <= CAPACITY) return undefined;
  // A node that has lost its first entries moves the rest down, and any other gives its upper half away.
  const { first, end, keys, slots } = node;
  const from = first || end >> 1;
  const target = first ? node : newNode();
  node.first = 0;
  node.end = first ? 0 : from;
  for (let i = from; i < end; i++) {
    const slot = slots[i];
    slots[i] = null;
    put(target, i - from, keys[i], slot);
  }
  return first ? undefined : target;
}

/** The key must be new. */
export function insert<V>(tree: StructTree<V>, key: number, value: V): void {
  const { root } = tree;
  const right = insertInto(root, tree.height, key, value);
  tree.size++;
  if (!right) return;
  tree.root = newNode();
  put(tree.root, 0, root.keys[root.first], root);
  put(tree.root, 1, right.keys[0], right);
  tree.height++;
}

function removeFrom(node: TreeNode, level: number): unknown {
  const slot = node.slots[node.first] as TreeNode;
  const value = level === 0 ? slot : removeFrom(slot, level - 1);
  if (level === 0 || slot.first === slot.end) node.slots[node.first++] = null;
  return value;
}

export function removeFirst<V>(tree: StructTree<V>): V {
  const value = removeFrom(tree.root, tree.height) as V;
  if (--tree.size === 0) Object.assign(tree, { root: newNode(), height: 0 });
  for (; tree.height > 0 && tree.root.end - tree.root.first === 1; tree.height--)
    tree.root = tree.root.slots[tree.root.first] as TreeNode;
  return value;
}

export function scan<V>(
  tree: StructTree<V>,
  low: number,
  high: number,
  visit: (value: V) => void,
  node = tree.root,
  level = tree.height,
): void {
  const { first, slots } = node;
  const last = search(node, high);
  if (level === 0) for (let i = search(node, low - 1) + 1; i <= last; i++) visit(slots[i] as V);
  else
    for (let i = Math.max(first, search(node, low)); i <= Math.max(first, last); i++)
      scan(tree, low, high, visit, slots[i] as TreeNode, level - 1);
}
