/**
 * The nodes of a graph, in the order in which a search from the top meets them, with their ids and sizes. All that grows
 * with the heap is in three typed arrays, and in the first word of each object of the image:
 *
 *     below 0   the object's id, negated: it has not been met
 *     above 0   the index of its node
 *     0         it is counted as part of a node, as a Map's store is
 */
import { BLOCK_WORDS, forEachSlot, type NumberedImage, wordsOf } from '@slideheap/heap';
import { type Graph, type Node, TOP } from './graph.js';

const COUNTED = 0;

export class Nodes {
  count = 0;
  edgeCount = 0;
  /** The values in raw objects. Each has one edge, and a node that follows those of the objects. */
  valueCount = 0;
  /** By index. Past `count` lie the parts of a node that `takeBytesOf` has yet to scan. */
  readonly list: Int32Array;
  readonly ids: Uint32Array;
  readonly edgeCounts: Uint32Array;
  private readonly words: Int32Array;
  private readonly indexesOfGroups = new Map<Node, number>();
  private top = 0;

  constructor(
    private readonly graph: Graph,
    private readonly image: NumberedImage,
  ) {
    const most = image.objects + graph.groups.size;
    this.list = new Int32Array(most);
    this.ids = new Uint32Array(most);
    this.edgeCounts = new Uint32Array(most);
    this.words = new Int32Array(image.blocks);
    for (const [group, id] of graph.groups) this.indexesOfGroups.set(group, this.add(group, id));
    const meet = (_: unknown, to: Node): void => {
      if (to >= BLOCK_WORDS && this.words[to] < 0)
        this.words[to] = this.add(to, graph.idFor(-this.words[to]));
      this.edgeCount++;
    };
    const countValue = (): void => {
      this.valueCount++;
      this.edgeCount++;
    };
    for (let index = this.indexOf(TOP); index < this.count; index++) {
      const before = this.edgeCount;
      graph.forEachEdge(this.list[index], meet);
      graph.forEachValue(this.list[index], countValue);
      this.edgeCounts[index] = this.edgeCount - before;
    }
  }

  indexOf(node: Node): number {
    return node >= BLOCK_WORDS ? this.words[node] : (this.indexesOfGroups.get(node) as number);
  }

  /** The size of a node's own cell, and of the cells behind it that are no nodes and that no earlier call has counted. */
  takeBytesOf(node: Node): number {
    const { list } = this;
    this.top = this.count;
    let words = 0;
    if (node < BLOCK_WORDS) this.claim(this.graph.storeOf(node));
    else words = this.graph.ownsParts(node) ? this.scan(node) : wordsOf(this.image, node);
    while (this.top > this.count) words += this.scan(list[--this.top]);
    return words * 4;
  }

  private add(node: Node, id: number): number {
    this.list[this.count] = node;
    this.ids[this.count] = id;
    return this.count++;
  }

  /** Claims what a cell refers to, and returns the cell's size in words. */
  private scan(cell: number): number {
    forEachSlot(this.words, this.image.slotCounts, cell, this.claim);
    return wordsOf(this.image, cell);
  }

  private readonly claim = (slot: number): void => {
    if (slot < BLOCK_WORDS || this.words[slot] >= 0) return;
    this.words[slot] = COUNTED;
    this.list[this.top++] = slot;
  };
}
