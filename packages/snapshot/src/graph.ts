/** The objects of a copy of the heap, as a user thinks of them: a collection's store is part of it, and its edges have names. */
import {
  blockOf,
  FIRST_FIELD,
  GLOBALS,
  type HeapImage,
  isReference,
  LENGTH,
  MAX_GLOBALS,
  nameAt,
  SLICE_SLOTS,
  wordsOf,
} from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import {
  ABSENT,
  type Address,
  createStored,
  isAddress,
  type Kind,
  NULL,
  ROOT,
  ROOT_OBJECT,
  type Stored,
  TICKETS_OBJECT,
} from '@slideheap/objects';

/** An object, or a negative number for a group of roots. */
export type Node = number;
export const TOP: Node = -1;
const GLOBALS_NODE: Node = -2;
const FIRST_THREAD_NODE: Node = -3;

export type NodeType = 'synthetic' | 'object' | 'string' | 'number' | 'bigint' | 'object shape';
/** A number is an element's index. */
export type EdgeVisitor = (name: string | number, to: Node, isInternal?: boolean) => void;

const LONGEST_NAME = 200;
const NAMES: Partial<Record<Kind, string>> = {
  object: 'Object',
  array: 'Array',
  map: 'Map',
  set: 'Set',
  date: 'Date',
  bytes: 'Uint8Array',
  mutex: 'Mutex',
  condition: 'Condition',
  channel: 'Channel',
  number: 'heap number',
  bigint: 'bigint',
  shape: '(keys)',
};
const HAS_HEAD: readonly Kind[] = ['object', 'array', 'map', 'set', 'channel'];

/** The ordinary readers work on the copy if they are given its views. */
function readersOf(m: RawMutator, { blocks }: HeapImage): Stored {
  const views = {
    words: new Int32Array(blocks),
    floats: new Float64Array(blocks),
    bytes: new Uint8Array(blocks),
  };
  return createStored(m, { ...views, strict: false });
}

export class Graph {
  private readonly stored: Stored;
  private readonly globals: { name: string; index: number }[] = [];

  constructor(
    m: RawMutator,
    private readonly image: HeapImage,
  ) {
    this.stored = readersOf(m, image);
    for (let index = 0; index < MAX_GLOBALS; index++) {
      const name = nameAt(m.heap, m.heap.globalNames, index)?.name;
      if (name !== undefined) this.globals.push({ name, index });
    }
  }

  typeOf(node: Node): NodeType {
    // Chrome takes what hangs from a synthetic node for the engine's own, and gives it no distance.
    if (node < 0) return node === TOP ? 'synthetic' : 'object';
    const kind = this.stored.cells.kindOf(node as Address);
    if (kind === 'string' || kind === 'number' || kind === 'bigint') return kind;
    if (kind === 'piece') return 'string';
    return kind === 'shape' ? 'object shape' : 'object';
  }

  nameOf(node: Node): string {
    if (node <= FIRST_THREAD_NODE) return `thread ${this.image.threads[FIRST_THREAD_NODE - node].name}`;
    if (node < 0) return node === TOP ? '' : 'globals';
    if (node === ROOT_OBJECT || node === TICKETS_OBJECT)
      return node === ROOT_OBJECT ? 'heap.root' : 'tickets';
    const { cells, rawTypes, texts, pieces } = this.stored;
    const kind = cells.kindOf(node as Address);
    if (kind === 'piece') return pieces.read(node as Address).slice(0, LONGEST_NAME);
    if (kind !== 'string') return NAMES[kind] ?? rawTypes.of(node as Address).name;
    const size = cells.words[node + LENGTH];
    return texts.read(node, Math.min(size, LONGEST_NAME * 2 + (size & 1)));
  }

  /** An object's own cell, and those of its store or its pieces. */
  bytesOf(node: Node): number {
    if (node < 0) return 0;
    return this.cellsOf(node as Address).reduce((bytes: number, cell) => bytes + this.cellBytes(cell), 0);
  }

