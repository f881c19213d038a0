/**
 * The second half of copying a value in: it builds a draft in the heap. Each new object is linked into its parent
 * at once, so one root holds them all. Nobody else sees them yet, and after a failure they are garbage.
 */
import { FIRST_ELEMENT } from '@slideheap/heap';
import { NUMBER_ARRAYS, type Value } from '@slideheap/mutator';
import { type Draft, Flat, HOLE, Sketch } from './draft.js';
import { Handle } from './handle.js';
import type { Realm } from './realm.js';
import { FIRST_ITEM } from './stored/lists.js';
import { type Key, keyOf } from './stored/primitives.js';
import { FIRST_VALUE, MAX_SHAPED_KEYS } from './stored/records.js';
import { ABSENT, INSERTIONS, NULL, TRUE, TYPES } from './stored/types.js';

const BYTES_BETWEEN_POLLS = 1 << 18;

export class Importer {
  private unfilled: Sketch[] = [];
  private attempt = 0;

  constructor(private readonly realm: Realm) {}

  /** Returns the draft's slot, rooted until the operation ends. */
  build(draft: Draft): number {
    const { access } = this.realm;
    if (draft instanceof Flat) return access.root(this.buildFlat(draft));
    if (!(draft instanceof Sketch)) return access.root(this.slotFor(draft));
    this.attempt++;
    try {
      const top = access.root(this.slotFor(draft));
      for (let sketch = this.unfilled.pop(); sketch; sketch = this.unfilled.pop()) this.fill(sketch);
      return top;
    } finally {
      if (this.unfilled.length > 0) this.unfilled = [];
    }
  }

  /** The same, unrooted. */
  readonly buildFlat = ({ branch, parts }: Flat): number => {
    const { m, shapes, access } = this.realm;
    const count = branch.keys.length;
    const store = m.root(access.newStore(FIRST_VALUE + count));
    m.write(store, store + FIRST_ELEMENT, shapes.obtain(branch));
    this.fillValues(store, parts, 0, count);
    return TYPES.object.new(access.mutator, { store: store as Value });
  };

  /** A new object is empty, and is filled later. No safepoint may come before it is stored. */
  private slotFor(draft: Draft): number {
    if (draft === null) return NULL;
    if (typeof draft !== 'object') return draft === HOLE ? ABSENT : this.realm.primitives.encode(draft);
    return draft instanceof Handle ? draft.slot() : this.objectFor(draft as Sketch);
  }

  private objectFor(sketch: Sketch): number {
    if (sketch.attempt !== this.attempt) {
      sketch.object = this.allocate(sketch);
      sketch.attempt = this.attempt;
      if (sketch.parts.length > 0 || sketch.kind === 'bytes') this.unfilled.push(sketch);
    }
    return sketch.object;
  }

  private allocate({ kind, payload }: Sketch): number {
    const { m, mutator } = this.realm.access;
    if (kind === 'bytes') return m.newArray(NUMBER_ARRAYS.uint8, (payload as Uint8Array).length);
    if (kind === 'date') return TYPES.date.new(mutator, { time: payload as number });
    if (kind === 'object') return TYPES.object.new(mutator);
    return kind === 'array' ? TYPES.array.new(mutator) : TYPES[kind].new(mutator);
  }

  private fill(sketch: Sketch): void {
    const { kind, object, keys, parts } = sketch;
    if (kind === 'bytes') this.fillBytes(object, sketch.payload as Uint8Array);
    else if (kind === 'object') this.fillObject(object, keys, parts, 0);
    else if (kind === 'array') this.fillArray(sketch);
    else this.fillCollection(sketch);
  }

  private fillBytes(object: number, bytes: Uint8Array): void {
    const { m, heap } = this.realm.access;
    for (let done = 0; done < bytes.length; done += BYTES_BETWEEN_POLLS) {
      heap.bytes.set(bytes.subarray(done, done + BYTES_BETWEEN_POLLS), (object + FIRST_ELEMENT) * 4 + done);
      m.safepoint();
    }
  }

  private readonly fillObject = (
    object: number,
    keys: readonly string[],
    parts: readonly Draft[],
    first: number,
  ): void => {
    const { access, shapes } = this.realm;
    if (keys.length > MAX_SHAPED_KEYS) {
      this.fillTable(
        object,
        keys.length,
        (i) => keys[i],
        (i) => this.slotFor(parts[first + i]),
      );
      return;
    }
    const store = access.newStore(FIRST_VALUE + keys.length);
    access.setStore(object, store);
    access.set(store, 0, shapes.obtain(shapes.branchOf(keys)));
    this.fillValues(store, parts, first, keys.length);
  };

  /** The store has a shape, and so just one slice. */
  private readonly fillValues = (
    store: number,
    parts: readonly Draft[],
    first: number,
    count: number,
  ): void => {
    const { m } = this.realm;
    for (let i = 0; i < count; i++)
      m.write(store, store + FIRST_ELEMENT + FIRST_VALUE + i, this.slotFor(parts[first + i]));
  };

  private fillArray({ object, keys, parts }: Sketch): void {
    const { access, lists } = this.realm;
    const length = parts.length - keys.length;
    const store = lists.create(length, length, NULL);
    access.setStore(object, store);
    for (let i = 0; i < length; i++) {
      access.poll(i);
      access.set(store, FIRST_ITEM + i, this.slotFor(parts[i]));
    }
    if (keys.length === 0) return;
    const extras = TYPES.object.new(access.mutator);
    lists.setExtras(store, extras);
    this.fillObject(extras, keys, parts, length);
  }

  private fillCollection({ kind, object, parts }: Sketch): void {
    const isMap = kind === 'map';
    const size = isMap ? parts.length / 2 : parts.length;
    const keyAt = (i: number): Key => {
      const key = parts[isMap ? i * 2 : i];
      return typeof key === 'object' && key !== null
        ? this.slotFor(key)
        : keyOf(key as Exclude<Draft, object | symbol>);
    };
    this.fillTable(object, size, keyAt, (i) => (isMap ? this.slotFor(parts[i * 2 + 1]) : TRUE));
    this.realm.access.floats[(object + INSERTIONS) >> 1] = size;
  }

  private fillTable(
    object: number,
    size: number,
    keyAt: (i: number) => Key,
    valueAt: (i: number) => number,
  ): void {
    const { access, tables, primitives } = this.realm;
    const store = tables.create(size);
    access.setStore(object, store);
    for (let i = 0; i < size; i++) {
      access.poll(i);
      const key = keyAt(i);
      const keySlot = access.root(primitives.encodeKey(key));
      tables.append(store, keySlot, primitives.hash(key), valueAt(i), i + 1);
      access.unroot();
    }
  }
}
