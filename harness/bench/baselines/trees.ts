/** The binary-trees program on other kinds of memory. */
import { MemPool } from '@thi.ng/malloc';
import { createHeap } from 'slideheap';
import { structType } from './structs.js';

export interface Forest<Tree> {
  build(depth: number): Tree;
  count(tree: Tree): number;
  /** For memory that is not collected. */
  free?(tree: Tree): void;
}

interface Pair {
  left: Pair | null;
  right: Pair | null;
}

const MIN_DEPTH = 4;

export function runTrees<Tree>(
  { build, count, free }: Forest<Tree>,
  maxDepth: number,
  print: (line: string) => void,
): void {
  const check = (depth: number): number => {
    const tree = build(depth);
    const nodes = count(tree);
    free?.(tree);
    return nodes;
  };
  print(`stretch tree of depth ${maxDepth + 1}\t check: ${check(maxDepth + 1)}`);
  const longLived = build(maxDepth);
  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    const trees = 2 ** (maxDepth - depth + MIN_DEPTH);
    let sum = 0;
    for (let i = 0; i < trees; i++) sum += check(depth);
    print(`${trees}\t trees of depth ${depth}\t check: ${sum}`);
  }
  print(`long lived tree of depth ${maxDepth}\t check: ${count(longLived)}`);
}

function countPairs(tree: Pair): number {
  const { left } = tree;
  return left === null ? 1 : 1 + countPairs(left) + countPairs(tree.right as Pair);
}

export function nativeForest(): Forest<Pair> {
  class TreeNode {
    constructor(
      public left: Pair | null,
      public right: Pair | null,
    ) {}
  }
  const build = (depth: number): Pair =>
    depth === 0 ? new TreeNode(null, null) : new TreeNode(build(depth - 1), build(depth - 1));
  return { build, count: countPairs };
}

/** Needs `--harmony-struct`. */
export function sharedStructForest(): Forest<Pair> {
  const TreeNode = structType<Pair>('left', 'right');
  const build = (depth: number): Pair => {
    const node = new TreeNode();
    node.left = depth === 0 ? null : build(depth - 1);
    node.right = depth === 0 ? null : build(depth - 1);
    return node;
  };
  return { build, count: countPairs };
}

/** It frees in the reverse order of allocation, the one order in which the pool searches none of its lists. */
export function mallocForest(): Forest<number> {
  const buf = new SharedArrayBuffer(2 ** 26);
  const words = new Int32Array(buf);
  const pool = new MemPool({ buf });
  const build = (depth: number): number => {
    const left = depth === 0 ? 0 : build(depth - 1);
    const right = depth === 0 ? 0 : build(depth - 1);
    const node = pool.malloc(8) >> 2;
    words[node] = left;
    words[node + 1] = right;
    return node;
  };
  const count = (node: number): number =>
    words[node] === 0 ? 1 : 1 + count(words[node]) + count(words[node + 1]);
  const free = (node: number): void => {
    const left = words[node];
    const right = words[node + 1];
    pool.free(node << 2);
    if (left === 0) return;
    free(right);
    free(left);
  };
  return { build, count, free };
}

/** The least that any allocator in shared memory can do: it bumps a pointer, and frees a whole tree by moving it back. */
export function stackForest(): Forest<number> {
  const words = new Int32Array(new SharedArrayBuffer(2 ** 26));
  const stack = { top: 2 };
  const build = (depth: number): number => {
    const left = depth === 0 ? 0 : build(depth - 1);
    const right = depth === 0 ? 0 : build(depth - 1);
    const node = stack.top;
    stack.top = node + 2;
    words[node] = left;
    words[node + 1] = right;
    return node;
  };
  const count = (node: number): number =>
    words[node] === 0 ? 1 : 1 + count(words[node]) + count(words[node + 1]);
  const free = (tree: number): void => {
    for (let node = tree; node !== 0; node = words[node]) stack.top = node;
  };
  return { build, count, free };
}

/** Every node is made and read through a handle of its own. */
export async function objectsForest(): Promise<Forest<Pair>> {
  const heap = await createHeap();
  const build = (depth: number): Pair =>
    depth === 0
      ? heap.create({ left: null, right: null })
      : heap.scope(() => heap.create({ left: build(depth - 1), right: build(depth - 1) }));
  const count = (tree: Pair): number =>
    heap.scope(() => {
      const { left } = tree;
      return left === null ? 1 : 1 + count(left) + count(tree.right as Pair);
    });
  return { build, count, free: (tree: Pair) => heap.release(tree) };
}
