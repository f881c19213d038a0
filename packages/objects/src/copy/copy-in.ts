/**
 * The second half of copying a value in: it builds a draft in the heap. Each new object is linked into its parent
 * at once, so one root holds them all. Nobody else sees them yet, and after a failure they are garbage.
 */
import type { RawMutator } from '@slideheap/mutator';
import type { Handle } from '../handles/handle.js';
import type { Declaration } from '../stored/fields.js';
import type { Stored } from '../stored/index.js';
import { type Key, keyOf } from '../stored/keys.js';
import { EXTRAS, FIRST_ITEM, inlineBounds } from '../stored/lists.js';
import type { Packed } from '../stored/packet.js';
import { FIRST_VALUE } from '../stored/records.js';
import { FIRST_INLINE, HEAD, PROPERTIES, SUBCLASS_TYPES, TYPES } from '../stored/types.js';
import { ABSENT, type Address, NULL, type Primitive, type StoredValue, TRUE } from '../stored/values.js';
import type { Constants } from './constants.js';
import { type BinaryDraft, type Draft, DraftNode, type Holes } from './draft.js';

/** Builds a draft, inside the heap, and returns its value, which is rooted until the operation ends. */
export type Builder = (draft: Draft) => StoredValue;

type Parts = Pick<
  Stored,
  'cells' | 'primitives' | 'keys' | 'shapes' | 'tables' | 'lists' | 'byteArrays' | 'binaries' | 'classes'
>;

