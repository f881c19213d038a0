/**
 * Copies shared values out, with their cycles and aliases. Other threads go on meanwhile, so each object that it
 * meets is pinned: an address that was freed and used again would pass for an alias.
 */
import { FIRST_ELEMENT, HeapError, LENGTH, ROOT_DEPTH } from '@slideheap/heap';
import type { Place } from '@slideheap/mutator';
import type { Realm } from './realm.js';
import { NOT_DECODED } from './stored/primitives.js';
import { ABSENT, type Kind, NULL, type ObjectKind, ROOT, ROOT_OBJECT, TAKEN, TIME } from './stored/types.js';

/** Up to this depth the root stack holds the pins, and a small copy needs no shared memory. */
const ROOTED_PINS = 512;

/** A preview leaves out what `util.inspect` would not show. */
export interface Limits {
  readonly depth: number;
  readonly width: number;
}
export const EVERYTHING: Limits = { depth: Infinity, width: Infinity };

interface Unfilled {
  readonly object: number;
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

export class Exporter {
  private readonly copies = new Map<number, object>();
  private readonly unfilled: Unfilled[] = [];
  private readonly pins: Place[] = [];
  /** Without memory for pins, it passes no more safepoints. That holds up a collector which has nothing to give. */
  private mayPoll = true;
  private steps = 0;

  constructor(
    private readonly realm: Realm,
    private readonly limits: Limits,
  ) {}

  copy(slot: number): unknown {
    const { access } = this.realm;
    const storeRoot = access.newRootWord();
    try {
      const top = this.valueOf(slot, 0);
      for (const next of this.unfilled) {
        const store = next.kind === 'raw' ? NULL : access.storeOf(next.object);
        access.words[storeRoot] = store;
        this.fill(next, store);
      }
      return top;
    } finally {
      this.realm.anchors.weigh(this.pins);
    }
  }

  private poll(): void {
    if (this.mayPoll) this.realm.access.poll(this.steps++);
  }

  /** `position` is the value's among its siblings. */
  private valueOf(slot: number, depth: number, position = 0): unknown {
    const { access, primitives } = this.realm;
    const primitive = primitives.decode(slot);
    if (primitive !== NOT_DECODED) return primitive;
    const object = slot === ROOT ? ROOT_OBJECT : slot;
    const known = this.copies.get(object);
    if (known) return known;
    if (depth > this.limits.depth || position >= this.limits.width) return {};
    const kind = slot === ROOT ? 'object' : access.kindOf(object);
    if (slot !== ROOT) this.pin(object);
    const copy = this.start(object, kind as ObjectKind, depth);
    this.copies.set(object, copy);
    return copy;
  }

  private pin(object: number): void {
    const { m, words } = this.realm.access;
    if (!this.mayPoll) return;
    try {
      if (words[m.record + ROOT_DEPTH] < ROOTED_PINS) m.root(object);
      else this.pins.push(m.handles.occupy(object));
    } catch (error) {
      if (!(error instanceof HeapError) || error.code === 'ERR_HEAP_CLOSED') throw error;
      this.mayPoll = false;
    }
  }

  private start(object: number, kind: ObjectKind, depth: number): object {
    const { access, rawTypes, handles } = this.realm;
    if (kind === 'date') return new Date(access.floats[(object + TIME) >> 1]);
    if (kind === 'bytes') {
      const start = (object + FIRST_ELEMENT) * 4;
      const read = (): Uint8Array => access.heap.bytes.slice(start, start + access.words[object + LENGTH]);
      return this.mayPoll && access.words[object + LENGTH] > 2 ** 16 ? access.m.blocking(read) : read();
    }
    if (kind === 'mutex' || kind === 'condition' || kind === 'channel') {
      if (!this.mayPoll)
        throw new HeapError(
          'ERR_HEAP_FULL',
          `The heap has no room for a handle to a ${kind}. Copy a smaller part.`,
        );
      return handles.obtain(object, kind).facade;
    }
    const isList = kind === 'array' || (kind === 'raw' && rawTypes.lengthOf(object) !== undefined);
    const copy = kind === 'map' ? new Map() : kind === 'set' ? new Set() : isList ? [] : {};
    this.unfilled.push({ object, kind, copy, depth: depth + 1 });
    return copy;
  }

  private fill({ object, kind, copy, depth }: Unfilled, store: number): void {
    const { rawTypes } = this.realm;
    if (kind === 'object') this.fillProperties(copy, store, depth);
    else if (kind === 'array') this.fillArray(copy as unknown[], store, depth);
    else if (kind !== 'raw') this.fillCollection(copy as Map<unknown, unknown> | Set<unknown>, store, depth);
    else {
      for (const key of rawTypes.keysOf(object)) {
        const place = rawTypes.placeOf(object, key);
        define(copy, key, place && rawTypes.read(place, (slot) => this.valueOf(slot, depth)));
        this.poll();
      }
    }
  }

  private fillProperties(copy: object, store: number, depth: number): void {
    this.realm.records.forEach(store, (key, value) => {
      define(copy, key, this.valueOf(value, depth));
      this.poll();
    });
  }

  private fillArray(copy: unknown[], store: number, depth: number): void {
    const { access, lists } = this.realm;
    const start = lists.startOf(store);
    for (let at = start, end = lists.endOf(store); at < end; at++) {
      const slot = access.get(store, at);
      if (slot === ABSENT) copy.length++;
      else if (slot !== TAKEN) copy.push(this.valueOf(slot, depth, copy.length));
      this.poll();
    }
    const extras = lists.extrasOf(store);
    if (extras === NULL) return;
    this.pin(extras);
    this.unfilled.push({ object: extras, kind: 'object', copy, depth });
  }

  private fillCollection(copy: Map<unknown, unknown> | Set<unknown>, store: number, depth: number): void {
    const { tables } = this.realm;
    for (let entry = 0, used = tables.used(store); entry < used; entry++) {
      this.poll();
      const keySlot = tables.keyAt(store, entry);
      if (tables.valueAt(store, entry) === ABSENT) continue;
      const key = this.valueOf(keySlot, depth, copy.size);
      // Read again, for pinning the key was a safepoint.
      const value = tables.valueAt(store, entry);
      if (value === ABSENT) continue;
      if (copy instanceof Set) copy.add(key);
      else copy.set(key, this.valueOf(value, depth, copy.size));
    }
  }
}
