import type { Random } from './workload.js';

/** Hashes two 32-bit integers. With either one fixed, different values of the other give different hashes. */
export function mix(a: number, b: number): number {
  let hash = (Math.imul(a, 0x9e3779b1) + b + 1) | 0;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Marsaglia's xorshift128. Each pair of `seed` and `stream` starts it somewhere else. */
export function createRandom(seed: number, stream: number): Random {
  const state = Int32Array.from([0, 1, 2, 3], (word) => mix(mix(seed, stream), word));
  return (bound: number): number => {
    const oldest = state[0] ^ (state[0] << 11);
    const newest = state[3];
    const next = newest ^ (newest >>> 19) ^ oldest ^ (oldest >>> 8);
    state[0] = state[1];
    state[1] = state[2];
    state[2] = newest;
    state[3] = next;
    return Math.floor((next >>> 0) * 2 ** -32 * bound);
  };
}

/** Draws from `low` to `high`, both included. */
export function between(random: Random, low: number, high: number): number {
  return low + random(high - low + 1);
}
