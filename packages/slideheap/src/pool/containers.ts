/** The plain values that a structured clone goes through: objects, arrays, Maps and Sets, of any realm. */
import { types } from 'node:util';

type Swap = (part: unknown) => unknown;

/** Tells most parts of most values at little cost. */
export function isLiteral(value: object): boolean {
  return Object.getPrototypeOf(value) === (Array.isArray(value) ? Array.prototype : Object.prototype);
}

export function isContainer(value: object): boolean {
  if (isLiteral(value)) return true;
  return !(
    ArrayBuffer.isView(value) ||
    types.isAnyArrayBuffer(value) ||
    types.isBoxedPrimitive(value) ||
    types.isDate(value) ||
    types.isRegExp(value)
  );
}

// A subclass may have iterators of its own, which a structured clone ignores.
function entriesOf(map: unknown): [unknown, unknown][] {
  return [...Map.prototype.entries.call(map)];
}

function membersOf(set: unknown): unknown[] {
  return [...Set.prototype.values.call(set)];
}

export function partsOf(container: object): unknown[] {
  if (isLiteral(container)) return Object.values(container);
  if (types.isMap(container)) return entriesOf(container).flat();
  return types.isSet(container) ? membersOf(container) : Object.values(container);
}

export function emptyLike(container: object): object {
  if (Array.isArray(container)) return Array(container.length);
  if (types.isMap(container)) return new Map();
  return types.isSet(container) ? new Set() : {};
}

/** Gives `target` the parts of `source`, each as `swap` gives it, and in their order. The two may be one container. */
export function fill(target: object, source: object, swap: Swap): void {
  if (types.isMap(target)) {
    const entries = entriesOf(source);
    (target as Map<unknown, unknown>).clear();
    for (const [key, part] of entries) (target as Map<unknown, unknown>).set(swap(key), swap(part));
  } else if (types.isSet(target)) {
    const members = membersOf(source);
    (target as Set<unknown>).clear();
    for (const part of members) (target as Set<unknown>).add(swap(part));
  } else {
    for (const [key, part] of Object.entries(source))
      Object.defineProperty(target, key, {
        value: swap(part),
        writable: true,
        enumerable: true,
        configurable: true,
      });
  }
}
