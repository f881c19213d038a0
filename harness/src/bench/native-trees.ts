/** The binary-trees workload on V8's own objects. */

interface Tree {
  readonly left: Tree | null;
  readonly right: Tree | null;
}

const MIN_DEPTH = 4;

class TreeNode implements Tree {
  constructor(
    readonly left: Tree | null,
    readonly right: Tree | null,
  ) {}
}

function build(depth: number): Tree {
  return depth === 0 ? new TreeNode(null, null) : new TreeNode(build(depth - 1), build(depth - 1));
}

function countNodes({ left, right }: Tree): number {
  return left === null ? 1 : 1 + countNodes(left) + countNodes(right as Tree);
}

export function nativeBinaryTrees(maxDepth: number, print: (line: string) => void): void {
  print(`stretch tree of depth ${maxDepth + 1}\t check: ${countNodes(build(maxDepth + 1))}`);
  const longLived = build(maxDepth);
  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    const trees = 2 ** (maxDepth - depth + MIN_DEPTH);
    let sum = 0;
    for (let i = 0; i < trees; i++) sum += countNodes(build(depth));
    print(`${trees}\t trees of depth ${depth}\t check: ${sum}`);
  }
  print(`long lived tree of depth ${maxDepth}\t check: ${countNodes(longLived)}`);
}
