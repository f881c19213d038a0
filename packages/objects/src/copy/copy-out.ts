/**
 * Copies shared values out, with their cycles and aliases, from inside the heap. Each container's copy has the entries
 * that it had at one instant.
 *
 * It recurses for the first levels, and puts what is deeper in a queue.
 */
import { type Anchors, LONG_COPY_BYTES, type RawMutator } from '@slideheap/mutator';
import { isFree } from '@slideheap/sync';
import type { EntryKey } from '../stored/containers.js';
import type { Stored } from '../stored/index.js';
import { AN_OBJECT, MISSING } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import { FIRST_INLINE, type Kind } from '../stored/types.js';
import { type Address, isAddress, NULL, ROOT, ROOT_OBJECT, type StoredValue } from '../stored/values.js';
import type { Constants } from './constants.js';
import { COPIES_BEFORE_COMPILING, compileCopier } from './copier.js';
import { createCopies } from './copies.js';
import { decoded, decodeParts, type Undecoded } from './decoding.js';
import type { Instants, Reader } from './instants.js';
import type { Leaves } from './leaves.js';
import { blankInstance, define, finishInstance, lengthen } from './natives.js';
import { type Limits, printedAs, showSize, withMore } from './previews.js';
import { agreedRegistration, notRegistered, registrationFor } from './registry.js';

const DEEPEST_RECURSION = 40;
const NONE: readonly string[] = [];

/** Copies a value that the caller keeps alive. Give the result to `decoded`. With `limits`, it is only good for printing. */
export type Exporter = (value: StoredValue, limits?: Limits) => unknown;

/** A native container that is to get the entries of a shared one. */
interface Filling<Copy = object> {
  readonly object: Address;
  readonly kind: Kind;
  readonly copy: Copy;
  readonly depth: number;
  /** The keys that are not enumerable. */
  hidden: readonly string[];
}

