/**
 * A method of a subclass of Map, Set or Array calls its parent's through `super`, and JavaScript's own would refuse a
 * shared receiver, or change it in many steps. So registration puts a bridge between the subclass and its parent: a
 * prototype whose methods go to the heap for a shared receiver, and to the parent's for any other.
 */
import { isTaken, refuseChange } from '../copy/freezing.js';
import { BRIDGE } from '../copy/prototypes.js';
import { handleOf } from '../handles/handle.js';
import { ARRAY_METHODS } from './array.js';
import { hidden } from './base.js';

export type Bridged = 'Array' | 'Map' | 'Set';

const CHANGES = ['set', 'add', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'];

function bridgeToCollection(parent: object): object {
  const kind = Reflect.get(parent, Symbol.toStringTag);
  /** The handle of a shared instance has the facade that a plain Map or Set would have. Any other kind is left to be refused. */
  const collectionOf = (receiver: unknown): object | undefined => {
    const collection = (handleOf(receiver) as { collection?: object } | undefined)?.collection;
    return collection !== undefined && Reflect.get(collection, Symbol.toStringTag) === kind
      ? collection
      : undefined;
  };
  const bridge = Object.create(parent);
  for (const key of Reflect.ownKeys(parent)) {
    const native: unknown = Object.getOwnPropertyDescriptor(parent, key)?.value;
    if (typeof native !== 'function' || key === 'constructor') continue;
    const changes = CHANGES.includes(key as string);
    const method = function (this: object, ...args: unknown[]): unknown {
      const collection = collectionOf(this);
      if (collection !== undefined) return Reflect.apply(Reflect.get(collection, key), collection, args);
      return changes && isTaken(this) ? refuseChange() : Reflect.apply(native, this, args);
    };
    Object.defineProperty(bridge, key, hidden(method));
  }
  return Object.defineProperty(bridge, 'size', {
    get(this: object): unknown {
      const collection = collectionOf(this);
      return collection === undefined ? Reflect.get(parent, 'size', this) : Reflect.get(collection, 'size');
    },
    configurable: true,
  });
}

function bridgeToArray(parent: object): object {
  const bridge = Object.create(parent);
  for (const [key, { ours }] of ARRAY_METHODS) Object.defineProperty(bridge, key, hidden(ours));
  return bridge;
}

/** By their parents, of which each realm has its own. */
const bridges = new WeakMap<object, object>();

export function bridgeTo(base: Bridged, parent: object = globalThis[base].prototype): object {
  let bridge = bridges.get(parent);
  if (bridge === undefined) {
    bridge = Object.defineProperty(
      (base === 'Array' ? bridgeToArray : bridgeToCollection)(parent),
      BRIDGE,
      {},
    );
    bridges.set(parent, bridge);
  }
  return bridge;
}

/** Puts the bridge in the chain of a subclass's prototype, unless it has one. */
export function insertBridge(prototype: object, base: Bridged): void {
  if (BRIDGE in prototype) return;
  // The built-in parent is the last prototype before Object's.
  const chain: object[] = [];
  for (let link = prototype; link !== null; link = Object.getPrototypeOf(link)) chain.push(link);
  const [child, parent] = chain.slice(-3);
  Object.setPrototypeOf(child, bridgeTo(base, parent));
}
