/** The binary-trees program, for reference. It prints its milliseconds, without the start of the virtual machine. */
public class Trees {
  record Node(Node left, Node right) {}

  static Node build(int depth) {
    return depth == 0 ? new Node(null, null) : new Node(build(depth - 1), build(depth - 1));
  }

  static long count(Node node) {
    return node.left == null ? 1 : 1 + count(node.left) + count(node.right);
  }

  static void check(Node tree, int depth) {
    if (count(tree) != (2L << depth) - 1) throw new AssertionError("a tree of depth " + depth + " has the wrong size");
  }

  public static void main(String[] args) {
    int maxDepth = Integer.parseInt(args[0]);
    long start = System.nanoTime();
    check(build(maxDepth + 1), maxDepth + 1);
    Node longLived = build(maxDepth);
    for (int depth = 4; depth <= maxDepth; depth += 2) {
      for (int trees = 1 << (maxDepth - depth + 4); trees > 0; trees--) check(build(depth), depth);
    }
    check(longLived, maxDepth);
    System.out.println((System.nanoTime() - start) / 1e6);
  }
}
