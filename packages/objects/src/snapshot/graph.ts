/** The objects of a copy of the heap, as a user thinks of them: a collection's store is part of it, and its edges have names. */
import {
  BLOCK_SHIFT,
  blockOf,
  CELL_WORDS,
  CLASS_SHIFT,
  FIRST_ELEMENT,
  FIRST_FIELD,
  GLOBALS,
  type HeapImage,
  isReference,
  LARGE,
  LENGTH,
  MAX_GLOBALS,
  nameAt,
  RESERVED_ROOTS,
  SLICE_SLOTS,
} from '@slideheap/heap';
import { type RawMutator, readText } from '@slideheap/mutator';
import { Access } from '../stored/access.js';
import { Lists } from '../stored/lists.js';
import { NOT_DECODED, Primitives } from '../stored/primitives.js';
import { RawTypes } from '../stored/raw-types.js';
import { Records } from '../stored/records.js';
import { Shapes } from '../stored/shapes.js';
import { Tables } from '../stored/tables.js';
import { ABSENT, type Kind, NULL, ROOT, ROOT_OBJECT, TICKETS_OBJECT } from '../stored/types.js';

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
const HAS_STORE: readonly Kind[] = ['object', 'array', 'map', 'set', 'channel'];

/** The ordinary readers work on the copy if they are given a mutator whose views are of the copy. */
function accessTo(m: RawMutator, { blocks: buffer }: HeapImage): Access {
  const views = { words: new Int32Array(buffer), floats: new Float64Array(buffer) };
  const heap = { ...m.heap, ...views, buffer, bytes: new Uint8Array(buffer), strict: false };
  return new Access(Object.assign(Object.create(m), views, { heap, typeNumber: m.typeNumber.bind(m) }));
}

export class Graph {
  private readonly access: Access;
  private readonly primitives: Primitives;
  private readonly tables: Tables;
  private readonly records: Records;
  private readonly lists: Lists;
  private readonly rawTypes: RawTypes;
  private readonly globals: { name: string; index: number }[] = [];

  constructor(
    m: RawMutator,
    private readonly image: HeapImage,
  ) {
    const access = accessTo(m, image);
    this.access = access;
    this.primitives = new Primitives(access);
    this.tables = new Tables(access, this.primitives);
    this.records = new Records(access, this.primitives, new Shapes(access), this.tables);
    this.lists = new Lists(access);
    this.rawTypes = new RawTypes(access);
    for (let index = 0; index < MAX_GLOBALS; index++) {
      const name = nameAt(m.heap, m.heap.globalNames, index)?.name;
      if (name !== undefined) this.globals.push({ name, index });
    }
  }

  typeOf(node: Node): NodeType {
    // Chrome takes what hangs from a synthetic node for the engine's own, and gives it no distance.
    if (node < 0) return node === TOP ? 'synthetic' : 'object';
    const kind = this.kindOf(node);
    return kind === 'string' || kind === 'number' || kind === 'bigint'
      ? kind
      : kind === 'shape'
        ? 'object shape'
        : 'object';
  }

  nameOf(node: Node): string {
    if (node <= FIRST_THREAD_NODE) return `thread ${this.image.threads[FIRST_THREAD_NODE - node].name}`;
    if (node < 0) return node === TOP ? '' : 'globals';
    if (node === ROOT_OBJECT || node === TICKETS_OBJECT)
      return node === ROOT_OBJECT ? 'heap.root' : 'tickets';
    const kind = this.kindOf(node);
    if (kind !== 'string') return NAMES[kind] ?? this.rawTypes.of(node).name;
    const size = this.access.words[node + LENGTH];
    return readText(this.access.heap, node, Math.min(size, LONGEST_NAME * 2 + (size & 1)));
  }