  private cellsOf(object: Address): Address[] {
    const { cells, pieces, byteArrays, lists, records, tables } = this.stored;
    const kind = cells.kindOf(object);
    if (kind === 'piece') return pieces.cellsOf(object);
    if (kind === 'bytes') return byteArrays.cellsOf(object);
    const head = HAS_HEAD.includes(kind) ? cells.headOf(object) : NULL;
    if (!isAddress(head) || cells.kindOf(head) === 'shape') return [object];
    if (kind === 'array' || kind === 'channel') return [object, ...lists.cellsOf(head)];
    return [object, ...(records.shapeCellOf(head) === NULL ? tables.cellsOf(head) : [head])];
  }

  forEachEdge(node: Node, visitor: EdgeVisitor): void {
    const visit: EdgeVisitor = (name, value, isInternal) => {
      if (value === ROOT || isReference(value))
        visitor(name, value === ROOT ? ROOT_OBJECT : value, isInternal);
    };
    if (node === TOP) {
      const threads = this.image.threads.map((_, i) => FIRST_THREAD_NODE - i);
      for (const [i, group] of [ROOT_OBJECT, TICKETS_OBJECT, GLOBALS_NODE, ...threads].entries())
        visitor(i + 1, group);
    } else if (node === GLOBALS_NODE)
      for (const { name, index } of this.globals)
        visit(name, this.stored.cells.get(GLOBALS as Address, index));
    else if (node < 0) this.visitThread(this.image.threads[FIRST_THREAD_NODE - node], visit);
    else this.visitObject(node as Address, visit);
  }

  private cellBytes(object: number): number {
    return blockOf(object) === 0 ? 0 : wordsOf(this.image, object) * 4;
  }

  private visitThread({ roots, handles, anchored }: HeapImage['threads'][number], visit: EdgeVisitor): void {
    const { get } = this.stored.cells;
    for (const object of anchored) visit('handle', object);
    for (const [i, root] of roots.entries()) visit(`root ${i}`, root);
    for (let page = handles as Address; page !== NULL; page = get(page, 0) as Address) {
      for (let i = 1; i < SLICE_SLOTS; i++) visit('handle', get(page, i));
    }
  }

  private visitObject(object: Address, visit: EdgeVisitor): void {
    const { cells, lists, records, shapes } = this.stored;
    const kind = cells.kindOf(object);
    if (kind === 'bigint' || kind === 'shape') visit('text', cells.words[object + FIRST_FIELD], true);
    else if (kind === 'raw') this.visitRaw(object, visit);
    else if (kind === 'array' || kind === 'channel') {
      for (let i = 0, length = lists.length(object); i < length; i++) visit(i, lists.get(object, i));
      visit('properties', lists.extrasIn(cells.headOf(object)), true);
    } else if (HAS_HEAD.includes(kind)) {
      const head = records.headOf(object);
      const shape = records.shapeCellOf(head);
      if (shape === NULL) this.visitTable(head, kind === 'set', visit);
      else {
        const first = records.firstValueOf(object, head);
        visit('keys', shape, true);
        for (const [i, key] of shapes.shapeIn(shape).keys.entries()) visit(key, cells.load(first + i));
      }
    }
  }

  private visitTable(store: Address, isSet: boolean, visit: EdgeVisitor): void {
    const { tables, primitives } = this.stored;
    for (let entry = 0; entry < tables.used(store); entry++) {
      const [key, value] = [tables.keyAt(store, entry), tables.valueAt(store, entry)];
      if (value === ABSENT) continue;
      const name = primitives.peek(key);
      visit(isSet ? entry : 'key', key, !isSet);
      visit(typeof name === 'symbol' ? 'value' : String(name).slice(0, LONGEST_NAME), value);
    }
  }

  private visitRaw(object: Address, visit: EdgeVisitor): void {
    const { cells, rawTypes } = this.stored;
    const { element, fields } = rawTypes.of(object);
    const isSlot = (holds: string | undefined): boolean =>
      holds !== undefined && holds !== 'int32' && holds !== 'float64';
    for (const [name, { at, holds }] of fields) if (isSlot(holds)) visit(name, cells.words[object + at]);
    if (isSlot(element))
      for (let i = 0; i < cells.words[object + LENGTH]; i++) visit(i, cells.get(object, i));
  }
}
