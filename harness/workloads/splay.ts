/**
 * In the manner of Octane's splay benchmark, on the objects level: each thread keeps a splay tree of 8,000 nodes
 * with large payloads, and keeps replacing them. Objects live long, and old ones change all the time.
 */
import type { Mutator } from 'slideheap';
import { type BuiltInWorkload, type Context, expectEqual } from './workload.js';

const NODES = 8000;
const PAYLOAD_DEPTH = 5;
const NODE_BYTES = 7500;
const KEY_RANGE = 2 ** 30;

type Payload = { left: Payload; right: Payload } | { numbers: number[]; text: string };
type Side = 'left' | 'right';

interface TreeNode {
  key: number;
  payload: Payload;
  left: TreeNode | null;
  right: TreeNode | null;
}

interface Tree {
  top: TreeNode | null;
}

function payloadOf(key: number, depth = PAYLOAD_DEPTH): Payload {
  if (depth === 0)
    return { numbers: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], text: `A leaf of the payload of ${key}` };
  return { left: payloadOf(key, depth - 1), right: payloadOf(key, depth - 1) };
}

/** Sleator and Tarjan's top-down splay. Returns the new top: the node with `key`, or else a neighbour of it. */
function splay(top: TreeNode, key: number): TreeNode {
  // The two trees that grow on the way down. `left` gathers the smaller keys, along its right edge.
  const gathered: Record<Side, TreeNode | null> = { left: null, right: null };
  const tips: Partial<Record<Side, TreeNode>> = {};
  const hang = (side: Side, inner: Side, node: TreeNode | null): void => {
    const tip = tips[side];
    if (tip) tip[inner] = node;
    else gathered[side] = node;
  };
  let node = top;
  while (node.key !== key) {
    const [ahead, behind]: Side[] = key < node.key ? ['left', 'right'] : ['right', 'left'];
    let next = node[ahead];
    if (next && next.key !== key && key < next.key === (ahead === 'left')) {
      node[ahead] = next[behind];
      next[behind] = node;
      node = next;
      next = node[ahead];
    }
    if (!next) break;
    hang(behind, ahead, node);
    tips[behind] = node;
    node = next;
  }
  hang('left', 'right', node.left);
  hang('right', 'left', node.right);
  return Object.assign(node, gathered);
}

function insertNewKey(tree: Tree, { random }: Context): void {
  for (;;) {
    const key = random(KEY_RANGE) / KEY_RANGE;
    const near = tree.top && splay(tree.top, key);
    tree.top = near;
    if (near?.key === key) continue;
    const [ahead, behind]: Side[] = near && key < near.key ? ['left', 'right'] : ['right', 'left'];
    tree.top = {
      key,
      payload: payloadOf(key),
      left: null,
      right: null,
      [ahead]: near?.[ahead] ?? null,
      [behind]: near,
    };
    if (near) near[ahead] = null;
    return;
  }
}

/** Removes the greatest key below the top's, or else the top's own. */
function removeNeighbour(tree: Tree): void {
  const top = tree.top as TreeNode;
  if (top.left) top.left = splay(top.left, Infinity).left;
  else tree.top = top.right;
}

function checkKeys({ top }: Tree): void {
  const path: TreeNode[] = [];
  let [count, last] = [0, -1];
  for (let node = top; node || path.length > 0; node = node.right) {
    for (; node; node = node.left) path.push(node);
    node = path.pop() as TreeNode;
    let leaf = node.payload;
    while ('left' in leaf) leaf = leaf.right;
    if (!(node.key > last)) throw new Error(`the splay tree has the key ${node.key} after ${last}`);
    if (!leaf.text.endsWith(` ${node.key}`)) throw new Error(`the key ${node.key} has another's payload`);
    last = node.key;
    count++;
  }
  expectEqual(count, NODES, 'the size of the splay tree');
}

/** An operation inserts one node and removes one. */
export function splayWorkload(threads: number): BuiltInWorkload {
  const withTree = ({ heap }: Context, thread: number, body: (tree: Tree) => void): void =>
    heap.scope(() => body(heap.root[`splay ${thread}`]));
  return {
    liveBytes: threads * NODES * NODE_BYTES,
    setupThread(_: Mutator, context: Context): void {
      context.heap.root[`splay ${context.thread}`] = { top: null };
      for (let i = 0; i < NODES; i++)
        withTree(context, context.thread, (tree) => insertNewKey(tree, context));
    },
    operation(_: Mutator, context: Context): void {
      withTree(context, context.thread, (tree) => {
        insertNewKey(tree, context);
        removeNeighbour(tree);
      });
    },
    check(_: Mutator, context: Context): void {
      for (let thread = 0; thread < threads; thread++) withTree(context, thread, checkKeys);
    },
    teardown(_: Mutator, { heap }: Context): void {
      for (let thread = 0; thread < threads; thread++) delete heap.root[`splay ${thread}`];
    },
  };
}
