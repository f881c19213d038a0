/** Writes a graph in V8's `.heapsnapshot` format, in pieces. It walks the graph twice, so that it need not keep the edges. */
import { BLOCK_WORDS, GRANULE_SHIFT, type HeapImage } from '@slideheap/heap';
import type { Entrance, RawMutator } from '@slideheap/mutator';
import { Graph, type Node, TOP } from './graph.js';

/** Chrome's tools find the fields by these names, and rely on the order of the types. */
const NODE_FIELDS = ['type', 'name', 'id', 'self_size', 'edge_count', 'trace_node_id', 'detachedness'];
const NODE_TYPES =
  'hidden,array,string,object,code,closure,regexp,number,native,synthetic,concatenated string,sliced string,symbol,bigint,object shape'.split(
    ',',
  );
const EDGE_TYPES = ['context', 'element', 'property', 'internal', 'hidden', 'shortcut', 'weak'];
const META = {
  node_fields: NODE_FIELDS,
  node_types: [NODE_TYPES, 'string', 'number', 'number', 'number', 'number', 'number'],
  edge_fields: ['type', 'name_or_index', 'to_node'],
  edge_types: [EDGE_TYPES, 'string_or_number', 'node'],
  trace_function_info_fields: ['function_id', 'name', 'script_name', 'script_id', 'line', 'column'],
  trace_node_fields: ['id', 'function_info_index', 'count', 'size', 'children'],
  sample_fields: ['timestamp_us', 'last_assigned_id'],
  location_fields: ['object_index', 'script_id', 'line', 'column'],
};

const LINES_PER_PIECE = 8192;
/** Beyond this, the strings are data and not names, and seldom repeat. */
const MAX_SHARED_STRINGS = 1 << 18;
/** Block 0 has no cells, so its nodes are told apart by their words, and the groups of roots by a Map. */
const FIRST_CELL = BLOCK_WORDS;

class Strings {
  readonly list: string[] = [];
  private readonly indexes = new Map<string, number>();

  indexOf(text: string): number {
    const index = this.indexes.get(text) ?? this.list.push(text) - 1;
    if (this.indexes.size < MAX_SHARED_STRINGS) this.indexes.set(text, index);
    return index;
  }
}

class Numbering {
  readonly nodes: Node[] = [];
  private readonly ofCells: Int32Array;
  private readonly ofOthers = new Map<Node, number>();

  constructor(image: HeapImage) {
    this.ofCells = new Int32Array((image.blocks.byteLength / 4) >> GRANULE_SHIFT);
  }

  /** Gives a new node the next index. */
  indexOf(node: Node): number {
    if (node >= FIRST_CELL) {
      this.ofCells[node >> GRANULE_SHIFT] ||= this.nodes.push(node);
      return this.ofCells[node >> GRANULE_SHIFT] - 1;
    }
    if (!this.ofOthers.has(node)) this.ofOthers.set(node, this.nodes.push(node) - 1);
    return this.ofOthers.get(node) as number;
  }
}

/** The items of a JSON array. `write` adds the lines of one element of `list`. */
function* pieces<T>(
  list: readonly T[],
  write: (lines: string[], element: T, index: number) => void,
): Generator<string> {
  let separator = '';
  const lines: string[] = [];
  for (let i = 0; i < list.length; i++) {
    write(lines, list[i], i);
    if (lines.length < LINES_PER_PIECE && i < list.length - 1) continue;
    // One element may have millions of lines, too many for one string.
    for (let done = 0; done < lines.length; done += LINES_PER_PIECE) {
      yield separator + lines.slice(done, done + LINES_PER_PIECE).join(',\n');
      separator = ',\n';
    }
    lines.length = 0;
  }
}

export function* snapshotText(entrance: Entrance, image: HeapImage): Generator<string> {
  const graph = new Graph(entrance as unknown as RawMutator, image);
  const numbering = new Numbering(image);
  const strings = new Strings();
  const { nodes } = numbering;
  const edgeCounts: number[] = [];
  numbering.indexOf(TOP);
  for (const node of nodes) {
    let count = 0;
    graph.forEachEdge(node, (_, to) => {
      numbering.indexOf(to);
      count++;
    });
    edgeCounts.push(count);
  }

  const counts = {
    node_count: nodes.length,
    edge_count: edgeCounts.reduce((a, b) => a + b),
    trace_function_count: 0,
  };
  yield `{"snapshot":${JSON.stringify({ meta: META, ...counts })},\n"nodes":[`;
  yield* pieces(nodes, (lines, node, index) => {
    // Objects do not move, so the id stays the same in a later snapshot, as Chrome's comparison needs.
    const id = node < 0 ? -2 * node - 1 : 2 * node + 1;
    lines.push(
      `${NODE_TYPES.indexOf(graph.typeOf(node))},${strings.indexOf(graph.nameOf(node))},${id},${graph.bytesOf(node)},${edgeCounts[index]},0,0`,
    );
  });
  yield '],\n"edges":[';
  yield* pieces(nodes, (lines, node) =>
    graph.forEachEdge(node, (name, to, isInternal) => {
      const type = typeof name === 'number' ? 'element' : isInternal ? 'internal' : 'property';
      lines.push(
        `${EDGE_TYPES.indexOf(type)},${typeof name === 'number' ? name : strings.indexOf(name)},${numbering.indexOf(to) * NODE_FIELDS.length}`,
      );
    }),
  );
  yield '],\n"trace_function_infos":[],"trace_tree":[],"samples":[],"locations":[],\n"strings":[';
  yield* pieces(strings.list, (lines, text) => lines.push(JSON.stringify(text)));
  yield ']}\n';
}
