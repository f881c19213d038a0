/**
 * The shared instances of a class with fields. Each inherits from the class itself, and has an accessor of its own for each
 * field, so that a spread, `Object.keys` and `JSON.stringify` find them. It is no proxy, and V8 inlines the accessors.
 */
import { FIRST_FIELD } from '@slideheap/heap';
import { NativeDate } from '../copy/kinds.js';
import { INSPECT } from '../copy/previews.js';
import { HANDLE, handleOf } from '../handles/handle.js';
import type { StructHandle } from '../handles/links.js';
import { Adopter, oneForThread } from '../handles/private-fields.js';
import type { Operations } from '../operations/index.js';
import type { Declaration, Field } from '../stored/fields.js';
import { DISPOSE, hidden, type InspectOptions, preview } from './base.js';
import { type Accessor, compileFields } from './field-code.js';

type FieldsHandle = StructHandle<Operations>;

class PrivateHandle extends Adopter {
  readonly #handle: FieldsHandle;

  static of(facade: object): FieldsHandle {
    return (facade as PrivateHandle).#handle;
  }

  /** Nothing, for a native instance. */
  static ifAny(instance: object): FieldsHandle | undefined {
    return !Object.isExtensible(instance) && #handle in instance ? instance.#handle : undefined;
  }

  constructor(facade: object, handle: FieldsHandle) {
    super(facade);
    this.#handle = handle;
  }
}

const Private = oneForThread('fields', PrivateHandle);

const HOOKS: PropertyDescriptorMap = {
  [HANDLE]: {
    configurable: true,
    get(this: object): FieldsHandle | undefined {
      return Private.ifAny(this);
    },
  },
  [DISPOSE]: hidden(function (this: object): void {
    const handle = Private.ifAny(this);
    handle?.owner.release(handle);
  }),
  [INSPECT]: hidden(function (this: object, depth: number | null, options: InspectOptions): unknown {
    const handle = Private.ifAny(this);
    return handle === undefined ? this : preview(handle, depth, options);
  }),
};

/** Gives a class the three symbols that all facades answer to, unless it has them. They do nothing for a native instance. */
export function addHooks(prototype: object): void {
  for (const key of Object.getOwnPropertySymbols(HOOKS))
    if (!(key in prototype)) Object.defineProperty(prototype, key, HOOKS[key]);
}

function generalAccessor({ rawPlaces, addLink }: Operations, { key, holds, at }: Field): Accessor {
  return {
    enumerable: true,
    get(): unknown {
      const handle = Private.of(this);
      if (holds !== 'any') return rawPlaces.getNumber(handle, at, holds);
      const value = rawPlaces.getSlot(handle, at);
      // Each read of a Date must bring it up to date.
      const target = value instanceof NativeDate ? undefined : handleOf(value);
      if (target !== undefined) addLink(handle, at - FIRST_FIELD, target);
      return value;
    },
    set(value: unknown): void {
      rawPlaces.set(Private.of(this), key, value);
    },
  };
}

type Maker = (handle: FieldsHandle) => object;

/** By the declarations that a heap has read. */
const makers = new WeakMap<Declaration, Maker>();

function createMaker(owner: Operations, { fields, keys }: Declaration, prototype: object): Maker {
  const general = fields.map((field) => generalAccessor(owner, field));
  const Code = owner.mutator.strict ? undefined : compileFields(owner, fields, general);
  const accessors = Code?.accessors ?? general;
  // A constructor for each heap. With another heap's accessors under the same keys, V8 would make each facade a dictionary.
  function Blank(): void {}
  Blank.prototype = prototype;
  return (handle) => {
    const facade = new Private(new (Blank as unknown as new () => object)(), handle);
    if (Code !== undefined) new Code(facade, handle.address);
    handle.memory = Code;
    for (let i = 0; i < keys.length; i++) Object.defineProperty(facade, keys[i], accessors[i]);
    return Object.preventExtensions(facade);
  };
}

export function facadeWithFields(handle: FieldsHandle, declaration: Declaration, prototype: object): object {
  let make = makers.get(declaration);
  if (make === undefined) {
    make = createMaker(handle.owner, declaration, prototype);
    makers.set(declaration, make);
  }
  return make(handle);
}