  bytesOf(node: Node): number {
    if (node < 0) return 0;
    const { access } = this;
    const store = HAS_STORE.includes(this.kindOf(node)) ? access.storeOf(node) : NULL;
    const head = store === NULL ? NULL : access.get(store, 0);
    const index = isReference(head) && access.kindOf(head) !== 'shape' ? head : NULL;
    return this.cellBytes(node) + this.cellBytes(store) + this.cellBytes(index);
  }

  forEachEdge(node: Node, visitor: EdgeVisitor): void {
    const visit: EdgeVisitor = (name, slot, isInternal) => {
      if (slot === ROOT || isReference(slot)) visitor(name, slot === ROOT ? ROOT_OBJECT : slot, isInternal);
    };
    if (node === TOP) {
      const threads = this.image.threads.map((_, i) => FIRST_THREAD_NODE - i);
      for (const [i, group] of [ROOT_OBJECT, TICKETS_OBJECT, GLOBALS_NODE, ...threads].entries())
        visitor(i + 1, group);
    } else if (node === GLOBALS_NODE)
      for (const { name, index } of this.globals) visit(name, this.access.get(GLOBALS, index));
    else if (node < 0) this.visitThread(this.image.threads[FIRST_THREAD_NODE - node], visit);
    else this.visitObject(node, visit);
  }

  private kindOf(object: number): Kind {
    return object === ROOT_OBJECT || object === TICKETS_OBJECT ? 'object' : this.access.kindOf(object);
  }

  private cellBytes(object: number): number {
    const block = blockOf(object);
    if (block === 0) return 0;
    const sizeClass = this.image.blockStates[block] >> CLASS_SHIFT;
    return (
      (sizeClass === LARGE ? this.image.blockTops[block] - (block << BLOCK_SHIFT) : CELL_WORDS[sizeClass]) * 4
    );
  }

  private visitThread({ roots, handles }: HeapImage['threads'][number], visit: EdgeVisitor): void {
    const { access } = this;
    for (const [i, root] of roots.entries())
      visit(i < RESERVED_ROOTS ? 'handle' : `root ${i - RESERVED_ROOTS}`, root);
    for (let page = handles; page !== NULL; page = access.get(page, 0)) {
      for (let i = 1; i < SLICE_SLOTS; i++) visit('handle', access.get(page, i));
    }
  }

  private visitObject(object: number, visit: EdgeVisitor): void {
    const { access, lists, tables } = this;
    const kind = this.kindOf(object);
    const store = HAS_STORE.includes(kind) ? access.storeOf(object) : NULL;
    if (kind === 'bigint' || kind === 'shape') visit('text', access.words[object + FIRST_FIELD], true);
    else if (kind === 'raw') this.visitRaw(object, visit);
    else if (store === NULL) return;
    else if (kind === 'array' || kind === 'channel') {
      for (let i = 0, length = lists.length(store); i < length; i++) visit(i, lists.get(store, i));
      visit('properties', lists.extrasOf(store), true);
    } else if (access.kindOf(access.words[store + FIRST_ELEMENT]) === 'shape') {
      visit('keys', access.get(store, 0), true);
      this.records.forEach(store, visit);
    } else {
      for (let entry = 0; entry < tables.used(store); entry++) {
        const [key, value] = [tables.keyAt(store, entry), tables.valueAt(store, entry)];
        if (value === ABSENT) continue;
        const primitive = this.primitives.peek(key);
        visit(kind === 'set' ? entry : 'key', key, kind !== 'set');
        visit(primitive === NOT_DECODED ? 'value' : String(primitive), value);
      }
    }
  }

  private visitRaw(object: number, visit: EdgeVisitor): void {
    const { access } = this;
    const { element, fields } = this.rawTypes.of(object);
    const isSlot = (holds: string | undefined): boolean =>
      holds !== undefined && holds !== 'int32' && holds !== 'float64';
    for (const [name, { at, holds }] of fields) if (isSlot(holds)) visit(name, access.words[object + at]);
    if (isSlot(element))
      for (let i = 0; i < access.words[object + LENGTH]; i++) visit(i, access.get(object, i));
  }
}
