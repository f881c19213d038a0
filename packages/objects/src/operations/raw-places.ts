/** The fields and elements of raw objects. Every write is checked against the declaration. */
import { describe, HeapError } from '@slideheap/heap';
import { Text } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Assignments } from '../copy/assignments.js';
import { loneBytesOf } from '../copy/binary-drafts.js';
import type { Builder } from '../copy/copy-in.js';
import { decoded } from '../copy/decoding.js';
import { type Draft, DraftNode } from '../copy/draft.js';
import type { Handle } from '../handles/handle.js';
import { fitsField, misfit } from '../stored/fields.js';
import type { Stored } from '../stored/index.js';
import { MISSING } from '../stored/primitives.js';
import type { RawPlace } from '../stored/raw-types.js';
import { type Address, isAddress, NULL, type StoredValue } from '../stored/values.js';
import type { Isolation } from './isolation.js';
import type { Runner } from './runner.js';

export function createRawPlaces(
  { cells, fieldsLocked, journal, undo, primitives, rawTypes, byteArrays, binaries }: Stored,
  { open, holdsOutside, read, write, forUser, run }: Runner,
  isolation: Isolation,
  build: Builder,
  { draftOne, take }: Assignments,
) {
  const { load } = cells;

  /** Raw code knows strings and bytes only in one piece. */
  function buildWhole(drafted: Draft): StoredValue {
    if (typeof drafted === 'string') return cells.root(Text.new(cells.mutator, drafted) as number as Address);
    const lone = drafted instanceof DraftNode ? loneBytesOf(drafted) : undefined;
    return lone === undefined
      ? build(drafted)
      : cells.root(binaries.createLoneView(lone.type, lone.bytes, byteArrays.createWhole));
  }

  /** The place that a write goes to. */
  function locate(object: Address, key: string): RawPlace {
    const place = rawTypes.placeOf(object, key);
    if (place) return place;
    const { name, declaration } = rawTypes.of(object);
    throw new HeapError(
      'ERR_TYPE_MISMATCH',
      `The ${declaration ? 'class' : 'raw type'} ${describe(name)} has no ${declaration ? 'field' : 'place'} ${describe(key)} to set, and cannot grow.`,
    );
  }

  function refusal(object: Address, key: string, holds: string, value: unknown): HeapError {
    return misfit(`${describe(key)} of ${describe(rawTypes.of(object).name)}`, holds, value);
  }

  /** Builds and roots the value for a slot. */
  function buildFor(object: Address, key: string, { holds }: RawPlace, drafted: Draft): StoredValue {
    const stored = rawTypes.of(object).declaration === undefined ? buildWhole(drafted) : build(drafted);
    if (holds === 'any' || stored === NULL || (isAddress(stored) && rawTypes.of(stored).name === holds))
      return stored;
    throw refusal(object, key, holds, drafted instanceof DraftNode ? drafted.source : drafted);
  }

  function setSlot(handle: Handle, key: string, drafted: Draft): void {
    const object = handle.use();
    const place = locate(object, key);
    fieldsLocked(object, setSlotLocked, place.at, buildFor(object, key, place, drafted));
  }

  function setSlotLocked(_: boolean, object: Address, at: number, value: StoredValue): void {
    cells.setAt(object, at, value);
  }

  /** A number takes no lock, but a transaction notes it before it changes it. A safepoint. */
  function noteNumber(object: Address, { at, holds }: RawPlace): void {
    if (!journal.isOpen) return;
    if (holds === 'float64') undo.noteDouble(object, at);
    else journal.noteWord(object, at);
  }

  function set(handle: Handle, key: string, value: unknown): void {
    const place = locate(open(handle), key);
    const { at, holds } = place;
    if (!fitsField(value, holds)) throw refusal(handle.address, key, holds, value);
    if (holds !== 'float64' && holds !== 'int32') {
      const drafted = draftOne(value, key);
      write(setSlot, handle, key, drafted);
      take(drafted);
      return;
    }
    // The undo of a transaction whose thread has died comes first, or it would erase this write.
    if (isolation.isPlain) holdsOutside();
    else write(noteNumber, handle.address, place);
    if (holds === 'float64') cells.storeDouble(at, value as number);
    else cells.commit(at, value as number);
  }

  /**
   * Replaces a value in one atomic step. `change` is given the value, and what a slot holds for it. It returns
   * the draft of the new value, or `MISSING` to leave it. For a number, it is called again if another thread has come between. Run it inside the heap.
   */
  function update(
    object: Address,
    key: string,
    change: (present: unknown, stored?: StoredValue) => Draft | typeof MISSING,
  ): void {
    const place = locate(object, key);
    const { at, holds } = place;
    if (holds === 'int32' || holds === 'float64') {
      noteNumber(object, place);
      cells.changeNumber(at, holds === 'float64', (present) => {
        const value = change(present);
        if (value === MISSING) return undefined;
        if (fitsField(value, holds)) return value as number;
        throw refusal(object, key, holds, value);
      });
      return;
    }
    fieldsLocked(object, () => {
      const stored = load(at);
      const drafted = change(primitives.decode(stored), stored);
      step('field: read');
      if (drafted !== MISSING)
        cells.setAt(
          object,
          at,
          journal.without(() => buildFor(object, key, place, drafted)),
        );
    });
  }

  /** The value of a field, an element or an array's `length`, or else `MISSING`. */
  function get(handle: Handle, key: string): unknown {
    const value = run(() => {
      const place = rawTypes.placeOf(handle.use(), key);
      if (place) return rawTypes.read(place, forUser);
      return (key === 'length' ? rawTypes.lengthOf(handle.address) : undefined) ?? MISSING;
    });
    return decoded(value);
  }

  function findSlot(object: Address, at: number): StoredValue {
    return load(object + at);
  }

  return {
    get,
    set,
    update,
    /** The value of a struct's slot, at a word from its start. */
    getSlot: (handle: Handle, at: number): unknown => read(handle, findSlot, at),
    getNumber(handle: Handle, at: number, holds: string): number {
      for (;;) {
        const number = holds === 'int32' ? load(open(handle) + at) : cells.loadDouble(open(handle) + at);
        if (holdsOutside()) return number;
      }
    },
    has: (handle: Handle, key: string): boolean => rawTypes.placeOf(open(handle), key) !== undefined,
    keys: (handle: Handle): string[] => rawTypes.keysOf(open(handle)),
    /** It is for an object that is anchored, and whose facade may still be in the making. */
    typeOf: (object: Address) => rawTypes.of(object),
  };
}

export type RawPlaces = ReturnType<typeof createRawPlaces>;
