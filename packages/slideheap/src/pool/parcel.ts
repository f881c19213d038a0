/**
 * Carries a task or its result between threads. The plain parts go by message, with a blank object in the place
 * of each shared one. The shared ones go in a shared array, in the order of their blanks.
 */
import { Piscina } from 'piscina';
import { type HeapDescriptor, isShared } from 'slideheap';

export interface Parcel {
  readonly value: unknown;
  /** A message keeps aliases, so these are still the objects within `value` when it arrives. */
  readonly blanks: readonly object[];
}

/** A message drops an error's `code`, so that travels beside it. */
export type TaskReply = Parcel | { readonly error: Error; readonly code: string };

export interface TaskMessage {
  readonly descriptor: HeapDescriptor;
  /** For the array that takes the task's shared objects out, and the result's back. */
  readonly ticket: string;
  readonly parcel: Parcel;
  readonly filename: string;
  readonly name: string;
}

function isContainer(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || isShared(value)) return false;
  return (
    Array.isArray(value) ||
    value instanceof Map ||
    value instanceof Set ||
    Object.prototype.toString.call(value) === '[object Object]'
  );
}

function partsOf(container: object): unknown[] {
  if (container instanceof Map) return [...container.keys(), ...container.values()];
  return container instanceof Set ? [...container] : Object.values(container);
}

/** Copies the containers that lead to something that is replaced. The others stay, with their prototypes and their transfers. */
function substitute(value: unknown, replacementOf: (part: object) => object | undefined): unknown {
  const top = [value];
  const parents = new Map<object, object[]>([[top, []]]);
  const changed = new Map<unknown, object>();
  const copied = new Set<object>();
  for (const container of parents.keys()) {
    for (const part of partsOf(container)) {
      if (typeof part !== 'object' || part === null) continue;
      const replacement = changed.get(part) ?? replacementOf(part);
      if (replacement) {
        changed.set(part, replacement);
        copied.add(container);
      } else if (parents.has(part)) parents.get(part)?.push(container);
      else if (isContainer(part)) parents.set(part, [container]);
    }
  }
  for (const container of copied) {
    for (const parent of parents.get(container) ?? []) copied.add(parent);
    const isList = Array.isArray(container);
    changed.set(
      container,
      container instanceof Map
        ? new Map()
        : container instanceof Set
          ? new Set()
          : isList
            ? Array(container.length)
            : {},
    );
  }
  const swap = (part: unknown): unknown => changed.get(part) ?? part;
  for (const container of copied) {
    const copy = changed.get(container);
    if (copy instanceof Map)
      for (const [key, part] of container as typeof copy) copy.set(swap(key), swap(part));
    else if (copy instanceof Set) for (const part of container as typeof copy) copy.add(swap(part));
    else {
      for (const [key, part] of Object.entries(container))
        Object.defineProperty(copy, key, {
          value: swap(part),
          writable: true,
          enumerable: true,
          configurable: true,
        });
    }
  }
  return (swap(top) as unknown[])[0];
}

export function pack(value: unknown): { parcel: Parcel; shared: object[] } {
  const shared: object[] = [];
  const blanks: object[] = [];
  const packed = substitute(value, (part) => {
    if (!isShared(part)) return undefined;
    shared.push(part);
    return blanks[blanks.push({}) - 1];
  });
  return { parcel: { value: packed, blanks }, shared };
}

export function unpack({ value, blanks }: Parcel, shared: readonly object[]): unknown {
  if (blanks.length === 0) return value;
  const byBlank = new Map(blanks.map((blank, i) => [blank, shared[i]]));
  return substitute(value, (part) => byBlank.get(part));
}

/** What `Piscina.move` has marked wraps its value and its transfers. */
export function unwrapMove(result: unknown): { value: unknown; transfers?: unknown } {
  const { transferableSymbol, valueSymbol } = Piscina;
  const marked = result as Record<symbol, unknown> | null | undefined;
  const transfers = typeof result === 'object' ? marked?.[transferableSymbol] : undefined;
  return transfers ? { value: marked?.[valueSymbol], transfers } : { value: result };
}
