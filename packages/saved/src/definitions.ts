/** Lists of keys and classes. Each is spelt out where it first occurs, and has a number from then on. */
import { describe, HeapError } from '@slideheap/heap';
import { MAX_FIELDS } from '@slideheap/mutator';
import {
  type Address,
  type Declaration,
  declareFields,
  type FieldType,
  type InstanceType,
  isErrorType,
  NULL,
  registrationNamed,
  type Shape,
  type Stored,
  type StoredClass,
} from '@slideheap/objects';
import { FIELD_TYPES, SHAPE_SLOTS } from './format.js';
import { Damage, damaged, type Input } from './input.js';
import type { Output } from './output.js';

const BASES = ['Object', 'null', 'Array', 'Map', 'Set', 'encoded'];

export function createDefinitionWriter(out: Output) {
  const slots = new Map<Shape, number>();
  const classes = new Map<InstanceType, number>();
  const declarations = new Map<Declaration, number>();

  function shape(given: Shape): void {
    const known = slots.get(given);
    if (known === undefined && slots.size === SHAPE_SLOTS) slots.clear();
    out.count(known === undefined ? slots.size * 2 + 1 : known * 2);
    if (known !== undefined) return;
    slots.set(given, slots.size);
    out.texts(given.keys);
  }

  /** Writes the number of a class, and tells whether it is new. */
  function number<Key>(numbers: Map<Key, number>, key: Key): boolean {
    const isNew = !numbers.has(key);
    if (isNew) numbers.set(key, numbers.size);
    out.count(numbers.get(key) as number);
    return isNew;
  }

  function instanceType(instance: InstanceType): void {
    if (!number(classes, instance)) return;
    out.text(instance.type.name);
    out.text(instance.type.base);
    out.texts(instance.type.members);
    out.texts(instance.hidden);
  }

  function declaration(given: Declaration): void {
    if (!number(declarations, given)) return;
    out.text(given.type.name);
    out.texts(given.type.members);
    out.texts(given.keys);
    for (const { holds } of given.fields) out.byte(FIELD_TYPES.indexOf(holds));
  }

  return { shape, instanceType, declaration };
}

/** A list of keys, with its shape if it can have one, and the cell of that once an object holds it. */
export interface Keys {
  readonly keys: readonly string[];
  readonly shape: Shape | undefined;
  cell: Address;
}

function requireDistinct(keys: readonly string[]): void {
  if (new Set(keys).size < keys.length) throw damaged('an object has a key twice');
}

function formOf({ base }: StoredClass, declaration: Declaration | undefined): string {
  if (declaration !== undefined)
    return `the fields ${declaration.fields
      .map(({ key, holds }) => `${key}: ${holds}`)
      .sort()
      .join(', ')}`;
  return base === 'encoded' ? 'an encode' : `no fields, and the base ${base}`;
}

/** Throws unless this thread's class of that name, if it has one, is stored as the saved one was. It may have other methods and getters. */
function requireAgreement(type: StoredClass, declaration?: Declaration): void {
  const own = registrationNamed(type.name);
  const [saved, here] = [formOf(type, declaration), own && formOf(own.type, own.declaration)];
  if (here === undefined || here === saved) return;
  throw new HeapError(
    'ERR_TYPE_MISMATCH',
    `The class ${describe(type.name)} was saved with ${saved}, but is registered here with ${here}. Register the new class under another name, and convert the old instances.`,
  );
}

/** This thread's declaration if it has one, with the fields in the order of the file. */
function agreeOn(saved: Declaration): Declaration {
  requireAgreement(saved.type, saved);
  const own = registrationNamed(saved.type.name)?.declaration ?? saved;
  return { ...own, fields: saved.keys.map((key) => own.fields[own.keys.indexOf(key)]) };
}

export function createDefinitionReader(input: Input, { shapes }: Pick<Stored, 'shapes'>) {
  const slots: Keys[] = [];
  const classes: InstanceType[] = [];
  const declarations: Declaration[] = [];

  function keys(): Keys {
    const number = input.count();
    const slot = number >>> 1;
    if (slot >= SHAPE_SLOTS || slot >= slots.length + (number & 1))
      throw damaged('an object has keys that were never listed');
    if (number & 1) {
      const list = input.texts();
      requireDistinct(list);
      slots[slot] = { keys: list, shape: shapes.table.shapeWith(list), cell: NULL };
    }
    return slots[slot];
  }

  function known<T>(list: T[], define: () => T): T {
    const number = input.count();
    if (number > list.length) throw damaged('an instance has a class that was never described');
    if (number === list.length) list.push(define());
    return list[number];
  }

  function defineClass(): InstanceType {
    const [name, base, members, hidden] = [input.text(), input.text(), input.texts(), input.texts()];
    if (!BASES.includes(base) && !isErrorType(base)) throw damaged('a class extends an unknown one');
    if (isErrorType(base) && !(base in globalThis))
      throw new Damage(`it holds a ${base}, which needs a newer Node`);
    const type = { name, base: base as StoredClass['base'], members };
    requireAgreement(type);
    return { type, hidden };
  }

  function defineFields(): Declaration {
    const [name, members, names] = [input.text(), input.texts(), input.texts()];
    const types = new Uint8Array(names.length);
    input.copy(types, 0, types.length);
    const fields = names.map((key, i): [string, FieldType] => [key, FIELD_TYPES[types[i]]]);
    // JavaScript would list other keys, or in another order.
    const isListable = JSON.stringify(Object.keys(Object.fromEntries(fields))) === JSON.stringify(names);
    if (!isListable || names.length > MAX_FIELDS || types.some((type) => type >= FIELD_TYPES.length))
      throw damaged('the fields of a class are malformed');
    let saved: Declaration;
    try {
      saved = declareFields({ name, base: 'Object', members }, fields);
    } catch {
      throw damaged('the fields of a class are malformed');
    }
    if (declarations.some(({ type }) => type.name === name)) throw damaged('a class is described twice');
    return agreeOn(saved);
  }

  return {
    keys,
    instanceType: (): InstanceType => known(classes, defineClass),
    /** Its fields are in the order of the file. */
    declaration: (): Declaration => known(declarations, defineFields),
  };
}

export type DefinitionReader = ReturnType<typeof createDefinitionReader>;
