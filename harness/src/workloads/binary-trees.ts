/**
 * Binary trees by the rules of the Benchmarks Game: a stretch tree, then many short-lived trees of every
 * second depth beside one long-lived tree. Every node is allocated on its own, and every tree is walked.
 */
import { type Handle, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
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

function nodesAt(depth: number): number {
  return 2 ** (depth + 1) - 1;
}

function checkTree(m: Mutator, tree: Tree, depth: number): number {
  const nodes = countNodesPolling(m, m.root(tree), depth);
  m.unroot();
  if (nodes !== nodesAt(depth)) expectEqual(nodes, nodesAt(depth), `the size of a tree of depth ${depth}`);
  return nodes;
}

/** One line of the output: `steps` calls of `step`, and the sum of what they return. */
interface Stage {
  readonly steps: number;
  readonly label?: string;
  step(m: Mutator): number;
}

/** The program, cut into steps of one tree. After its last step it starts again, and prints no more. */
class Program {
  readonly maxDepth: number;
  readonly steps: number;
  private readonly stages: Stage[];
  private longLived: Handle<Tree> | undefined;
  private stagesDone = 0;
  private stepsDone = 0;
  private sum = 0;

  constructor(
    depth: number,
    private readonly print: (line: string) => void,
  ) {
    const maxDepth = Math.max(depth, MIN_DEPTH + 2);
    const stretch = (m: Mutator): number => {
      this.release();
      return checkTree(m, build(m, maxDepth + 1), maxDepth + 1);
    };
    const plant = (m: Mutator): number => {
      this.longLived = m.hold(build(m, maxDepth));
      return 0;
    };
    this.stages = [
      { steps: 1, label: `stretch tree of depth ${maxDepth + 1}`, step: stretch },
      { steps: 1, step: plant },
    ];
    for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
      const steps = 2 ** (maxDepth - depth + MIN_DEPTH);
      const step = (m: Mutator): number => checkTree(m, build(m, depth), depth);
      this.stages.push({ steps, label: `${steps}\t trees of depth ${depth}`, step });
    }
    this.stages.push({
      steps: 1,
      label: `long lived tree of depth ${maxDepth}`,
      step: (m: Mutator): number => checkTree(m, this.longLived?.ref ?? NULL, maxDepth),
    });
    this.maxDepth = maxDepth;
    this.steps = this.stages.reduce((total, stage) => total + stage.steps, 0);
  }

  step(m: Mutator): void {
    const stage = this.stages[this.stagesDone % this.stages.length];
    this.sum += stage.step(m);
    if (++this.stepsDone < stage.steps) return;
    if (stage.label && this.stagesDone < this.stages.length)
      this.print(`${stage.label}\t check: ${this.sum}`);
    this.stagesDone++;
    this.stepsDone = 0;
    this.sum = 0;
  }

  release(): void {
    this.longLived?.release();
  }
}

/** Runs the whole program once. */
export function binaryTrees(m: Mutator, depth: number, print: (line: string) => void): void {
  const program = new Program(depth, print);
  try {
    for (let step = 0; step < program.steps; step++) program.step(m);
  } finally {
    program.release();
  }
}

/** Every thread runs the program for itself. An operation is one tree. */
export function binaryTreesWorkload(
  depth: number,
  threads: number,
  print: (line: string) => void,
): BuiltInWorkload {
  const program = new Program(depth, print);
  return {
    liveBytes: threads * nodesAt(program.maxDepth + 1) * NODE_BYTES,
    operationsPerThread: program.steps,
    operation: (m: Mutator): void => program.step(m),
  };
}
