/** Values as a table or a search seeks them: their hashes, and their likeness to what is stored. */
import { FIRST_FIELD, HASH_SEED } from '@slideheap/heap';
import { charCodeAt, type Texts } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import type { Pieces } from './pieces.js';
import { immediateOf, type Primitives, toHex } from './primitives.js';
import { isAddress, type Primitive, type StoredValue, UNKNOWN } from './values.js';

/** A value that is sought: as it is stored if that is unique, or else by what its box holds. */
export type Key = StoredValue | string | bigint | { readonly number: number };

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** The two zeros are one key. */
export function keyOf(value: Primitive): Key {
  if (typeof value === 'string' || typeof value === 'bigint') return value;
  const immediate = immediateOf(value === 0 ? 0 : value);
  return immediate === UNKNOWN ? { number: value as number } : immediate;
}

function scramble(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

export function createKeys(
  cells: Cells,
  { encode }: Pick<Primitives, 'encode'>,
  texts: Texts,
  pieces: Pieces,
) {
  const { words, floats, typeOf, typeNumber } = cells;
  const [stringType, numberType, bigintType] = [
    typeNumber('string'),
    typeNumber('number'),
    typeNumber('bigint'),
  ];
  const pieceType = typeNumber('piece');
  const textEquals = texts.equals;
  /** Each heap hashes differently, so that no fixed set of keys collides everywhere. */
  const proposed = (Math.random() * 2 ** 32) | 1;
  const seed = Atomics.compareExchange(words, HASH_SEED, 0, proposed) || proposed;

  function hashText(text: string): number {
    let hash = seed;
    for (let i = 0, { length } = text; i < length; i++) {
      hash = Math.imul(hash ^ charCodeAt.call(text, i), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return scramble(hash);
  }

  function hashOf(key: Key): number {
    if (typeof key === 'string') return hashText(key);
    if (typeof key === 'number') return scramble(key ^ seed);
    if (typeof key === 'bigint') return hashText(toHex(key));
    double[0] = key.number;
    return Number.isNaN(key.number) ? seed : scramble(scramble(halves[0] ^ seed) + halves[1]);
  }

  /** Tells whether a stored value, which may be nonsense, is the one that is sought. */
  function matches(value: StoredValue, key: Key): boolean {
    if (typeof key === 'number') return value === key;
    if (!isAddress(value)) return false;
    const type = typeOf(value);
    if (typeof key === 'string')
      return type === stringType ? textEquals(value, key) : type === pieceType && pieces.equals(value, key);
    if (typeof key === 'bigint')
      return type === bigintType && matches(words[value + FIRST_FIELD] as StoredValue, toHex(key));
    return type === numberType && Object.is(floats[(value + FIRST_FIELD) >> 1], key.number);
  }

  /** The value under which a new key is kept. A safepoint. */
  function encodeKey(key: Key): StoredValue {
    if (typeof key === 'number') return key;
    return encode(typeof key === 'object' ? key.number : key);
  }

  return { seed, hashOf, matches, encodeKey };
}

export type Keys = ReturnType<typeof createKeys>;
