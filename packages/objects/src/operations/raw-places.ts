/** The fields and elements of raw objects. Every write is checked against the declaration. */
import { describe, HeapError } from '@slideheap/heap';
import { Text } from '@slideheap/mutator';
import type { Assignments } from '../copy/assignments.js';
import { loneBytesOf } from '../copy/binary-drafts.js';
import type { Builder } from '../copy/copy-in.js';
import { decoded } from '../copy/decoding.js';
import { type Draft, DraftNode } from '../copy/draft.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { MISSING } from '../stored/primitives.js';
import { type Address, isAddress, NULL, type StoredValue } from '../stored/values.js';
import type { Runner } from './runner.js';

function mismatch(message: string): HeapError {
  return new HeapError('ERR_TYPE_MISMATCH', message);
}

export function createRawPlaces(
  { cells, rawTypes, byteArrays, binaries }: Stored,
  { open, run, write, forUser }: Runner,
  build: Builder,
  { draftOne, take }: Assignments,
) {
  /** Raw code knows strings and bytes only in one piece. */
  function buildWhole(drafted: Draft): StoredValue {
    if (typeof drafted === 'string') return Text.new(cells.mutator, drafted) as number as Address;
    const lone = drafted instanceof DraftNode ? loneBytesOf(drafted) : undefined;
    return lone === undefined
      ? build(drafted)
      : binaries.createLoneView(lone.type, lone.bytes, byteArrays.createWhole);
  }

  function set(handle: Handle, key: string, value: unknown): void {
    const drafted = draftOne(value, key);
    write(() => {
      const object = handle.use();
      const { name } = rawTypes.of(object);
      const place = rawTypes.placeOf(object, key);
      if (!place)
        throw mismatch(
          `The raw type ${describe(name)} has no place ${describe(key)} to set, and cannot grow.`,
        );
      const { at, holds } = place;
      const refusal = (): HeapError =>
        mismatch(`${describe(key)} of ${describe(name)} holds ${describe(holds)}, not ${describe(value)}.`);
      if (holds === 'int32' || holds === 'float64') {
        if (typeof value !== 'number' || (holds === 'int32' && (value | 0) !== value)) throw refusal();
        if (holds === 'int32') cells.words[at] = value;
        else cells.floats[at >> 1] = value;
        return;
      }
      const stored = buildWhole(drafted);
      if (holds !== 'any' && stored !== NULL && !(isAddress(stored) && rawTypes.of(stored).name === holds))
        throw refusal();
      cells.setAt(object, at, stored);
    });
    take(drafted);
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

  return {
    get,
    set,
    has: (handle: Handle, key: string): boolean => rawTypes.placeOf(open(handle), key) !== undefined,
    keys: (handle: Handle): string[] => rawTypes.keysOf(open(handle)),
    isArray: (handle: Handle): boolean => rawTypes.lengthOf(handle.address) !== undefined,
  };
}
