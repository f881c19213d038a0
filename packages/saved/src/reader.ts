/**
 * Builds the values of a saved heap, cell by cell, with no JavaScript object in between. It runs inside a heap that no other
 * thread has joined, and that is closed if this fails. It trusts nothing that it reads.
 *
 * A container is made from its head, and is then filled. It is rooted until it is linked into its parent.
 */
import type { RawMutator } from '@slideheap/mutator';
import {
  ABSENT,
  type Address,
  AN_OBJECT,
  type Declaration,
  EXTRAS,
  FALSE,
  FIRST_INLINE,
  FIRST_ITEM,
  FIRST_VALUE,
  fitsSmallInt,
  HEAD,
  type InstanceType,
  inlineBounds,
  isAddress,
  keyOf,
  MAX_LIST_LENGTH,
  NULL,
  PROPERTIES,
  type Primitive,
  ROOT,
  ROOT_OBJECT,
  type Stored,
  type StoredValue,
  SUBCLASS_TYPES,
  smallInt,
  TRUE,
  TYPES,
  UNDEFINED,
} from '@slideheap/objects';
import { createDefinitionReader, type Keys } from './definitions.js';
import * as format from './format.js';
import { damaged, Input, type Source } from './input.js';
import { createLeaves } from './leaves.js';
import { Numbered, OUTSIDE } from './numbered.js';

/** The values of the first four tags. */
const IMMEDIATES = [UNDEFINED, NULL, FALSE, TRUE];
const MOST_ENTRIES = 2 ** 26;
const MOST_WEIGHT = 2 ** 30;
const NO_NUMBER = -1;

/** Reads the contents of a container. Its parts lie at `depth`, and `about` is what its head has said of them. */
type Filler<About> = (container: Address, about: About, depth: number) => void;

