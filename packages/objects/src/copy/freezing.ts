/** Freezes the plain values that were assigned, and constants. */
import { type InstanceType, isErrorType } from '../stored/classes.js';
import type { DraftKind } from './draft.js';
import { registrationOf } from './registry.js';

const CHANGING_METHODS = {
  map: ['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'],
  set: ['add', 'delete', 'clear'],
};
const ENVIRONMENT: unknown = globalThis.process?.env;
/** The proxies, and the objects of the host, that have refused to be frozen. They are only copied. */
const stubborn: { objects?: WeakSet<object> } = { objects: undefined };

export function refuseChange(): never {
  throw new TypeError(
    'This Map or Set is frozen, because it is a constant or was assigned to a shared object, which holds a copy of it. Change the shared one, or assign heap.create(value) and keep that. Replace a constant whole.',
  );
}

/** Whether a Map or a Set has been frozen here, for a method that a subclass calls through `super`. */
export function isTaken(collection: object): boolean {
  return Object.getOwnPropertyDescriptor(collection, 'clear')?.value === refuseChange;
}

/** Errors are left alone, because loggers write to them. Freezing would do nothing for a Date or for bytes. */
export function isFreezable(source: object, kind: DraftKind, instance?: InstanceType): boolean {
  if (stubborn.objects?.has(source)) return false;
  if (kind === 'object') return source !== ENVIRONMENT;
  if (kind === 'instance') return !isErrorType(instance?.type.base ?? '');
  return kind === 'array' || kind === 'map' || kind === 'set' || kind === 'struct';
}

export function freezeCollection<T extends object>(collection: T, kind: 'map' | 'set'): T {
  if (Object.isExtensible(collection))
    for (const name of CHANGING_METHODS[kind])
      if (name in collection) Object.defineProperty(collection, name, { value: refuseChange });
  return Object.freeze(collection);
}

/** Freezes a value that `isFreezable`. */
export function freezeSource(source: object, kind: DraftKind): void {
  try {
    if (kind === 'map' || kind === 'set') freezeCollection(source, kind);
    else Object.freeze(source);
  } catch {
    stubborn.objects ??= new WeakSet();
    stubborn.objects.add(source);
  }
}

/** Freezes a copy that no user has had yet, and returns the parts that can still change. What a `decode` gave is not ours to freeze. */
export function freezeCopy(whole: unknown): object[] {
  const changeable = new Set<object>();
  const pending = [whole];
  const meet = (part: unknown): void => void (typeof part === 'object' && pending.push(part));
  while (pending.length > 0) {
    const copy = pending.pop() as object;
    if (Object.isFrozen(copy) || changeable.has(copy)) continue;
    const isBinary = ArrayBuffer.isView(copy) || copy instanceof ArrayBuffer;
    if (
      isBinary ||
      copy instanceof Date ||
      copy instanceof RegExp ||
      registrationOf(copy)?.codec !== undefined
    )
      changeable.add(copy);
    else if (copy instanceof Error) {
      changeable.add(copy);
      for (const key of Reflect.ownKeys(copy)) meet(Object.getOwnPropertyDescriptor(copy, key)?.value);
    } else {
      if (copy instanceof Map) Map.prototype.forEach.call(copy, (value, key) => [key, value].forEach(meet));
      else if (copy instanceof Set) Set.prototype.forEach.call(copy, meet);
      if (Object.getPrototypeOf(copy) === Array.prototype) Object.values(copy).forEach(meet);
      else
        for (const key of Object.getOwnPropertyNames(copy))
          meet(Object.getOwnPropertyDescriptor(copy, key)?.value);
      if (copy instanceof Map || copy instanceof Set)
        freezeCollection(copy, copy instanceof Map ? 'map' : 'set');
      else Object.freeze(copy);
    }
  }
  return [...changeable];
}
