import { type Address, NULL } from './values.js';

/** Up to this many keys, a search is faster than a Map. */
const SHORT_SEARCH = 12;
const MAX_INDEX = 2 ** 32 - 2;
const DIGIT_0 = 48;
const DIGIT_9 = 57;

/** The array index that `key` spells, or −1. */
export function toIndex(key: string): number {
  const first = key.charCodeAt(0);
  if (!(first >= DIGIT_0 && first <= DIGIT_9)) return -1;
  let index = first - DIGIT_0;
  for (let i = 1; i < key.length; i++) {
    const digit = key.charCodeAt(i) - DIGIT_0;
    if (digit < 0 || digit > 9 || index === 0) return -1;
    index = index * 10 + digit;
    if (index > MAX_INDEX) return -1;
  }
  return index;
}

/** Puts keys in the order in which JavaScript lists them: indexes, ascending, before the others. */
export function inListingOrder(keys: readonly string[]): readonly string[] {
  const indexes = keys.filter((key) => toIndex(key) >= 0).sort((a, b) => Number(a) - Number(b));
  return indexes.length === 0 ? keys : [...indexes, ...keys.filter((key) => toIndex(key) < 0)];
}

/** What one thread knows of a list of keys that objects share. */
export class Shape {
  /** The number that this thread gives the list in the cells that it makes, or 0 before the first. */
  serial = 0;
  /** The last such cell, and when it was made. The stamp alone would come round again in a long life. */
  cell: Address = NULL;
  stamp = 0;
  cycle = 0;
  /** How many objects of this shape were copied out, and the code that does so once they are many. */
  copies = 0;
  copier:
    | ((object: Address, firstValue: number, depth: number, lock: number, seen: number) => object)
    | undefined = undefined;
  /** The same for objects that were read, to be drafted or packed. The code gives nothing if an object has other keys. */
  reads = 0;
  reader: ((source: object, target: object, depth: number) => boolean | undefined) | undefined = undefined;
  packer: Shape['reader'] = undefined;
  /** The same for objects that were unpacked, and whether one was packed. */
  unpacks = 0;
  unpacker: (() => object) | undefined = undefined;
  wasPacked = false;
  private positions: Map<string, number> | undefined = undefined;
  private listed: readonly string[] | undefined = undefined;

  /** `place` is where `table` has it among its guesses. */
  constructor(
    readonly keys: readonly string[],
    readonly place: number,
    readonly table: object,
  ) {}

  /** The position of the key's value, or −1. */
  positionOf(key: string): number {
    const { keys } = this;
    if (keys.length > SHORT_SEARCH) return this.lookUp(key);
    for (let i = 0; i < keys.length; i++) if (keys[i] === key) return i;
    return -1;
  }

  /** The keys, in the order in which JavaScript lists them. */
  list(): readonly string[] {
    this.listed ??= inListingOrder(this.keys);
    return this.listed;
  }

  private lookUp(key: string): number {
    this.positions ??= new Map(this.keys.map((each, i) => [each, i]));
    return this.positions.get(key) ?? -1;
  }
}
