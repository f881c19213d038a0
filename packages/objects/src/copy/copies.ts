/**
 * The objects that one copy has met, and what it has made of each. Other threads go on meanwhile, so each is
 * anchored: an address that was freed and used again would pass for an alias.
 */
import type { Anchors } from '@slideheap/mutator';
import { AddressIndex, NOT_INDEXED } from '../handles/address-index.js';
import { Holds } from '../handles/holds.js';
import { type Address, ROOT_OBJECT } from '../stored/values.js';

/** Up to this many objects, a search is faster than an index. They fit in the first chunk. */
const SHORT_SEARCH = 24;
const NONE: object[] = [];

export function createCopies(anchors: Anchors) {
  const holds = new Holds(anchors);
  /** A new array for each copy, for V8 must note every young object that is put in an old one. */
  let made = NONE;
  /** The root's copy. The root is never freed, and is no cell that could be anchored. */
  let root: object | undefined;
  let index: AddressIndex | undefined;

  /** Keeps an object alive until `clear`, and notes its copy. This is no safepoint. */
  function add(object: Address, copy: object): void {
    if (object === ROOT_OBJECT) {
      root = copy;
      return;
    }
    const place = holds.count;
    holds.add(object);
    if (place === 0) made = [copy, copy, copy, copy];
    else made[place] = copy;
    if (index !== undefined) index.set(object, place);
    else if (place === SHORT_SEARCH) {
      index = new AddressIndex();
      for (let i = 0; i <= place; i++) index.set(holds.at(i), i);
    }
  }

  function find(object: Address): object | undefined {
    if (object === ROOT_OBJECT) return root;
    if (index !== undefined) {
      const found = index.get(object);
      return found === NOT_INDEXED ? undefined : made[found];
    }
    for (let i = 0; i < holds.count; i++) if (holds.at(i) === object) return made[i];
    return undefined;
  }

  function clear(): void {
    made = NONE;
    index = undefined;
    root = undefined;
    holds.clear();
  }

  return { add, find, clear };
}
