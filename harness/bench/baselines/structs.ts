/** V8's shared structs, arrays and mutexes, which need `--harmony-struct`. Nothing here touches them before it is called. */

export interface SharedArray<T> {
  [index: number]: T;
  readonly length: number;
}

export type Mutex = { readonly mutex: unique symbol };

interface Harmony {
  SharedStructType: new <T>(fields: readonly string[]) => new () => T;
  SharedArray: new <T>(length: number) => SharedArray<T>;
  Atomics: { Mutex: (new () => Mutex) & { lock<R>(mutex: Mutex, body: () => R): R } };
}

export const harmony = globalThis as unknown as Harmony;

/** The constructor of a struct type, or nothing without the flag. Its instances begin with every field `undefined`. */
export function structType<T>(...fields: (keyof T & string)[]): new () => T {
  return harmony.SharedStructType && new harmony.SharedStructType<T>(fields);
}

export function filled<T>(length: number, make: (index: number) => T): SharedArray<T> {
  const array = new harmony.SharedArray<T>(length);
  for (let i = 0; i < length; i++) array[i] = make(i);
  return array;
}

/** On Node 20 a shared array holds at most 16,382 elements. */
const PAGE_SHIFT = 13;
export type Paged<T> = SharedArray<SharedArray<T>>;

export function paged<T>(length: number, make: (index: number) => T): Paged<T> {
  return filled(Math.ceil(length / 2 ** PAGE_SHIFT), (page) => {
    const first = page << PAGE_SHIFT;
    return filled(Math.min(2 ** PAGE_SHIFT, length - first), (i) => make(first + i));
  });
}

export function at<T>(pages: Paged<T>, index: number): T {
  return pages[index >> PAGE_SHIFT][index & (2 ** PAGE_SHIFT - 1)];
}

const TYPES = new Map<string, new () => object>();

/** A shared copy of a plain object or array, for loading. What is shared already stays as it is. */
export function share<T>(value: T): T {
  if (Array.isArray(value)) return filled(value.length, (i) => share(value[i])) as T;
  if (typeof value !== 'object' || !value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const keys = Object.keys(value);
  const Type = TYPES.get(keys.join()) ?? structType<Record<string, unknown>>(...keys);
  TYPES.set(keys.join(), Type);
  return Object.assign(
    new Type(),
    Object.fromEntries(Object.entries(value).map(([key, field]) => [key, share(field)])),
  ) as T;
}
