/**
 * Binary trees by the rules of the Benchmarks Game: a stretch tree, then many short-lived trees of every
 * second depth beside one long-lived tree. Every node is allocated on its own, and every tree is walked.
 */
import { type Handle, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { nodesAt, Program, type Stage } from './program.js';
import { type BuiltInWorkload, expectEqual } from './workload.js';

const TreeNode = struct('TreeNode', { left: ref('TreeNode'), right: ref('TreeNode') });
type Tree = Ref<'TreeNode'>;

const NODE_BYTES = 16;
const MIN_DEPTH = 4;
/** A walk polls once for each subtree of this depth, which takes a few microseconds. */
const POLL_DEPTH = 9;

function build(m: Mutator, depth: number): Tree {
  if (depth === 0) return TreeNode.new(m);
  const left = m.root(build(m, depth - 1));
  const right = build(m, depth - 1);
  m.unroot();
  return TreeNode.new(m, { left, right });
}

function countNodes(m: Mutator, tree: Tree): number {
  const left = m.load(tree, TreeNode.left);
  return left === NULL ? 1 : 1 + countNodes(m, left) + countNodes(m, m.load(tree, TreeNode.right));
}

function countNodesPolling(m: Mutator, tree: Tree, depth: number): number {
  const left = m.load(tree, TreeNode.left);
  if (depth <= POLL_DEPTH || left === NULL) return countNodes(m, tree);
  m.safepoint();
  const right = m.load(tree, TreeNode.right);
  return 1 + countNodesPolling(m, left, depth - 1) + countNodesPolling(m, right, depth - 1);
}

function checkTree(m: Mutator, tree: Tree, depth: number): number {
  const nodes = countNodesPolling(m, m.root(tree), depth);
  m.unroot();
  if (nodes !== nodesAt(depth)) expectEqual(nodes, nodesAt(depth), `the size of a tree of depth ${depth}`);
  return nodes;
}

function maxDepthOf(depth: number): number {
  return Math.max(depth, MIN_DEPTH + 2);
}

function createProgram(maxDepth: number, print: (line: string) => void): Program {
  let longLived: Handle<Tree>;
  const plant = (m: Mutator): number => {
    longLived = m.hold(build(m, maxDepth));
    return 0;
  };
  const fell = (m: Mutator): number => {
    const nodes = checkTree(m, longLived.ref, maxDepth);
    longLived.release();
    return nodes;
  };
  const temporary =
    (depth: number) =>
    (m: Mutator): number =>
      checkTree(m, build(m, depth), depth);
  const stages: Stage[] = [
    { steps: 1, label: `stretch tree of depth ${maxDepth + 1}`, step: temporary(maxDepth + 1) },
    { steps: 1, step: plant },
  ];
  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    const steps = 2 ** (maxDepth - depth + MIN_DEPTH);
    stages.push({ steps, label: `${steps}\t trees of depth ${depth}`, step: temporary(depth) });
  }
  stages.push({ steps: 1, label: `long lived tree of depth ${maxDepth}`, step: fell });
  return new Program(stages, print);
}

/** Runs the whole program once. */
export function binaryTrees(m: Mutator, depth: number, print: (line: string) => void): void {
  const program = createProgram(maxDepthOf(depth), print);
  for (let step = 0; step < program.steps; step++) program.step(m);
}

/** Every thread runs the program for itself. An operation is one tree. */
export function binaryTreesWorkload(
  depth: number,
  threads: number,
  print: (line: string) => void,
): BuiltInWorkload {
  const program = createProgram(maxDepthOf(depth), print);
  return {
    liveBytes: threads * nodesAt(maxDepthOf(depth) + 1) * NODE_BYTES,
    operationsPerThread: program.steps,
    operation: (m: Mutator): void => program.step(m),
  };
}
