/**
 * A class's `decode` is the user's code, and must not run inside the heap. So there an encoded instance is read as a
 * function that will give it. No shared value is a function, so nothing else can be taken for one.
 */

export type Undecoded = () => unknown;

/** What the user gets for a value that was read inside the heap. Call it outside. */
export function decoded(value: unknown): unknown {
  return typeof value === 'function' ? value() : value;
}

/** Decodes the elements of a native array, in place. */
export function decodeElements(list: unknown[]): void {
  for (let i = 0; i < list.length; i++) if (typeof list[i] === 'function') list[i] = decoded(list[i]);
}

/** Decodes all of the parts of a native container, in place. */
export function decodeParts(container: object): void {
  if (container instanceof Map)
    Map.prototype.forEach.call(container, (value, key) =>
      Map.prototype.set.call(container, key, decoded(value)),
    );
  for (const key of Object.getOwnPropertyNames(container)) {
    const { value } = Object.getOwnPropertyDescriptor(container, key) as PropertyDescriptor;
    if (typeof value === 'function') Object.defineProperty(container, key, { value: value() });
  }
}
