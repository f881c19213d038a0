/**
 * Copies shared values out, with their cycles and aliases, from inside the heap.
 *
 * It recurses for the first levels, and puts what is deeper in a queue. Each value is decoded as soon as it is read,
 * for the copy of the one before it may have passed a safepoint.
 */
import { type Anchors, LONG_COPY_BYTES, type RawMutator } from '@slideheap/mutator';
import type { Stored } from '../stored/index.js';
import { AN_OBJECT, MISSING, PAST_END } from '../stored/primitives.js';
import type { Shape } from '../stored/shape.js';
import type { Kind } from '../stored/types.js';
import {
  ABSENT,
  type Address,
  isAddress,
  NULL,
  ROOT,
  ROOT_OBJECT,
  type StoredValue,
  VACATED,
} from '../stored/values.js';
import { COPIES_BEFORE_COMPILING, compileCopier } from './copier.js';
import { createCopies } from './copies.js';
import { blankInstance, type Leaves } from './leaves.js';

const DEEPEST_RECURSION = 40;

/** A preview leaves out what `util.inspect` would not show. */
interface Limits {
  readonly depth: number;
  readonly width: number;
}

/** Copies a value that the caller keeps alive. */
export type Exporter = (value: StoredValue, limits?: Limits) => unknown;

interface Unfilled {
  readonly object: Address;
  readonly kind: Kind;
  readonly copy: object;
  readonly depth: number;
}

function define(target: object, key: string, value: unknown): void {
  // An assignment could meet `__proto__`, or a setter of the user's on a prototype.
  if (key in target)
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
  else (target as Record<string, unknown>)[key] = value;
}

