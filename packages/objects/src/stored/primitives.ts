/** Values without an identity: into slots and out, and as keys. */
import { FIRST_FIELD, isReference, LENGTH, SMALL_INT_BITS, SMALL_INT_TAG } from '@slideheap/heap';
import { type Ref, readText, textEquals } from '@slideheap/mutator';
import type { Access } from './access.js';
import { ABSENT, FALSE, HASH_SEED, NULL, TRUE, TYPES, UNDEFINED } from './types.js';

export type Primitive = undefined | null | boolean | number | bigint | string;

/** A key as a table seeks it: by its slot if that is unique, or else by what its box holds. */
export type Key = string | bigint | number | { readonly number: number };

/** What `decode` gives for an object, and `peek` for whatever it will not read. */
export const NOT_DECODED = Symbol('not decoded');
/** What `immediateOf` gives for a value that needs a box. */
export const BOXED = 1;

const TAG_BITS = 32 - SMALL_INT_BITS;
const PAYLOAD_MASK = (1 << SMALL_INT_BITS) - 1;
const LONGEST_PEEK = 200;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

export function smallInt(integer: number): number {
  return SMALL_INT_TAG | (integer & PAYLOAD_MASK);
}

export function countIn(slot: number): number {
  return slot & PAYLOAD_MASK;
}

export function immediateOf(value: Primitive): number {
  if (typeof value === 'number')
    return (value << TAG_BITS) >> TAG_BITS === value && !Object.is(value, -0) ? smallInt(value) : BOXED;
  if (value === undefined) return UNDEFINED;
  if (value === null) return NULL;
  if (typeof value === 'boolean') return value ? TRUE : FALSE;
  return BOXED;
}

export function keyOf(value: Primitive): Key {
  if (typeof value === 'string' || typeof value === 'bigint') return value;
  const slot = immediateOf(value === 0 ? 0 : value);
  return slot === BOXED ? { number: value as number } : slot;
}

function toHex(value: bigint): string {
  return value.toString(16);
}

function fromHex(hex: string): bigint {
  return hex.startsWith('-') ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`);
}

function scramble(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

export class Primitives {
  /** Each heap hashes differently, so that no fixed set of keys collides everywhere. */
  private readonly seed: number;

  constructor(private readonly access: Access) {
    const proposed = (Math.random() * 2 ** 32) | 1;
    this.seed = Atomics.compareExchange(access.words, HASH_SEED, 0, proposed) || proposed;
  }

  /** A safepoint, if the value needs a box. */
  encode(value: Primitive): number {
    const { m, mutator } = this.access;
    if (typeof value === 'string') return m.newText(value);
    if (typeof value === 'bigint')
      return TYPES.bigint.new(mutator, { hex: m.newText(toHex(value)) as Ref<'Text'> });
    const slot = immediateOf(value);
    return slot === BOXED ? TYPES.number.new(mutator, { value: value as number }) : slot;
  }

  decode(slot: number): Primitive | typeof NOT_DECODED {
    const { access } = this;
    const kind = isReference(slot) ? access.kindOf(slot) : undefined;
    if (kind === 'string') return readText(access.heap, slot);
    if (kind === 'bigint') return fromHex(readText(access.heap, access.words[slot + FIRST_FIELD]));
    return this.peek(slot);
  }

  /** Like `decode`, but safe on a slot that may be nonsense: it does bounded work and never throws. */
  peek(slot: number): Primitive | typeof NOT_DECODED {
    if (slot < UNDEFINED) return (slot << TAG_BITS) >> TAG_BITS;
    if (!isReference(slot)) {
      if (slot === UNDEFINED || slot === ABSENT) return undefined;
      if (slot === TRUE || slot === FALSE) return slot === TRUE;
      return slot === NULL ? null : NOT_DECODED;
    }
    const { access } = this;
    const kind = access.kindOf(slot);
    if (kind === 'number') return access.floats[(slot + FIRST_FIELD) >> 1];
    const size = access.words[slot + LENGTH];
    return kind === 'string' && size >= 0 && size <= LONGEST_PEEK * 2
      ? readText(access.heap, slot, size)
      : NOT_DECODED;
  }

  /** Needs no entry. */
  hash(key: Key): number {
    if (typeof key === 'string') return this.hashText(key);
    if (typeof key === 'number') return scramble(key ^ this.seed);
    if (typeof key === 'bigint') return this.hashText(toHex(key));
    double[0] = key.number;
    return Number.isNaN(key.number) ? this.seed : scramble(scramble(halves[0] ^ this.seed) + halves[1]);
  }

  /** As safe as `peek`. */
  matches(slot: number, key: Key): boolean {
    if (typeof key === 'number') return slot === key;
    if (!isReference(slot)) return false;
    const { access } = this;
    const kind = access.kindOf(slot);
    if (typeof key === 'string') return kind === 'string' && textEquals(access.heap, slot, key);
    if (typeof key === 'bigint')
      return kind === 'bigint' && textEquals(access.heap, access.words[slot + FIRST_FIELD], toHex(key));
    return kind === 'number' && Object.is(access.floats[(slot + FIRST_FIELD) >> 1], key.number);
  }

  /** The slot under which a new key is kept. A safepoint. */
  encodeKey(key: Key): number {
    if (typeof key === 'number') return key;
    return this.encode(typeof key === 'object' ? key.number : key);
  }

  private hashText(text: string): number {
    let hash = this.seed;
    for (let i = 0; i < text.length; i++) {
      hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return scramble(hash);
  }
}
