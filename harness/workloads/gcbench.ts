/**
 * Ellis, Kovac and Boehm's GCBench: a stretch tree, then trees of every second depth, built top-down and bottom-up,
 * beside a long-lived tree and an array of doubles. As in the original, the short-lived trees are not walked.
 */
import { arrayOf, type Handle, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { nodesAt, Program, type Stage } from './program.js';
import { type BuiltInWorkload, expectEqual } from './workload.js';

const Node = struct('GcNode', { left: ref('GcNode'), right: ref('GcNode'), i: 'int32', j: 'int32' });
const Doubles = arrayOf('float64');
type Tree = Ref<'GcNode'>;

const NODE_BYTES = 24;
const STRETCH_DEPTH = 18;
const LONG_LIVED_DEPTH = 16;
const MIN_DEPTH = 4;
const MAX_DEPTH = 16;
const DOUBLES = 500_000;

/** Stores each child in an older parent. The tree's root must be rooted. */
function populate(m: Mutator, node: Tree, depth: number): void {
  if (depth === 0) return;
  m.store(node, Node.left, Node.new(m));
  m.store(node, Node.right, Node.new(m));
  populate(m, m.load(node, Node.left), depth - 1);
  populate(m, m.load(node, Node.right), depth - 1);
}

function topDown(m: Mutator, depth: number): Tree {
  const tree = m.root(Node.new(m));
  populate(m, tree, depth);
  m.unroot();
  return tree;
}

function bottomUp(m: Mutator, depth: number): Tree {
  if (depth === 0) return Node.new(m);
  const left = m.root(bottomUp(m, depth - 1));
  const right = bottomUp(m, depth - 1);
  m.unroot();
  return Node.new(m, { left, right });
}

function countNodes(m: Mutator, tree: Tree): number {
  if (tree === NULL) return 0;
  m.safepoint();
  return 1 + countNodes(m, m.load(tree, Node.left)) + countNodes(m, m.load(tree, Node.right));
}

/** The depth of a tree's right edge, which is the last to be built. */
function depthOf(m: Mutator, tree: Tree): number {
  const right = m.load(tree, Node.right);
  return right === NULL ? 0 : 1 + depthOf(m, right);
}

function temporaryTrees(name: string, build: typeof topDown, depth: number, steps: number): Stage {
  return {
    steps,
    label: `${steps}\t ${name} of depth ${depth}`,
    step(m: Mutator): number {
      expectEqual(depthOf(m, build(m, depth)), depth, 'the depth of a tree');
      return nodesAt(depth);
    },
  };
}

function longLivedStages(): [plant: Stage, check: Stage] {
  let tree: Handle<Tree>;
  let doubles: Handle<ReturnType<typeof Doubles.new>>;
  const plant = (m: Mutator): number => {
    tree = m.hold(topDown(m, LONG_LIVED_DEPTH));
    doubles = m.hold(Doubles.new(m, DOUBLES));
    for (let i = 0; i < DOUBLES / 2; i++) m.setFloatAt(doubles.ref, i, 1 / i);
    return 0;
  };
  const check = (m: Mutator): number => {
    const nodes = countNodes(m, tree.ref);
    expectEqual(nodes, nodesAt(LONG_LIVED_DEPTH), 'the size of the long-lived tree');
    expectEqual(m.getFloatAt(doubles.ref, 1000), 1 / 1000, 'element 1000 of the long-lived array');
    tree.release();
    doubles.release();
    return nodes;
  };
  return [
    { steps: 1, step: plant },
    { steps: 1, label: `long lived tree of depth ${LONG_LIVED_DEPTH}`, step: check },
  ];
}

/** Every thread runs the program for itself. An operation is one tree. */
export function gcbenchWorkload(threads: number, print: (line: string) => void): BuiltInWorkload {
  const [plant, check] = longLivedStages();
  const stages = [temporaryTrees('stretch tree', bottomUp, STRETCH_DEPTH, 1), plant];
  for (let depth = MIN_DEPTH; depth <= MAX_DEPTH; depth += 2) {
    const steps = Math.floor((2 * nodesAt(STRETCH_DEPTH)) / nodesAt(depth));
    stages.push(
      temporaryTrees('top-down trees', topDown, depth, steps),
      temporaryTrees('bottom-up trees', bottomUp, depth, steps),
    );
  }
  const program = new Program([...stages, check], print);
  return {
    liveBytes: threads * nodesAt(STRETCH_DEPTH) * NODE_BYTES,
    operationsPerThread: program.steps,
    operation: (m: Mutator): void => program.step(m),
  };
}
