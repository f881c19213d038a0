/** The milliseconds that binary-trees takes. */
import { createHeap } from 'slideheap';
import { binaryTrees } from '../workloads/binary-trees.js';
import { type Forest, runTrees } from './baselines/trees.js';

export const TREE_DEPTH = 18;
/** For the objects level, which needs over a minute at the full depth. */
export const SMALL_TREE_DEPTH = 14;

function timeTrees(depth: number, run: (print: (line: string) => void) => void): number {
  const lines: string[] = [];
  const start = performance.now();
  run((line: string) => lines.push(line));
  const ms = performance.now() - start;
  if (!lines.at(-1)?.endsWith(`check: ${2 ** (depth + 1) - 1}`))
    throw new Error(`wrong output: ${lines.join('\n')}`);
  return ms;
}

export function timeForest<Tree>(forest: Forest<Tree>, depth = TREE_DEPTH): number {
  return timeTrees(depth, (print) => runTrees(forest, depth, print));
}

export async function heapTrees(depth = TREE_DEPTH): Promise<number> {
  const heap = await createHeap();
  return timeTrees(depth, (print) => heap.mutate((m) => binaryTrees(m, depth, print)));
}
