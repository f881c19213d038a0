import { checkKeys, describe, invalid } from '@slideheap/heap';
import type { ClassOptions } from './api.js';
import { type Codec, register } from './copy/registry.js';
import { insertBridge } from './facades/bridges.js';
import { addHooks } from './facades/fields.js';
import { FIELD_TYPES, type FieldType } from './stored/fields.js';

function codecIn<Instance, Stored>({ encode, decode }: ClassOptions<Instance, Stored>): Codec | undefined {
  if (encode === undefined && decode === undefined) return undefined;
  if (typeof encode === 'function' && typeof decode === 'function') return { encode, decode } as Codec;
  throw invalid('registerClass takes encode and decode together, and each is a function.');
}

function fieldsIn<Instance, Stored>({
  fields,
  encode,
}: ClassOptions<Instance, Stored>): [string, FieldType][] | undefined {
  if (fields === undefined) return undefined;
  if (encode !== undefined) throw invalid('registerClass takes either fields, or encode and decode.');
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields))
    throw invalid(
      `The fields of a class are an object such as { x: 'float64' }, not ${Array.isArray(fields) ? 'an array' : describe(fields)}.`,
    );
  const entries = Object.entries(fields) as [string, FieldType][];
  for (const [key, type] of entries)
    if (!FIELD_TYPES.includes(type))
      throw invalid(`The field ${describe(key)} must be 'int32', 'float64' or 'any', not ${describe(type)}.`);
  return entries;
}

/**
 * Lets the instances of a class keep their methods, accessors and `instanceof` when they are copied into a heap.
 *
 * With `fields`, the shared instances are sealed structs, which are many times as fast as other shared objects.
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
  checkKeys('registerClass', given, ['name', 'fields', 'encode', 'decode']);
  if (given.fields !== undefined && !Object.isExtensible(prototype))
    throw invalid(
      `The prototype of ${describe(Class.name)} is frozen or sealed. Register its fields before that.`,
    );
  const name = given.name === undefined ? Class.name : given.name;
  const { type, declaration } = register(name, prototype, codecIn(given), fieldsIn(given));
  if (declaration !== undefined) addHooks(prototype);
  if (type.base === 'Array' || type.base === 'Map' || type.base === 'Set') insertBridge(prototype, type.base);
}
