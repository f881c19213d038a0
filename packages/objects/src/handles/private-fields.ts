/** A subclass of this puts its private fields on any object. It extends `null` so that V8 makes no object of its own for it. */
export class Adopter extends null {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: the subclass takes this object for its instance
    return object;
  }
}

/** One value for each thread, even if two copies of the library are loaded. The first to ask gives it. */
export function oneForThread<T>(name: string, value: T): T {
  const host = globalThis as unknown as Record<symbol, T>;
  const key = Symbol.for(`slideheap.${name}`);
  host[key] ??= value;
  return host[key];
}