export function createBuilder(
  m: RawMutator,
  { cells, primitives, keys, shapes, tables, lists, byteArrays, binaries, classes }: Parts,
  constants: Constants,
): Builder {
  const { mutator, root, poll, initialize, fitsInline, newContainer } = cells;
  const { encode } = primitives;

  /** A new object is empty, and is filled later. No safepoint may come before the result is stored. */
  function buildPart(draft: Draft): StoredValue {
    if (typeof draft !== 'object' || draft === null) return encode(draft);
    if (!(draft instanceof DraftNode)) return (draft as Handle).reference();
    if (draft.address === NULL) draft.address = allocate(draft);
    return draft.address;
  }

  /** Decides whether a container's parts go in its inline slots, and returns how many of those it needs. */
  function inlineSlotsFor(node: DraftNode, kind: 'object' | 'array' | 'instance'): number {
    const { count, keys: names, shape, payload } = node;
    const isSimple = kind === 'array' ? names.length === 0 && payload === undefined : shape !== undefined;
    node.isInline = isSimple && fitsInline(kind, count);
    return node.isInline ? count : 0;
  }

  function allocate(node: DraftNode): Address {
    const { kind, instance } = node;
    if (instance !== undefined) return classes.setType(allocateInstance(node), instance);
    return kind === 'object' || kind === 'array'
      ? newContainer(kind, inlineSlotsFor(node, kind))
      : allocateBuiltIn(node);
  }

  function allocateBuiltIn(node: DraftNode): Address {
    const { kind, payload } = node;
    if (kind === 'struct') return allocateStruct(payload as Declaration);
    if (kind === 'constant') return constants.build(payload as DraftNode | Packed, build);
    if (kind === 'view' || kind === 'buffer') return allocateBinary(node);
    const object: number =
      kind === 'date'
        ? TYPES.date.new(mutator, { time: payload as number })
        : TYPES[kind as 'map'].new(mutator);
    return object as Address;
  }

  function allocateStruct({ layout }: Declaration): Address {
    return m.newStruct(m.numberOf(layout), layout.size) as Address;
  }

  function allocateInstance(node: DraftNode): number {
    const { kind } = node;
    if (kind === 'instance') return cells.newInstance(inlineSlotsFor(node, kind));
    return kind === 'encoded'
      ? TYPES.encoded.new(mutator)
      : SUBCLASS_TYPES[kind as 'array' | 'map' | 'set'].new(mutator);
  }

  function allocateBinary(node: DraftNode): Address {
    const { type, bytes, maxLength, buffer, offset } = node.payload as BinaryDraft;
    if (node.kind === 'buffer') return binaries.bufferOver(byteArrays.createWhole(bytes), maxLength);
    if (buffer === undefined) return binaries.createLoneView(type, bytes);
    return binaries.createView(type, buildPart(buffer) as Address, offset, bytes.length);
  }

  function setHead(object: Address, head: StoredValue): void {
    m.initialize(object, object + HEAD, head);
  }

  function fill(node: DraftNode): void {
    const { address, parts, first, count, shape } = node;
    if (node.isInline) {
      if (count > 0) setHead(address, shape === undefined ? inlineBounds(0, count) : shapes.cellFor(shape));
      for (let i = 0; i < count; i++)
        m.initialize(address, address + FIRST_INLINE + i, buildPart(parts[first + i]));
    } else fillApart(node);
  }

  /** Fills a node whose parts are not in inline slots. */
  function fillApart(node: DraftNode): void {
    const { kind, address, parts, first } = node;
    if (kind === 'object' || kind === 'instance') fillProperties(address, node, first);
    else if (kind === 'struct') fillStruct(node);
    else if (kind === 'array') fillArray(node);
    else if (kind === 'map' || kind === 'set') fillCollection(node);
    else if (kind === 'boxed' || kind === 'regexp') setHead(address, buildPart(parts[first]));
    else if (kind === 'encoded') {
      setHead(address, build(node.payload as Draft));
      cells.unroot();
    }
  }

  /** Gives `object` a store with the node's properties, whose values are its parts from `first` on. */
  function fillProperties(object: Address, { keys: names, shape, parts }: DraftNode, first: number): void {
    if (shape === undefined) {
      fillTable(
        object,
        names.length,
        (i) => names[i],
        (i) => buildPart(parts[first + i]),
        () => 0,
      );
      return;
    }
    const store = cells.newStore(FIRST_VALUE + names.length);
    setHead(object, store);
    initialize(store, 0, shapes.cellFor(shape));
    for (let i = 0; i < names.length; i++) initialize(store, FIRST_VALUE + i, buildPart(parts[first + i]));
  }

  function fillStruct({ address, payload, parts, first }: DraftNode): void {
    const { fields } = payload as Declaration;
    for (let i = 0; i < fields.length; i++) {
      const { at, holds } = fields[i];
      if (holds === 'any') m.initialize(address, address + at, buildPart(parts[first + i]));
      else if (holds === 'int32') cells.words[address + at] = parts[first + i] as number;
      else cells.floats[(address + at) >> 1] = parts[first + i] as number;
    }
  }

  function fillArray(node: DraftNode): void {
    const { address, keys: names, parts, first, count } = node;
    const holes = node.payload as Holes | undefined;
    const elements = count - names.length;
    const length = holes?.length ?? elements;
    const store = lists.create(length, length);
    setHead(address, store);
    for (let index = 0, next = 0; index < length; index++) {
      poll(index);
      const isHole = holes !== undefined && holes.indexes[next] !== index;
      lists.initialize(store, FIRST_ITEM + index, isHole ? ABSENT : buildPart(parts[first + next++]));
    }
    if (names.length === 0) return;
    const extras = newContainer('object', 0);
    initialize(store, EXTRAS, extras);
    fillProperties(extras, node, first + elements);
  }

  function fillCollection(node: DraftNode): void {
    const { kind, address, keys: names, parts, first, count } = node;
    const isMap = kind === 'map';
    const entryParts = count - names.length;
    const keyAt = (i: number): Key => {
      const key = parts[first + (isMap ? i * 2 : i)];
      return typeof key === 'object' && key !== null ? buildPart(key) : keyOf(key as Primitive);
    };
    const valueAt = (i: number): StoredValue => (isMap ? buildPart(parts[first + i * 2 + 1]) : TRUE);
    if (entryParts > 0)
      fillTable(address, isMap ? entryParts / 2 : entryParts, keyAt, valueAt, tables.nextRank);
    if (node.instance === undefined) return;
    const properties = newContainer('object', 0);
    m.initialize(address, address + PROPERTIES, properties);
    if (names.length > 0) fillProperties(properties, node, first + entryParts);
  }

  function fillTable(
    object: Address,
    size: number,
    keyAt: (i: number) => Key,
    valueAt: (i: number) => StoredValue,
    nextRank: (table: Address) => number,
  ): void {
    const store = tables.create(size);
    setHead(object, store);
    for (let i = 0; i < size; i++) {
      poll(i);
      const key = keyAt(i);
      const storedKey = root(keys.encodeKey(key));
      tables.append(store, storedKey, keys.hashOf(key), valueAt(i), nextRank(object));
      cells.unroot();
    }
  }

  function build(draft: Draft): StoredValue {
    if (!(draft instanceof DraftNode)) return root(buildPart(draft));
    // An earlier attempt may have found the heap full.
    for (let node: DraftNode | undefined = draft; node !== undefined; node = node.next) node.address = NULL;
    const top = root(buildPart(draft));
    for (let node: DraftNode | undefined = draft; node !== undefined; node = node.next) fill(node);
    return top;
  }

  return build;
}
