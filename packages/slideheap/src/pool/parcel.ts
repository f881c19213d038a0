/**
 * Carries a value between the pool's threads. Its plain parts go by message, with a blank object in the place of each part
 * that a message would refuse or damage. The shared ones go in a shared array, in the order of their blanks.
 *
 * A message keeps aliases, so the objects that a parcel lists are still those within its value when it arrives.
 */
import { isShared } from 'slideheap';
import { emptyLike, fill, isContainer, partsOf } from './containers.js';
import {
  dropWhatCannotTravel,
  type ErrorParts,
  type Fields,
  fillError,
  newError,
  takeErrorApart,
} from './errors.js';

export interface Parcel {
  /** The value, in a container of its own, for it may be a blank itself. */
  readonly top: [unknown];
  /** The containers that have a blank among their parts. */
  readonly holders: readonly object[];
  /** The blanks of the shared objects. */
  readonly blanks: readonly object[];
  readonly errors: readonly (readonly [blank: object, parts: ErrorParts])[];
}

export interface Packed {
  readonly parcel: Parcel;
  readonly shared: object[];
}

/** Leaves `value` as it is. Only the containers that lead to a blank are copied, so the others can still be transferred. */
export function pack(value: unknown): Packed {
  const top: [unknown] = [value];
  const shared: object[] = [];
  const blanks: object[] = [];
  const errors: [object, ErrorParts][] = [];
  /** Each container that has been found, and those that hold it. */
  const parents = new Map<object, object[]>([[top, []]]);
  const substitutes = new Map<unknown, object>();
  const holders = new Set<object>();

  function blankFor(part: object): object | undefined {
    const blank = {};
    if (isShared(part)) {
      shared.push(part);
      blanks.push(blank);
      return blank;
    }
    const parts = takeErrorApart(part);
    if (parts === undefined) return undefined;
    errors.push([blank, parts]);
    parents.set(parts.fields, []);
    return blank;
  }

  for (const container of parents.keys()) {
    for (const part of partsOf(container)) {
      if (typeof part !== 'object' || part === null) continue;
      const known = parents.get(part);
      const blank = known ? undefined : (substitutes.get(part) ?? blankFor(part));
      if (blank) {
        substitutes.set(part, blank);
        holders.add(container);
      } else if (known) known.push(container);
      else if (isContainer(part)) parents.set(part, [container]);
    }
  }

  const copied = new Set(holders);
  for (const container of copied) {
    for (const parent of parents.get(container) ?? []) copied.add(parent);
    substitutes.set(container, emptyLike(container));
  }
  const swap = <T>(part: T): T => (substitutes.get(part) as T) ?? part;
  for (const container of copied) fill(swap(container), container, swap);

  const parcel: Parcel = {
    top: swap(top),
    holders: [...holders].map(swap),
    blanks,
    errors: errors.map(([blank, parts]) => [blank, { ...parts, fields: swap<Fields>(parts.fields) }]),
  };
  for (const [, { fields }] of parcel.errors) dropWhatCannotTravel(fields);
  return { parcel, shared };
}

/** Whether the value that was packed would arrive as well without its parcel. */
export function isPlain({ holders }: Parcel): boolean {
  return holders.length === 0;
}

/** Puts the parts in their places, within the parcel itself, and gives the value. */
export function unpack(parcel: Parcel, shared: Iterable<unknown>): unknown {
  const { top, holders, blanks, errors } = parcel;
  if (isPlain(parcel)) return top[0];
  const objects = [...shared];
  const byBlank = new Map<unknown, unknown>(blanks.map((blank, i) => [blank, objects[i]]));
  for (const [blank, parts] of errors) byBlank.set(blank, newError(parts));
  const swap = (part: unknown): unknown => (byBlank.has(part) ? byBlank.get(part) : part);
  for (const holder of holders) fill(holder, holder, swap);
  for (const [blank, parts] of errors) fillError(swap(blank) as object, parts);
  return top[0];
}