export function readHeap(m: RawMutator, stored: Stored, source: Source, length: number): void {
  const { cells, primitives, keys, shapes, tables, lists, classes, packedCells } = stored;
  const { words, floats, mutator, kindOf, root, unroot, fitsInline } = cells;
  const input = new Input(source, length);
  const { bytes } = input;
  const definitions = createDefinitionReader(input, stored);
  const leaves = createLeaves(m, stored, input, definitions);
  const numbered = new Numbered();
  let postponed: (() => void)[] = [];

  function readTag(): number {
    input.ready();
    return bytes[input.at++];
  }

  function readValue(depth: number): StoredValue {
    return valueAfter(readTag(), depth, NO_NUMBER);
  }

  /** A container that the file has numbered gets its `number` before its contents are read, for they may lead back to it. */
  function valueAfter(tag: number, depth: number, number: number): StoredValue {
    switch (tag) {
      case format.OBJECT:
      case format.DICTIONARY:
        return readObject(tag, depth, number, undefined);
      case format.AGAIN:
        return numbered.get(input.count());
      case format.TEXT:
        return leaves.text();
      case format.ARRAY:
      case format.ARRAY_WITH_PROPERTIES:
        return readArray(tag, depth, number, undefined);
      case format.INTEGER: {
        const integer = input.integer();
        return fitsSmallInt(integer) ? smallInt(integer) : primitives.encode(integer);
      }
      case format.DOUBLE:
        return primitives.encode(input.double());
      case format.NUMBERED:
        return readNumbered(depth);
      default:
        return tag <= format.TRUE ? IMMEDIATES[tag] : otherAfter(tag, depth, number);
    }
  }

  function readNumbered(depth: number): StoredValue {
    const tag = readTag();
    if (tag < format.TEXT || (tag >= format.NUMBERED && tag <= format.ROOT))
      throw damaged('a value that is no object has a number');
    const number = numbered.reserve(tag <= format.BIGINT);
    const value = valueAfter(tag, depth, number);
    numbered.set(number, value as Address);
    return value;
  }

  function otherAfter(tag: number, depth: number, number: number): StoredValue {
    const isLive = tag === format.ROOT || (tag >= format.MUTEX && tag <= format.CHANNEL);
    if (isLive && numbered.enclosure !== OUTSIDE) throw damaged('a constant holds a shared object');
    switch (tag) {
      case format.ROOT:
        return ROOT;
      case format.PACKED:
        return leaves.packed();
      case format.MAP:
      case format.SET:
        return readCollection(tag, depth, number, undefined);
      case format.INSTANCE:
        return readInstance(depth, number);
      case format.STRUCT: {
        const declaration = definitions.declaration();
        const { layout } = declaration;
        input.claim(declaration.fields.length);
        return filled(
          m.newStruct(m.numberOf(layout), layout.size) as Address,
          number,
          fillFields,
          declaration,
          depth,
        );
      }
      case format.BIGINT:
        return leaves.bigint();
      case format.DATE:
        return leaves.date();
      case format.REGEXP:
        return leaves.regexp();
      case format.BOXED:
        return leaves.wrap(
          'boxed',
          readOneOf([format.FALSE, format.TRUE, format.INTEGER, format.DOUBLE, format.TEXT, format.BIGINT]),
        );
      case format.ARRAY_BUFFER:
        return leaves.arrayBuffer();
      case format.LONE_VIEW:
        return leaves.loneView();
      case format.VIEW:
        return leaves.view(readBuffer);
      case format.MUTEX:
      case format.CONDITION:
        return TYPES[tag === format.MUTEX ? 'mutex' : 'condition'].new(mutator) as number as Address;
      case format.CHANNEL:
        return readChannel(depth, number);
      case format.ENCODED: {
        const instance = classOf(['encoded']);
        return filled(
          classes.setType(TYPES.encoded.new(mutator), instance),
          number,
          fillEnclosure,
          false,
          depth,
        );
      }
      case format.CONSTANT:
        return filled(
          packedCells.newConstant(NULL, Math.min(input.count(), MOST_WEIGHT)),
          number,
          fillEnclosure,
          true,
          depth,
        );
      default:
        throw damaged(`a value begins with ${tag}`);
    }
  }

  function readOneOf(tags: readonly number[], depth = 0): StoredValue {
    const tag = readTag();
    if (!tags.includes(tag)) throw damaged(`a value begins with ${tag}, where it cannot`);
    return valueAfter(tag, depth, NO_NUMBER);
  }

  function readBuffer(): Address {
    input.ready();
    const isBuffer = bytes[input.at + (bytes[input.at] === format.NUMBERED ? 1 : 0)] === format.ARRAY_BUFFER;
    const buffer = readOneOf(isBuffer ? [format.NUMBERED, format.ARRAY_BUFFER] : [format.AGAIN]) as Address;
    if (kindOf(buffer) === 'buffer') return buffer;
    throw damaged('a typed array has no buffer');
  }

  function classOf(bases: readonly string[]): InstanceType {
    const instance = definitions.instanceType();
    if (bases.includes(instance.type.base)) return instance;
    throw damaged('an instance does not fit its class');
  }

  function readInstance(depth: number, number: number): Address {
    const instance = definitions.instanceType();
    const { base } = instance.type;
    const tag = readTag();
    if (base === 'Array' && (tag === format.ARRAY || tag === format.ARRAY_WITH_PROPERTIES))
      return readArray(tag, depth, number, instance);
    if ((base === 'Map' && tag === format.MAP) || (base === 'Set' && tag === format.SET))
      return readCollection(tag, depth, number, instance);
    if (
      ['Array', 'Map', 'Set', 'encoded'].includes(base) ||
      (tag !== format.OBJECT && tag !== format.DICTIONARY)
    )
      throw damaged('an instance does not fit its class');
    return readObject(tag, depth, number, instance);
  }

  /** Reads the contents of a container that has just been made, now or later, and returns it. */
  function filled<About>(
    container: Address,
    number: number,
    fill: Filler<About>,
    about: About,
    depth: number,
  ): Address {
    if (number !== NO_NUMBER) numbered.set(number, container);
    if (depth === format.DEEPEST) postpone(container, fill, about);
    else {
      root(container);
      fill(container, about, depth + 1);
      unroot();
    }
    return container;
  }

  function postpone<About>(container: Address, fill: Filler<About>, about: About): void {
    const { enclosure } = numbered;
    postponed.push(() => {
      numbered.enclosure = enclosure;
      fill(container, about, 1);
    });
  }

  function newObject(slots: number, instance: InstanceType | undefined): Address {
    return instance === undefined
      ? cells.newContainer('object', slots)
      : classes.setType(cells.newInstance(slots), instance);
  }

  function readObject(
    tag: number,
    depth: number,
    number: number,
    instance: InstanceType | undefined,
  ): Address {
    if (tag === format.DICTIONARY)
      return filled(newObject(0, instance), number, fillTable, input.parts(MOST_ENTRIES), depth);
    const listed = definitions.keys();
    const count = listed.keys.length;
    input.claim(count);
    const isInline =
      listed.shape !== undefined && fitsInline(instance === undefined ? 'object' : 'instance', count);
    return filled(
      newObject(isInline ? count : 0, instance),
      number,
      isInline ? fillInline : fillApart,
      listed,
      depth,
    );
  }

  /** A safepoint, the first time. The object that gets the cell keeps it alive for the later ones. */
  function shapeCellFor(listed: Keys): Address {
    if (listed.cell === NULL && listed.shape !== undefined) listed.cell = shapes.cellFor(listed.shape);
    return listed.cell;
  }

  function fillInline(object: Address, listed: Keys, depth: number): void {
    const count = listed.keys.length;
    if (count > 0) m.initialize(object, object + HEAD, shapeCellFor(listed));
    for (let i = 0; i < count; i++) m.initialize(object, object + FIRST_INLINE + i, readValue(depth));
  }

  function fillApart(object: Address, listed: Keys, depth: number): void {
    const count = listed.keys.length;
    if (count === 0) return;
    if (listed.shape === undefined) {
      fillEntries(object, count, (i) => primitives.encode(listed.keys[i]), depth);
      return;
    }
    const store = cells.newStore(FIRST_VALUE + count);
    cells.setHead(object, store);
    cells.initialize(store, 0, shapeCellFor(listed));
    for (let i = 0; i < count; i++) cells.initialize(store, FIRST_VALUE + i, readValue(depth));
  }

  function fillTable(container: Address, count: number, depth: number): void {
    if (count > 0) fillEntries(container, count, () => readValue(depth), depth);
  }

  function fillEntries(
    container: Address,
    count: number,
    readKey: (i: number) => StoredValue,
    depth: number,
  ): void {
    const kind = kindOf(container);
    const isCollection = kind === 'map' || kind === 'set';
    const store = tables.create(count);
    cells.setHead(container, store);
    for (let i = 0; i < count; i++) {
      const storedKey = root(readKey(i));
      const plain = primitives.readWhole(storedKey);
      const isCopy =
        isAddress(storedKey) &&
        plain === AN_OBJECT &&
        ['packed', 'constant', 'encoded'].includes(kindOf(storedKey));
      if (isCollection ? isCopy : typeof plain !== 'string')
        throw damaged('a key is of a kind that no key can be');
      const key = plain === AN_OBJECT ? storedKey : keyOf(plain as Primitive);
      const hash = keys.hashOf(key);
      if (tables.lookUp(container, store, key, hash) !== ABSENT) throw damaged('a container has a key twice');
      const value = kind === 'set' ? TRUE : readValue(depth);
      tables.append(
        store,
        typeof key === 'number' ? key : storedKey,
        hash,
        value,
        isCollection ? tables.nextRank(container) : 0,
      );
      unroot();
    }
  }

  function readCollection(
    tag: number,
    depth: number,
    number: number,
    instance: InstanceType | undefined,
  ): Address {
    const kind = tag === format.MAP ? 'map' : 'set';
    const count = input.parts(MOST_ENTRIES);
    if (instance === undefined)
      return filled(TYPES[kind].new(mutator) as number as Address, number, fillTable, count, depth);
    const collection = root(classes.setType(SUBCLASS_TYPES[kind].new(mutator), instance));
    filled(collection, number, fillTable, count, depth);
    m.initialize(collection, collection + PROPERTIES, readProperties(depth));
    unroot();
    return collection;
  }

  function readProperties(depth: number): StoredValue {
    return readOneOf([format.OBJECT, format.DICTIONARY], depth);
  }

  function readArray(
    tag: number,
    depth: number,
    number: number,
    instance: InstanceType | undefined,
  ): Address {
    const count = input.parts(MAX_LIST_LENGTH);
    if (tag === format.ARRAY && instance === undefined && fitsInline('array', count))
      return filled(cells.newContainer('array', count), number, fillShortList, count, depth);
    const list = root(
      instance === undefined
        ? cells.newContainer('array', 0)
        : classes.setType(SUBCLASS_TYPES.array.new(mutator), instance),
    );
    const store = lists.create(count, count);
    cells.setHead(list, store);
    filled(list, number, fillList, count, depth);
    if (tag === format.ARRAY_WITH_PROPERTIES) cells.initialize(store, EXTRAS, readProperties(depth));
    unroot();
    return list;
  }

  function readElement(depth: number): StoredValue {
    const tag = readTag();
    return tag === format.HOLE ? ABSENT : valueAfter(tag, depth, NO_NUMBER);
  }

  function fillShortList(list: Address, count: number, depth: number): void {
    if (count > 0) m.initialize(list, list + HEAD, inlineBounds(0, count));
    for (let i = 0; i < count; i++) m.initialize(list, list + FIRST_INLINE + i, readElement(depth));
  }

  /** Equal doubles side by side share their box, as after `fill`, or such a list might not fit the heap that it came from. */
  function fillList(list: Address, count: number, depth: number): void {
    const store = cells.headOf(list) as Address;
    const read = kindOf(list) === 'array' ? readElement : readValue;
    let last: StoredValue = NULL;
    for (let i = 0; i < count; i++) {
      cells.poll(i);
      input.ready();
      if (
        bytes[input.at] === format.DOUBLE &&
        Object.is(primitives.numberIn(last), input.numbers.getFloat64(input.at + 1, true))
      )
        input.at += 9;
      else last = read(depth);
      lists.initialize(store, FIRST_ITEM + i, last);
    }
  }

  function readChannel(depth: number, number: number): Address {
    const [capacity, isClosed] = [input.count(), input.count()];
    if (capacity < 1 || capacity > MAX_LIST_LENGTH || isClosed > 1) throw damaged('a channel is malformed');
    const count = input.parts(capacity);
    const channel = root(TYPES.channel.new(mutator, { capacity, isClosed }) as number as Address);
    if (count > 0) cells.setHead(channel, lists.create(count, count));
    unroot();
    return filled(channel, number, fillList, count, depth);
  }

  function fillFields(struct: Address, { fields }: Declaration, depth: number): void {
    for (const { holds, at } of fields) {
      input.ready();
      if (holds === 'any') m.initialize(struct, struct + at, readValue(depth));
      else if (holds === 'int32') words[struct + at] = input.integer();
      else floats[(struct + at) >> 1] = input.double();
    }
  }

  /** What a constant or an encoded instance holds is reached from nowhere else, and leads nowhere else. */
  function fillEnclosure(container: Address, isConstant: boolean, depth: number): void {
    const outer = numbered.enclosure;
    numbered.enclosure = container;
    const head = readValue(depth);
    if (
      isConstant &&
      (!isAddress(head) || packedCells.isContents(head) || ['number', 'bigint'].includes(kindOf(head)))
    )
      throw damaged('a constant is malformed');
    m.initialize(container, container + HEAD, head);
    numbered.enclosure = outer;
  }

  const tag = readTag();
  if (tag === format.OBJECT) fillApart(ROOT_OBJECT, definitions.keys(), 1);
  else if (tag === format.DICTIONARY) fillTable(ROOT_OBJECT, input.parts(MOST_ENTRIES), 1);
  else throw damaged('it does not begin with an object');
  while (postponed.length > 0) {
    const fillers = postponed;
    postponed = [];
    for (const fill of fillers) fill();
  }
  input.finish();
}
