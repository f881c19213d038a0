/** Writes an image in V8's `.heapsnapshot` format. It walks the graph several times, so that it need keep no edge or string. */
import type { NumberedImage } from '@slideheap/heap';
import { Graph, type Node } from './graph.js';
import { Nodes } from './nodes.js';
import { Strings } from './strings.js';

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

const [ELEMENT, PROPERTY, INTERNAL] = ['element', 'property', 'internal'].map((type) =>
  EDGE_TYPES.indexOf(type),
);

const NUMBER = NODE_TYPES.indexOf('number');
/** A value has no identity and no size. Its id is even, and above those of threads. */
const FIRST_VALUE_ID = 2 ** 31;

const PIECE_LENGTH = 1 << 15;

type Write = (text: string) => void;

/** Writes `"name":[…]` with the items that `fill` adds, in pieces. */
function writeList(write: Write, name: string, fill: (add: Write) => void): void {
  let piece = `,\n"${name}":[`;
  let separator = '';
  fill((item) => {
    piece += separator + item;
    separator = ',\n';
    if (piece.length < PIECE_LENGTH) return;
    write(piece);
    piece = '';
  });
  write(`${piece}]`);
}

/** Uses the image up. `write` is given the text in short pieces. */
export function writeSnapshot(image: NumberedImage, write: Write): void {
  const graph = new Graph(image);
  const nodes = new Nodes(graph, image);
  const list = nodes.list.subarray(0, nodes.count);
  const nameOf = (node: Node, strings: Strings): number =>
    graph.typeOf(node) === 'string'
      ? strings.indexOfText(graph.nameOf(node))
      : strings.indexOfClass(graph.nameOf(node));

  const counts = {
    node_count: nodes.count + nodes.valueCount,
    edge_count: nodes.edgeCount,
    trace_function_count: 0,
  };
  write(`{"snapshot":${JSON.stringify({ meta: META, ...counts })}`);
  const strings = new Strings();
  writeList(write, 'nodes', (add) => {
    for (const [index, node] of list.entries()) {
      const type = NODE_TYPES.indexOf(graph.typeOf(node));
      add(
        `${type},${nameOf(node, strings)},${nodes.ids[index]},${nodes.takeBytesOf(node)},${nodes.edgeCounts[index]},0,0`,
      );
    }
    let id = FIRST_VALUE_ID;
    const addValue = (_: unknown, text: string): void => {
      add(`${NUMBER},${strings.indexOfText(text)},${id},0,0,0,0`);
      id += 2;
    };
    for (const node of list) graph.forEachValue(node, addValue);
  });
  writeList(write, 'edges', (add) => {
    const addEdge = (name: string | number, index: number, isInternal?: boolean): void => {
      const target = index * NODE_FIELDS.length;
      if (typeof name === 'number') add(`${ELEMENT},${name},${target}`);
      else add(`${isInternal ? INTERNAL : PROPERTY},${strings.indexOfText(name)},${target}`);
    };
    let nextValue = nodes.count;
    for (const node of list) {
      graph.forEachEdge(node, (name, to, isInternal) => addEdge(name, nodes.indexOf(to), isInternal));
      graph.forEachValue(node, (name) => addEdge(name, nextValue++));
    }
  });
  write(',\n"trace_function_infos":[],"trace_tree":[],"samples":[],"locations":[]');
  writeList(write, 'strings', (add) => {
    const again = new Strings((text) => add(JSON.stringify(text)));
    const nameEdge = (name: string | number): void => {
      if (typeof name === 'string') again.indexOfText(name);
    };
    for (const node of list) nameOf(node, again);
    for (const node of list) graph.forEachValue(node, (_, text) => again.indexOfText(text));
    for (const node of list) {
      graph.forEachEdge(node, nameEdge);
      graph.forEachValue(node, nameEdge);
    }
  });
  write('}\n');
}
