/** The objects of a copy of the heap, as a user thinks of them: a collection's store is part of it, and its edges have names. */
import {
  FIRST_FIELD,
  GLOBALS,
  type HeapImage,
  isReference,
  LENGTH,
  MAX_GLOBALS,
  nameAt,
  SLICE_SLOTS,
  type ThreadImage,
} from '@slideheap/heap';
import {
  ABSENT,
  type Address,
  type Kind,
  NULL,
  type RawPlace,
  ROOT,
  ROOT_OBJECT,
  type Stored,
  storedInCopy,
  TICKETS_OBJECT,
} from '@slideheap/objects';
import { LONGEST_NAME, nameOf } from './names.js';

/** An object, or a negative number for a group of roots. */
export type Node = number;
export const TOP: Node = -1;
const GLOBALS_NODE: Node = -2;
const FIRST_THREAD_NODE: Node = -3;
const FIXED_GROUPS: readonly Node[] = [TOP, ROOT_OBJECT, TICKETS_OBJECT, GLOBALS_NODE];

type NodeType = 'synthetic' | 'object' | 'string' | 'number' | 'bigint' | 'object shape';
/** A number is an element's index. */
type EdgeVisitor = (name: string | number, to: Node, isInternal?: boolean) => void;

const ELEMENTS_SHOWN = 16;
const NO_VALUE = Symbol('a reference');

const HAS_ENTRIES: readonly Kind[] = ['object', 'instance', 'map', 'set'];
/** The edge from each kind of box to what it holds. */
const CONTENTS: Partial<Record<Kind, string>> = {
  bigint: 'text',
  shape: 'text',
  boxed: 'value',
  encoded: 'encoded',
  constant: 'value',
  regexp: 'literal',
};

export class Graph {
  /** The nodes that have no cell, with their ids. Chrome takes odd ids for rising with time, so those of threads are even. */
  readonly groups = new Map<Node, number>(FIXED_GROUPS.map((group, i) => [group, 2 * i + 1]));
  private readonly stored: Stored;
  private readonly globals: { name: string; index: number }[] = [];

  constructor(private readonly image: HeapImage) {
    this.stored = storedInCopy(image);
    for (const [i, { id }] of image.threads.entries()) this.groups.set(FIRST_THREAD_NODE - i, 2 * id);
    for (let index = 0; index < MAX_GLOBALS; index++) {
      const name = nameAt(image, image.globalNames, index)?.name;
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
    if (node <= FIRST_THREAD_NODE)
      return this.image.threads[FIRST_THREAD_NODE - node].name.replace(/^(thread )?/, 'thread ');
    if (node < 0) return node === TOP ? '' : 'globals';
    if (node === ROOT_OBJECT || node === TICKETS_OBJECT)
      return node === ROOT_OBJECT ? 'heap.root' : 'tickets';
    return nameOf(this.stored, node as Address);
  }

  /** The id in the file, for the collector's id of an object. */
  idFor(objectId: number): number {
    return 2 * (objectId + FIXED_GROUPS.length) - 1;
  }

  /** The cell in which a group keeps what it holds, or `NULL`. */
  storeOf(group: Node): number {
    if (group > 0) return this.stored.cells.headOf(group as Address);
    return group <= FIRST_THREAD_NODE ? this.image.threads[FIRST_THREAD_NODE - group].handles : NULL;
  }

  /** False for a view of an ArrayBuffer, whose bytes are counted with that. */
  ownsParts(object: Node): boolean {
    return this.stored.binaries.bufferOf(object as Address) === NULL;
  }

  forEachEdge(node: Node, visitor: EdgeVisitor): void {
    const visit: EdgeVisitor = (name, value, isInternal) => {
      if (value === ROOT || isReference(value))
        visitor(name, value === ROOT ? ROOT_OBJECT : value, isInternal);
    };
    if (node === TOP) {
      for (const [i, group] of [...this.groups.keys()].entries()) if (group !== TOP) visitor(i, group);
    } else if (node === GLOBALS_NODE)
      for (const { name, index } of this.globals)
        visit(name, this.stored.cells.get(GLOBALS as Address, index));
    else if (node < 0) this.visitThread(this.image.threads[FIRST_THREAD_NODE - node], visit);
    else this.visitObject(node as Address, visit);
  }

  /** Visits the fields and the first elements of a raw object that refer to no other object, each with its value as text. */
  forEachValue(node: Node, visit: (name: string | number, text: string) => void): void {
    const { cells, rawTypes, primitives } = this.stored;
    const object = node as Address;
    if (node < 0 || cells.kindOf(object) !== 'raw') return;
    const length = rawTypes.lengthOf(object);
    if (length !== undefined) visit('length', String(length));
    for (const key of rawTypes.keysOf(object, ELEMENTS_SHOWN)) {
      const value = rawTypes.read(rawTypes.placeOf(object, key) as RawPlace, (slot) =>
        isReference(slot) ? NO_VALUE : primitives.peek(slot),
      );
      if (typeof value !== 'symbol')
        visit(length === undefined ? key : Number(key), Object.is(value, -0) ? '-0' : String(value));
    }
  }

  private visitThread({ roots, handles, anchored }: ThreadImage, visit: EdgeVisitor): void {
    const { get } = this.stored.cells;
    for (const object of anchored) visit('handle', object);
    for (const [i, root] of roots.entries()) visit(`root ${i}`, root);
    for (let page = handles as Address; page !== NULL; page = get(page, 0) as Address) {
      for (let i = 1; i < SLICE_SLOTS; i++) visit('handle', get(page, i));
    }
  }

  private visitObject(object: Address, visit: EdgeVisitor): void {
    const { cells, binaries, containers, lists, records, shapes, packedCells } = this.stored;
    const kind = cells.kindOf(object);
    const contents = CONTENTS[kind];
    if (contents) visit(contents, cells.words[object + FIRST_FIELD], true);
    else if (kind === 'packed')
      for (const shape of packedCells.shapeCellsOf(object)) visit('keys', shape, true);
    else if (kind === 'view') visit('buffer', binaries.bufferOf(object));
    else if (kind === 'raw') this.visitRaw(object, visit);
    else if (kind === 'array' || kind === 'channel') {
      for (let i = 0, length = lists.length(object); i < length; i++) visit(i, lists.get(object, i));
      visit('properties', lists.extrasIn(cells.headOf(object)), true);
    } else if (HAS_ENTRIES.includes(kind)) {
      if (kind === 'map' || kind === 'set') visit('properties', containers.holderOf(object), true);
      const head = records.headOf(object);
      const shape = records.shapeCellOf(head);
      if (shape === NULL) this.visitTable(head, kind === 'set', visit);
      else {
        const first = records.firstValueOf(object, head);
        visit('keys', shape, true);
        for (const [i, key] of shapes.shapeIn(shape).keys.entries())
          visit(key.slice(0, LONGEST_NAME), cells.load(first + i));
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