/** `facadeOf` gives what has no copy: a mutex, a condition or a channel, and in a preview a typed array. */
export function createExporter(
  m: RawMutator,
  anchors: Anchors,
  {
    cells,
    primitives,
    shapes,
    prefetch,
    records,
    lists,
    containers,
    binaries,
    classes,
    rawTypes,
    packedCells,
  }: Stored,
  instants: Instants,
  leaves: Leaves,
  constants: Constants,
  facadeOf: (object: Address) => object,
): Exporter {
  const { load, kindOf, lockOf } = cells;
  const { decode } = primitives;
  const copies = createCopies(anchors);
  let limits: Limits | undefined;
  let unfilled: Filling[] | undefined;
  let isCopying = false;
  let steps = 0;
  /** For each encoded instance and large constant that has been met, the step that copies its contents. */
  let unread: (() => void)[] | undefined;
  /** The copies that may hold an `Undecoded`. One that is part of what an `encode` gave comes after that one's holder. */
  let holders: object[] | undefined;
  /** How many parts have been `MISSING` or `Undecoded`. */
  let unusualParts = 0;

  function poll(): void {
    cells.poll(steps++);
  }

  function copyOf(value: StoredValue, depth: number): unknown {
    const primitive = decode(value);
    if (primitive !== AN_OBJECT) return primitive;
    const object = value === ROOT ? ROOT_OBJECT : (value as Address);
    const copy = copies.find(object) ?? copyObject(object, depth + 1);
    if (typeof copy === 'function') unusualParts++;
    return copy;
  }

  /** Like `copyOf`, but a preview reads only the start of a long string. */
  function partOf(value: StoredValue, { kind, depth }: Filling): unknown {
    // An Error prints its own strings whole.
    if (limits === undefined || kind === 'instance') return copyOf(value, depth);
    const hidden = primitives.lengthOfText(value) - limits.characters;
    if (hidden <= LONG_COPY_BYTES) return copyOf(value, depth);
    return printedAs(primitives.readStart(value as Address, limits.characters + 1), (text) =>
      withMore(text, hidden),
    );
  }

  function copyObject(object: Address, depth: number): object {
    if (limits !== undefined && depth > limits.depth) return {};
    const kind = kindOf(object);
    // A preview goes breadth-first, so that it meets each object where it shows the most of it.
    const recurses = limits === undefined && depth < DEEPEST_RECURSION;
    const quick = !recurses
      ? undefined
      : kind === 'object'
        ? copyByShape(object, depth)
        : kind === 'array'
          ? copyShortList(object, depth)
          : undefined;
    if (quick !== undefined) return quick;
    if (kind === 'bytes' || kind === 'view' || kind === 'buffer') return copyBinary(object, kind);
    const copy = blankOf(object, kind, depth);
    note(object, copy);
    const filling = { object, kind, copy, depth, hidden: NONE };
    if (recurses) fill(filling);
    else {
      unfilled ??= [];
      unfilled.push(filling);
    }
    return copy;
  }

  /** A safepoint, after the object is anchored. */
  function note(object: Address, copy: object): void {
    copies.add(object, copy);
    poll();
  }

  function blankOf(object: Address, kind: Kind, depth: number): object {
    if (kind === 'object') return {};
    if (kind === 'array') return [];
    if (kind === 'map') return new Map();
    if (kind === 'set') return new Set();
    if (kind === 'instance') return blankInstance(classes.typeOf(object).type);
    if (kind === 'date' || kind === 'regexp' || kind === 'boxed') return leaves.copySimple(object, kind);
    if (kind === 'raw') return rawTypes.lengthOf(object) === undefined ? {} : [];
    if (kind === 'packed') return constants.readPacked(object);
    if (kind === 'constant') return later(() => readConstant(object, depth));
    return kind === 'encoded' ? undecodedOf(object, depth) : facadeOf(object);
  }

  /** On a thread that lacks the class, a preview shows what `encode` gave. */
  function undecodedOf(object: Address, depth: number): Undecoded {
    const { type } = classes.typeOf(object);
    const codec = registrationFor(type)?.codec;
    if (codec === undefined && limits === undefined) throw notRegistered(type);
    return later(() => {
      // `decode` needs all of it.
      limits = codec === undefined ? limits : undefined;
      const stored = copyWhole(cells.headOf(object), depth);
      return () => (codec === undefined ? decoded(stored) : codec.decode(decoded(stored)));
    });
  }

  function readConstant(object: Address, depth: number): Undecoded {
    const head = cells.headOf(object);
    if (limits === undefined || packedCells.isContents(head as Address))
      return constants.read(object, () => copyWhole(head, depth));
    const shown = copyWhole(head, depth - 1);
    return () => decoded(shown);
  }

  /** Has `copy` run after all that is around its value. What that returns is called once, outside the heap. */
  function later(copy: () => Undecoded): Undecoded {
    let finish: Undecoded;
    let result: { readonly value: unknown } | undefined;
    unread ??= [];
    holders ??= [];
    unread.push(() => {
      finish = copy();
    });
    return () => {
      result ??= { value: finish() };
      return result.value;
    };
  }

  function copyBinary(object: Address, kind: Kind): object {
    const buffer = binaries.bufferOf(object);
    const most = limits?.width ?? Infinity;
    const read = (): object => leaves.copyBytes(object, kind, most);
    const keeping = (body: () => object): object => m.withRoots([object], body);
    let copy: object;
    if (limits !== undefined && kind !== 'buffer' && binaries.viewTypeOf(object) !== 'DataView')
      copy = facadeOf(object);
    else if (buffer !== NULL)
      copy = keeping(() =>
        leaves.copyView(object, (copies.find(buffer) ?? copyBinary(buffer, 'buffer')) as ArrayBuffer),
      );
    else copy = binaries.lengthOf(object) > LONG_COPY_BYTES ? keeping(() => m.blocking(read)) : read();
    note(object, copy);
    return copy;
  }

  /** Copies an object with its shape's copier, if it has a shape and that has one. This is the first try of `instants.read`. */
  function copyByShape(object: Address, depth: number): object | undefined {
    const lock = lockOf(object);
    const seen = load(lock);
    const head = records.headOf(object);
    const cell = records.shapeCellOf(head);
    if (cell === NULL || !isFree(seen)) return undefined;
    const shape = shapes.shapeIn(cell);
    if (shape.copier === undefined) {
      if (++shape.copies !== COPIES_BEFORE_COMPILING) return undefined;
      shape.copier = compileCopier(shape.keys, note, valueAt);
      if (shape.copier === undefined) return undefined;
    }
    const before = unusualParts;
    const copy = shape.copier(object, records.firstValueOf(object, head), depth, lock, seen) as Record<
      string,
      unknown
    >;
    if (load(lock) !== seen)
      instants.readLocked(object, Infinity, PROPERTIES, {
        object,
        kind: 'object',
        copy,
        depth,
        hidden: NONE,
      });
    else if (unusualParts !== before)
      for (const key of shape.keys) if (copy[key] === MISSING) delete copy[key];
    if (unusualParts !== before) holders?.push(copy);
    return copy;
  }

  /** The same for an array whose elements are in its inline slots. */
  function copyShortList(list: Address, depth: number): object | undefined {
    const lock = lockOf(list);
    const seen = load(lock);
    const head = cells.headOf(list);
    if (isAddress(head) || !isFree(seen) || cells.isOfSubclass(list)) return undefined;
    const before = unusualParts;
    const copy: unknown[] = [];
    note(list, copy);
    for (let position = lists.startOf(head), end = lists.endOf(head); position < end; position++) {
      const value = valueAt(list + FIRST_INLINE + position, depth, lock, seen);
      if (value === MISSING) copy.length++;
      else copy.push(value);
    }
    if (load(lock) !== seen) {
      copy.length = 0;
      fill({ object: list, kind: 'array', copy, depth, hidden: NONE });
    } else if (unusualParts !== before) holders?.push(copy);
    return copy;
  }

  function valueAt(at: number, depth: number, lock: number, seen: number): unknown {
    const stored = load(at);
    const value = load(lock) === seen ? copyOf(stored, depth) : MISSING;
    if (value === MISSING) unusualParts++;
    return value;
  }

  const PROPERTIES: Reader<Filling> = {
    keyOf: (_, key) => (typeof key === 'string' ? key : decode(key as StoredValue)),
    put(filling, key, value, number) {
      const { copy, hidden } = filling;
      define(
        copy,
        key as string,
        number ?? partOf(value, filling),
        hidden.length === 0 || !hidden.includes(key as string),
      );
    },
    reset({ copy, kind }) {
      const elements = kind === 'array' ? Object.keys(copy).filter((key) => toIndex(key) >= 0).length : 0;
      for (const key of Object.getOwnPropertyNames(copy).slice(elements)) Reflect.deleteProperty(copy, key);
    },
  };

  const ELEMENTS: Reader<Filling<unknown[]>> = {
    keyOf: (_, index) => index,
    put(filling, index, value) {
      filling.copy[index as number] = partOf(value, filling);
    },
    reset({ copy }) {
      copy.length = 0;
    },
  };

  const ENTRIES: Reader<Filling<Map<unknown, unknown> | Set<unknown>>> = {
    keyOf: ({ depth }, key: EntryKey) => copyOf(key as StoredValue, depth),
    put(filling, key, value, number) {
      const { copy } = filling;
      if (copy instanceof Set) copy.add(key);
      else copy.set(key, number ?? partOf(value, filling));
    },
    reset: ({ copy }) => copy.clear(),
  };

  /** How many entries to read. A preview needs one more than it shows, and of its deepest objects only whether they are empty. */
  function widthOf({ kind, depth }: Filling): number {
    if (limits === undefined || kind === 'instance') return Infinity;
    return depth === limits.depth ? 1 : kind === 'object' ? Infinity : limits.width + 1;
  }

  function fill(filling: Filling): void {
    const { object, kind, copy } = filling;
    const before = unusualParts;
    if (kind === 'raw') fillRaw(filling);
    else if (
      kind === 'object' ||
      kind === 'array' ||
      kind === 'instance' ||
      kind === 'map' ||
      kind === 'set'
    ) {
      const size = fillEntries(filling);
      const instance = kind === 'instance' || cells.isOfSubclass(object) ? classes.typeOf(object) : undefined;
      const holder = containers.holderOf(object);
      if (instance !== undefined) filling.hidden = instance.hidden;
      if (holder === object) instants.read(holder, widthOf(filling), PROPERTIES, filling);
      else if (holder !== NULL)
        m.withRoots([holder], () => instants.read(holder, Infinity, PROPERTIES, filling));
      if ((copy instanceof Map || copy instanceof Set) && limits !== undefined && copy.size < size)
        showSize(copy, size);
      if (instance !== undefined) finishInstance(copy, instance.type, limits === undefined);
    }
    if (unusualParts !== before) holders?.push(copy);
  }

  /** Fills an array, a Map or a Set, and returns its size. */
  function fillEntries(filling: Filling): number {
    const { object, kind } = filling;
    if (kind === 'map' || kind === 'set')
      return instants.read(object, widthOf(filling), ENTRIES, filling as Filling<Set<unknown>>);
    if (kind !== 'array') return 0;
    const list = filling as Filling<unknown[]>;
    const length = instants.read(object, widthOf(filling), ELEMENTS, list);
    if (list.copy.length < length) lengthen(list.copy, length);
    return length;
  }

  function fillRaw({ object, copy, depth }: Filling): void {
    const length = rawTypes.lengthOf(object);
    for (const key of rawTypes.keysOf(object, limits === undefined ? Infinity : limits.width + 1)) {
      const place = rawTypes.placeOf(object, key);
      define(copy, key, place && rawTypes.read(place, (value) => copyOf(value, depth)));
      poll();
    }
    if (length !== undefined) lengthen(copy as unknown[], length);
    const { declaration } = rawTypes.of(object);
    if (declaration === undefined) return;
    if (limits === undefined) agreedRegistration(declaration);
    finishInstance(copy, declaration.type, limits === undefined);
  }

  function copyWhole(value: StoredValue, depth: number): unknown {
    const top = copyOf(value, depth);
    for (let i = 0; unfilled !== undefined && i < unfilled.length; i++) fill(unfilled[i]);
    unfilled = undefined;
    return top;
  }

  /** Copies what each `encode` gave, and returns the function that decodes it all, from the inside outwards. */
  function copyEncoded(top: unknown, steps: (() => void)[], all: object[]): Undecoded {
    const wanted = limits;
    for (const copyOne of steps) {
      limits = wanted;
      copyOne();
    }
    return () => {
      for (const holder of all.reverse()) decodeParts(holder);
      return decoded(top);
    };
  }

  function forget(): void {
    unfilled = undefined;
    unread = undefined;
    holders = undefined;
    copies.clear();
    isCopying = false;
  }

  return (value, wantedLimits) => {
    // An overflow of the stack may have kept the last copy from doing this.
    if (isCopying) forget();
    isCopying = true;
    limits = wantedLimits;
    prefetch.grandchildren(value);
    try {
      const top = copyWhole(value, -1);
      return unread === undefined ? top : copyEncoded(top, unread, holders as unknown as object[]);
    } finally {
      forget();
    }
  };
}
