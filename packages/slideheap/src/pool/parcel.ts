/**
 * Carries a value between the pool's threads. Its plain parts go by message, with a blank object in the place of each part
 * that a message would refuse or damage. The shared ones go in a shared array, in the order of their blanks.
 *
 * A message keeps aliases, so the objects that a parcel lists are still those within its value when it arrives.
 */
import { type Heap, isConstant, isShared } from 'slideheap';
import type { Instance } from './classes.js';
import { emptyLike, fill, isContainer, isLiteral, partsOf } from './containers.js';
import {
  type ErrorParts,
  type Fields,
  fillError,
  keysThatCannotTravel,
  newError,
  takeErrorApart,
} from './errors.js';
import { takeViewApart, type ViewShape, viewAgain } from './views.js';

interface Blank {
  readonly shape?: ViewShape;
}

export interface Parcel {
  /** The value, in a container of its own, for it may be a blank itself. */
  readonly top: [unknown];
  /** The containers that have a blank among their parts. */
  readonly holders: readonly object[];
  /** The blanks of the shared objects. One that has a shape stands for a native view of its object. */
  readonly blanks: readonly Blank[];
  /** The plain instances of registered classes. */
  readonly instances: readonly Instance[];
  readonly errors: readonly (readonly [blank: object, parts: ErrorParts])[];
}

export interface Packed {
  readonly parcel: Parcel;
  readonly shared: object[];
  /** Whether it has a function or a symbol, for which a message may refuse it. */
  readonly isDoubtful: boolean;
}

/** Leaves `value` as it is. Only the containers that lead to a blank are copied, so the others can still be transferred. */
export function pack(heap: Heap<object> | undefined, value: unknown): Packed {
  const apart = new Map<object, ErrorParts>();
  const packed = packWith(heap, value, apart);
  // Only now, with blanks in the place of shared objects, can a field of an error be tried.
  const originals = [...apart.values()];
  let hasDropped = false;
  for (const [i, [, { fields }]] of packed.parcel.errors.entries()) {
    for (const key of keysThatCannotTravel(fields)) {
      delete originals[i].fields[key];
      hasDropped = true;
    }
  }
  // The first parcel still lists what was within those fields.
  return hasDropped ? packWith(heap, value, apart) : packed;
}

/** `apart` has the errors that are taken apart already, and gets the others in the order of the parcel's list. */
function packWith(heap: Heap<object> | undefined, value: unknown, apart: Map<object, ErrorParts>): Packed {
  const top: [unknown] = [value];
  const shared: object[] = [];
  const blanks: Blank[] = [];
  const instances: Instance[] = [];
  const errors: [object, ErrorParts][] = [];
  /** Each container that has been found, and those that hold it. */
  const parents = new Map<object, object[]>([[top, []]]);
  const substitutes = new Map<unknown, object>();
  const holders = new Set<object>();
  let isDoubtful = false;

  function blankFor(part: object): object | undefined {
    const isInHeap = isShared(part) || isConstant(part);
    if (!isInHeap && isLiteral(part)) return undefined;
    const type = isInHeap ? undefined : heap?.poolSupport.classOf(part);
    // An instance that has an `encode` goes through the heap too, which encodes and decodes it.
    const [object, shape] =
      isInHeap || type?.base === 'encoded' ? [part] : ((heap && takeViewApart(heap, part)) ?? []);
    const blank: Blank = shape ? { shape } : {};
    if (object) {
      shared.push(object);
      blanks.push(blank);
      return blank;
    }
    const properties = type?.base === 'Map' || type?.base === 'Set' ? { ...part } : undefined;
    if (type) instances.push([part, type, properties]);
    if (properties) parents.set(properties, []);
    const parts = apart.get(part) ?? takeErrorApart(part);
    if (parts === undefined) return undefined;
    apart.set(part, parts);
    errors.push([blank, parts]);
    parents.set(parts.fields, []);
    return blank;
  }

  /** A getter that throws will do so again, when its field is tried or the message is sent. */
  function readableParts(container: object): Iterable<unknown> {
    try {
      return partsOf(container);
    } catch {
      isDoubtful = true;
      return [];
    }
  }

  for (const container of parents.keys()) {
    for (const part of readableParts(container)) {
      if (typeof part === 'function' || typeof part === 'symbol') isDoubtful = true;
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
    instances: instances.map(([instance, type, properties]) => [swap(instance), type, swap(properties)]),
    errors: errors.map(([blank, parts]) => [blank, { ...parts, fields: swap<Fields>(parts.fields) }]),
  };
  return { parcel, shared, isDoubtful };
}

/** Whether the value that was packed would arrive as well without its parcel. */
export function isPlain({ holders, instances }: Parcel): boolean {
  return holders.length === 0 && instances.length === 0;
}

/** Puts the parts in their places, within the parcel itself. Gives the value, and the instances that still lack their classes. */
export function assemble(
  heap: Heap<object>,
  parcel: Parcel,
  shared: Iterable<unknown>,
): [unknown, Instance[]] {
  const { top, holders, blanks, errors, instances } = parcel;
  const objects = [...shared];
  const byBlank = new Map<unknown, unknown>();
  for (const [i, blank] of blanks.entries())
    byBlank.set(blank, blank.shape && objects[i] ? viewAgain(heap, objects[i], blank.shape) : objects[i]);
  for (const [blank, parts] of errors) byBlank.set(blank, newError(parts));
  const swap = <T>(part: T): T => (byBlank.has(part) ? (byBlank.get(part) as T) : part);
  for (const holder of holders) fill(holder, holder, swap);
  for (const [blank, parts] of errors) fillError(swap(blank), parts);
  for (const [instance, , properties] of instances) if (properties) Object.assign(instance, properties);
  return [top[0], instances.map(([instance, type]) => [swap(instance), type])];
}
