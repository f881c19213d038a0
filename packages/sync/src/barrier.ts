/**
 * A reusable barrier in one shared word.
 *
 *     31        16 15              0
 *     [   round   ][ threads waiting ]
 */
import { SLICE_MS } from './party.js';
import { now, sleep } from './scheduling.js';

const ROUND_SHIFT = 16;
const WAITING_MASK = 0xffff;

/** Waits until `parties` threads have arrived. One whose time runs out withdraws, and gets `false`. */
export function arriveAtBarrier(
  words: Int32Array,
  index: number,
  parties: number,
  timeoutMs = Infinity,
): boolean {
  let seen: number;
  let next: number;
  do {
    seen = Atomics.load(words, index);
    next = (seen & WAITING_MASK) + 1 >= parties ? ((seen >> ROUND_SHIFT) + 1) << ROUND_SHIFT : seen + 1;
  } while (Atomics.compareExchange(words, index, seen, next) !== seen);
  const round = seen >> ROUND_SHIFT;
  if (next >> ROUND_SHIFT !== round) Atomics.notify(words, index);

  const deadline = now() + timeoutMs;
  for (;;) {
    seen = Atomics.load(words, index);
    if (seen >> ROUND_SHIFT !== round) return true;
    const left = deadline - now();
    if (left > 0) sleep(words, index, seen, Math.min(left, SLICE_MS));
    else if (Atomics.compareExchange(words, index, seen, seen - 1) === seen) return false;
  }
}