/** `facadeOf` gives a mutex, a condition or a channel, which has no copy. */
export function createExporter(
  m: RawMutator,
  anchors: Anchors,
  {
    cells,
    primitives,
    shapes,
    prefetch,
    tables,
    records,
    lists,
    listChanges,
    binaries,
    classes,
    rawTypes,
  }: Stored,
  leaves: Leaves,
  facadeOf: (object: Address) => object,
): Exporter {
  const { load, kindOf } = cells;
  const { decode } = primitives;
  const copies = createCopies(anchors);
  let limits: Limits | undefined;
  let unfilled: Unfilled[] | undefined;
  let steps = 0;
  /** How many slots the copiers of shapes have found empty. */
  let gaps = 0;

  function poll(): void {
    cells.poll(steps++);
  }

  /** `position` is the value's among its siblings. */
  function copyOf(value: StoredValue, depth: number, position: number): unknown {
    const decoded = decode(value);
    if (decoded !== AN_OBJECT) return decoded;
    const object = value === ROOT ? ROOT_OBJECT : (value as Address);
    return copies.find(object) ?? copyObject(object, depth + 1, position);
  }

  function copyObject(object: Address, depth: number, position: number): object {
    if (limits !== undefined && (depth > limits.depth || position >= limits.width)) return {};
    const kind = kindOf(object);
    // A preview goes breadth-first, so that it meets each object where it shows the most of it.
    const recurses = limits === undefined && depth < DEEPEST_RECURSION;
    const compiled = kind === 'object' && recurses ? copyByShape(object, depth) : undefined;
    if (compiled !== undefined) return compiled;
    if (kind === 'bytes' || kind === 'view' || kind === 'buffer') return copyBinary(object, kind);
    const copy = blankOf(object, kind);
    note(object, copy);
    if (recurses) fill(object, kind, copy, depth);
    else {
      unfilled ??= [];
      unfilled.push({ object, kind, copy, depth });
    }
    return copy;
  }

  /** A safepoint, after the object is anchored. */
  function note(object: Address, copy: object): void {
    copies.add(object, copy);
    poll();
  }

  function blankOf(object: Address, kind: Kind): object {
    if (kind === 'object') return {};
    if (kind === 'array') return [];
    if (kind === 'map') return new Map();
    if (kind === 'set') return new Set();
    if (kind === 'instance') return blankInstance(classes.typeOf(object).type);
    if (kind === 'date' || kind === 'regexp' || kind === 'boxed') return leaves.copySimple(object, kind);
    if (kind === 'raw') return rawTypes.lengthOf(object) === undefined ? {} : [];
    return facadeOf(object);
  }

  function copyBinary(object: Address, kind: Kind): object {
    const buffer = binaries.bufferOf(object);
    const read = (): object => leaves.copyBinary(object, kind);
    const keeping = (body: () => object): object => m.withRoots([object], body);
    let copy: object;
    if (buffer !== NULL)
      copy = keeping(() =>
        leaves.copyView(object, (copies.find(buffer) ?? copyBinary(buffer, 'buffer')) as ArrayBuffer),
      );
    else copy = binaries.lengthOf(object) > LONG_COPY_BYTES ? keeping(() => m.blocking(read)) : read();
    note(object, copy);
    return copy;
  }

  /** Copies an object with its shape's copier, if it has a shape and that has one. */
  function copyByShape(object: Address, depth: number): object | undefined {
    const head = records.headOf(object);
    const cell = records.shapeCellOf(head);
    if (cell === NULL) return undefined;
    const shape = shapes.shapeIn(cell);
    if (shape.copier === undefined) {
      if (++shape.copies !== COPIES_BEFORE_COMPILING) return undefined;
      shape.copier = compileCopier(shape.keys, note, valueAt);
      if (shape.copier === undefined) return undefined;
    }
    if (head !== cell) copies.add(head, undefined);
    const gapsBefore = gaps;
    const copy = shape.copier(object, records.firstValueOf(object, head), depth);
    if (gaps !== gapsBefore) mendGaps(object, shape, copy as Record<string, unknown>, depth);
    return copy;
  }

  function valueAt(at: number, depth: number): unknown {
    const value = copyOf(load(at), depth, 0);
    if (value === MISSING || value === PAST_END) gaps++;
    return value;
  }

  /** Deletes from a copy the keys that are deleted, and reads again those whose values had left the inline slots. */
  function mendGaps(object: Address, { keys }: Shape, copy: Record<string, unknown>, depth: number): void {
    for (const key of keys) {
      if (copy[key] === PAST_END) copy[key] = copyOf(records.get(object, key), depth, 0);
      if (copy[key] === MISSING) delete copy[key];
    }
  }

  function fill(object: Address, kind: Kind, copy: object, depth: number): void {
    if (kind === 'array') fillArray(object, copy as unknown[], depth);
    else if (kind === 'object') fillProperties(object, copy, depth);
    else if (kind === 'map' || kind === 'set') fillCollection(object, copy as Map<unknown, unknown>, depth);
    else if (kind === 'instance') fillInstance(object, copy, depth);
    else if (kind === 'raw') fillRaw(object, copy, depth);
  }

  function fillProperties(object: Address, copy: object, depth: number): void {
    records.forEach(object, (key, value) => define(copy, key, copyOf(value, depth, 0)));
  }

  /** It defines each property, for a class may have a setter or a proxy among its prototypes. */
  function fillInstance(object: Address, copy: object, depth: number): void {
    const { hidden } = classes.typeOf(object);
    records.forEach(object, (key, stored) => {
      const enumerable = !hidden.includes(key);
      Object.defineProperty(copy, key, {
        value: copyOf(stored, depth, 0),
        writable: true,
        enumerable,
        configurable: true,
      });
    });
  }

  function fillArray(list: Address, copy: unknown[], depth: number): void {
    const head = listChanges.headToCopy(list);
    if (isAddress(head)) copies.add(head, undefined);
    const version = lists.versionOf(head);
    const start = lists.startOf(head);
    for (let position = start, end = lists.endOf(head); position < end; position++) {
      const seen = load(lists.wordOf(list, head, position));
      // After a pop, the slot may hold the value of a push that has not taken effect, and never will.
      const value = lists.versionOf(head) === version ? seen : lists.elementAt(head as Address, position);
      if (value === ABSENT) copy.length++;
      else if (value !== VACATED) copy.push(copyOf(value, depth, copy.length));
      else if (!isAddress(head)) {
        // The elements may have left the inline slots. The head has changed, which it does only a few times.
        copy.length = 0;
        fillArray(list, copy, depth);
        return;
      }
      poll();
    }
    const extras = lists.extrasIn(head);
    if (extras !== NULL) fillProperties(extras, copy, depth);
  }

  function fillCollection(table: Address, copy: Map<unknown, unknown> | Set<unknown>, depth: number): void {
    const store = tables.storeOf(table);
    if (store !== NULL) copies.add(store, undefined);
    for (let entry = 0, used = tables.used(store); entry < used; entry++) {
      poll();
      const storedKey = tables.keyAt(store, entry);
      if (tables.valueAt(store, entry) === ABSENT) continue;
      const key = copyOf(storedKey, depth, copy.size);
      const value = tables.valueAt(store, entry);
      if (value === ABSENT) continue;
      if (copy instanceof Set) copy.add(key);
      else copy.set(key, copyOf(value, depth, copy.size));
    }
  }

  function fillRaw(object: Address, copy: object, depth: number): void {
    for (const key of rawTypes.keysOf(object)) {
      const place = rawTypes.placeOf(object, key);
      define(copy, key, place && rawTypes.read(place, (value) => copyOf(value, depth, 0)));
      poll();
    }
  }

  return (value, wantedLimits) => {
    // An overflow of the stack may have kept the last copy from doing this.
    copies.clear();
    unfilled = undefined;
    limits = wantedLimits;
    prefetch.grandchildren(value);
    try {
      const top = copyOf(value, -1, 0);
      for (let i = 0; unfilled !== undefined && i < (unfilled as Unfilled[]).length; i++) {
        const { object, kind, copy, depth } = unfilled[i];
        fill(object, kind, copy, depth);
      }
      return top;
    } finally {
      unfilled = undefined;
      copies.clear();
    }
  };
}
