/**
 * Fairness between threads. Whoever finds a mutex free may take it, which is fast, but could pass a waiter by for ever. So a
 * waiter that has waited long stakes a claim, and later arrivals leave the mutex, or one value or place of a channel, to it.
 *
 *     [ SINCE ]   when the waiter arrived. An earlier arrival may replace the claim.
 *     [ UNTIL ]   0, or [ when the claim lapses ][ firm ]
 *
 * Any thread writes both words, and a lost write only delays a waiter until its next try. The waiter renews its claim at
 * each try, so that of a thread that has died or is blocked lapses by itself. Times are the heap's milliseconds, and wrap.
 */
import type { RawMutator } from '@slideheap/mutator';
import { now, SLICE_MS, step } from '@slideheap/sync';

const SINCE = 0;
const UNTIL = 1;
/** A call that will not wait ends a claim and goes first. The claim that is staked again after that holds against such calls too. */
const FIRM = 1;

const PATIENCE_MS = 2;
const LEAST_LEASE_MS = 2.5 * SLICE_MS;
const MOST_LEASE_MS = 5000;

export interface Claimant {
  readonly since: number;
  hasClaimed: boolean;
}

/** Each `at` is the index of a claim's first word, in an object that the caller holds. */
export function createClaims({ words, attachment }: RawMutator) {
  const time = (): number => (now() + attachment.clockOffset) | 0;
  const isStaked = (at: number): boolean => Atomics.load(words, at + UNTIL) !== 0;

  /** The `UNTIL` of a claim that stands and is earlier than `since`, or 0. */
  function earlierClaim(at: number, since: number): number {
    const until = Atomics.load(words, at + UNTIL);
    if (until === 0) return 0;
    const left = (until - time()) | 0;
    if (left > 0 && left <= 2 * MOST_LEASE_MS)
      return ((since - Atomics.load(words, at + SINCE)) | 0) > 0 ? until : 0;
    Atomics.compareExchange(words, at + UNTIL, until, 0);
    return 0;
  }

  function mustYield(at: number, { since }: Claimant, isLastTry: boolean): boolean {
    const until = earlierClaim(at, since);
    if (until === 0 || !isLastTry || until & FIRM) return until !== 0;
    Atomics.compareExchange(words, at + UNTIL, until, 0);
    return false;
  }

  /** `lateMs` is how long the claimant's thread has lately taken to wake. */
  function stake(at: number, claimant: Claimant, lateMs: number): void {
    const { since, hasClaimed } = claimant;
    if (((time() - since) | 0) < PATIENCE_MS || earlierClaim(at, since) !== 0) return;
    const before = Atomics.load(words, at + UNTIL);
    const firm = hasClaimed && (before === 0 || before & FIRM) ? FIRM : 0;
    Atomics.store(words, at + SINCE, since);
    step('claim: half staked');
    const until = time() + Math.min(LEAST_LEASE_MS + 2 * lateMs, MOST_LEASE_MS);
    Atomics.store(words, at + UNTIL, (until & ~FIRM) | firm);
    claimant.hasClaimed = true;
  }

  /** Tells whether the claim was still the claimant's. */
  function withdraw(at: number, { since, hasClaimed }: Claimant): boolean {
    if (!hasClaimed || Atomics.load(words, at + SINCE) !== since) return false;
    Atomics.store(words, at + UNTIL, 0);
    return true;
  }

  return { time, isStaked, mustYield, stake, withdraw };
}
