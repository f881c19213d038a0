/**
 * The gate lets one transaction run at a time, or else any number of threads that need all transactions to stand still.
 *
 * Its word is a lock. A transaction holds it throughout. A thread that shares the gate holds it only while it sets its own
 * `IS_SHARING`, which the collector clears after a death. Whoever takes the lock first ends a transaction that was left open.
 * Waiters queue and stake claims as they do for a mutex, so none starves.
 */
import {
  DISTURBANCES,
  GATE,
  GATE_CLAIM,
  GATE_EVENTS,
  GATE_HAS_SLEEPERS,
  GATE_MAY_BE_SHARED,
  IS_SHARING,
  ORPHANED,
  recordOf,
  signal,
  slotsInUse,
  TRANSACTIONS,
} from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { lockOwner, OWNER_SHIFT, step, tryLock } from '@slideheap/sync';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { ROOT_OBJECT } from '../stored/values.js';
import type { Limits } from './wait-options.js';
import type { Wait } from './waiters.js';
import type { Waiting } from './waiting.js';

/** A short transaction ends sooner than a thread can fall asleep. */
const SPINS = 100;
/** A wait names its words from a handle's object, and `heap.root` is always there. */
const WORD = GATE_EVENTS - ROOT_OBJECT;
const CLAIM = GATE_CLAIM - ROOT_OBJECT;

export function createGate(
  m: RawMutator,
  { cells: { load }, undo }: Pick<Stored, 'cells' | 'undo'>,
  waiting: Waiting,
  root: () => Handle,
) {
  const { words, heap, record, locks: party } = m;
  /** An asynchronous wait has got the gate, and its transaction is to run in a microtask. Others of this thread borrow it meanwhile. */
  let isReserved = false;

  function isShared(): boolean {
    return (
      load(GATE_MAY_BE_SHARED) !== 0 &&
      slotsInUse(heap).some((slot) => Atomics.load(words, recordOf(heap, slot) + IS_SHARING) !== 0)
    );
  }

  function wakeSleepers(): void {
    if (load(GATE_HAS_SLEEPERS) === 0) return;
    Atomics.store(words, GATE_HAS_SLEEPERS, 0);
    signal(words, GATE_EVENTS);
  }

  function leave(): void {
    Atomics.store(words, GATE, 0);
    wakeSleepers();
  }

  /** Takes the lock if its word is still `seen`. A transaction, which must be alone, leaves it again if it finds the gate shared. */
  function tryEnter(isAlone: boolean, seen = 0): boolean {
    if (isAlone && isShared()) return false;
    step('gate: free');
    if (!tryLock(words, GATE, party, seen)) return false;
    step('gate: locked');
    if (!isAlone || load(GATE_MAY_BE_SHARED) === 0) return true;
    const hasCompany = isShared();
    if (hasCompany) leave();
    else words[GATE_MAY_BE_SHARED] = 0;
    return !hasCompany;
  }

  function entering(isAlone: boolean, onEntry?: () => void): Wait<true> {
    function attempt(mustYield: boolean): true | number {
      const events = Atomics.load(words, GATE_EVENTS);
      Atomics.store(words, GATE_HAS_SLEEPERS, 1);
      const owner = lockOwner(words, GATE);
      step('gate: read');
      if (mustYield || (owner !== 0 && party.isAlive(owner)) || !tryEnter(isAlone, owner << OWNER_SHIFT))
        return events;
      onEntry?.();
      return true;
    }
    return { handle: root(), word: WORD, claim: CLAIM, attempt };
  }

  function enterAtOnce(isAlone: boolean): boolean {
    return waiting.isClear(root(), CLAIM) && tryEnter(isAlone);
  }

  function enter(isAlone: boolean): void {
    if (enterAtOnce(isAlone)) return;
    for (let spins = 0; spins < SPINS && Atomics.load(words, GATE) !== 0; spins++);
    if (!enterAtOnce(isAlone)) waiting.block(entering(isAlone), Infinity);
  }

  /** Runs `body` with the lock, which this thread takes unless it has it. */
  function hold<A, R>(isAlone: boolean, body: (argument: A) => R, argument: A): R {
    try {
      if (words[GATE] >> OWNER_SHIFT !== party.id) enter(isAlone);
      undo.finish(true);
      return body(argument);
    } finally {
      // With only built-in calls before the lock is free: this must work when the stack has overflowed.
      if (words[GATE] >> OWNER_SHIFT === party.id) {
        if (words[TRANSACTIONS] & 1) {
          Atomics.store(words, ORPHANED, 1);
          Atomics.add(words, DISTURBANCES, 1);
        }
        if (!isReserved) Atomics.store(words, GATE, 0);
        try {
          wakeSleepers();
        } catch {
          // They wake by themselves.
        }
      }
    }
  }

  function setSharing(): void {
    words[GATE_MAY_BE_SHARED] = 1;
    Atomics.store(words, record + IS_SHARING, 1);
    step('gate: shared');
  }

  /** Holds all transactions off, until `unshare`. */
  function share(): void {
    hold(false, setSharing, undefined);
  }

  /** The record of a thread that has detached may be another's by now. */
  function unshare(): void {
    if (m.detached || words[record + IS_SHARING] === 0) return;
    Atomics.store(words, record + IS_SHARING, 0);
    wakeSleepers();
  }

  function reserve(): void {
    isReserved = true;
  }

  /** Runs `body` alone, without blocking the event loop. Gives nothing if the time runs out. */
  async function holdAsync<A, R>(
    body: (argument: A) => R,
    argument: A,
    limits: Limits,
  ): Promise<{ readonly result: R } | undefined> {
    for (let isIn = enterAtOnce(true); !isIn; ) {
      if (!(await waiting.awaitTurn(entering(true, reserve), limits))) return undefined;
      isIn = isReserved || tryEnter(true);
      isReserved = false;
    }
    try {
      return { result: hold(true, body, argument) };
    } finally {
      if (!m.isClosed()) waiting.wake(root(), CLAIM);
    }
  }

  /** The thread is about to wait for another, which may be waiting for the gate. */
  function dropReservation(): void {
    if (!isReserved) return;
    isReserved = false;
    leave();
  }

  return { hold, holdAsync, share, unshare, dropReservation };
}

export type Gate = ReturnType<typeof createGate>;
