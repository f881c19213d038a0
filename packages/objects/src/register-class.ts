import { describe, HeapError } from '@slideheap/heap';
import type { ClassOptions } from './api.js';
import { type Codec, register } from './copy/registry.js';
import { insertBridge } from './facades/bridges.js';

function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
}

function codecIn<Instance, Stored>({
  name: _,
  encode,
  decode,
  ...others
}: ClassOptions<Instance, Stored>): Codec | undefined {
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw invalid(`registerClass has no option ${describe(unknown)}. It takes name, encode and decode.`);
  if (encode === undefined && decode === undefined) return undefined;
  if (typeof encode === 'function' && typeof decode === 'function') return { encode, decode } as Codec;
  throw invalid('registerClass takes encode and decode together, and each is a function.');
}

/**
 * Lets the instances of a class keep their methods, accessors and `instanceof` when they are copied into a heap.
 *
 * Call it on each thread that uses them, and for each subclass. The class may extend Error, Map, Set or Array. No
 * constructor runs for a copy. Any other class, and one with `#private` fields, needs `encode` and `decode`.
 *
 * @param Class The class whose instances are to keep it.
 * @param options The options, or just the `name`.
 */
// biome-ignore lint/suspicious/noExplicitAny: TypeScript infers nothing for a `decode` that comes before `encode`
export function registerClass<Instance extends object, Stored = any>(
  Class: { readonly prototype: Instance } & NewableFunction,
  options?: string | ClassOptions<NoInfer<Instance>, Stored>,
): void {
  const prototype: unknown = typeof Class === 'function' ? Class.prototype : undefined;
  if (typeof prototype !== 'object' || prototype === null)
    throw invalid(`registerClass takes a class, not ${describe(Class)}.`);
  const given = typeof options === 'object' && options !== null ? options : { name: options };
  const { type } = register(given.name === undefined ? Class.name : given.name, prototype, codecIn(given));
  if (type.base === 'Array' || type.base === 'Map' || type.base === 'Set') insertBridge(prototype, type.base);
}
