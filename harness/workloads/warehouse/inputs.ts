/** Random strings and skewed choices. */
import { between, createRandom } from '../random.js';
import type { Random } from '../workload.js';

const SYLLABLES = ['AL', 'BER', 'CAS', 'DOR', 'EL', 'FIN', 'GAR', 'HOL', 'IVER', 'JON'];
const ALPHABET = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

const pick = createRandom(0, 0);
/** Strings are cut from here, which is far cheaper than drawing each letter. */
const LETTERS = Array.from({ length: 8192 }, () => ALPHABET[pick(ALPHABET.length)]).join('');

export function letters(random: Random, shortest: number, longest: number): string {
  const length = between(random, shortest, longest);
  const start = random(LETTERS.length - length);
  return LETTERS.slice(start, start + length);
}

export function digits(random: Random, count: number): string {
  return String(random(10 ** count)).padStart(count, '0');
}

/** Spells a number below 1,000. */
export function lastName(number: number): string {
  return (
    SYLLABLES[Math.floor(number / 100)] + SYLLABLES[Math.floor(number / 10) % 10] + SYLLABLES[number % 10]
  );
}

/** Draws below `bound`, with a taste for numbers whose low bits are set, so that some rows are hot. */
export function skewed(random: Random, bound: number): number {
  const lowBits = (1 << (32 - Math.clz32(bound >> 3))) - 1;
  return (random(lowBits + 1) | random(bound)) % bound;
}

/** `home`, except `percent` times in a hundred if there is another warehouse. */
export function sometimesRemote(random: Random, home: number, warehouses: number, percent: number): number {
  if (warehouses === 1 || random(100) >= percent) return home;
  return (home + 1 + random(warehouses - 1)) % warehouses;
}
