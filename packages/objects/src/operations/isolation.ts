/**
 * How this thread's operations stand to transactions.
 *
 * Every read ends with a look at one shared word. Plain reads watch `DISTURBANCES`, and are repeated if an undo has come
 * between. The first tries of `heap.read` watch `TRANSACTIONS`, as in Dalessandro and others, _Transactional Mutex Locks_,
 * and are given up as soon as any transaction writes. Its last try shares the gate.
 */
import { closedError, DISTURBANCES, HeapError, ORPHANED, TRANSACTIONS } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Stored } from '../stored/index.js';
import { BLOCKED } from '../stored/locks.js';
import type { Gate } from './gate.js';

const TRIES_WITHOUT_THE_GATE = 2;
/** So many looks give a short transaction time to end. */
const SPINS = 100;

export function createIsolation(
  m: RawMutator,
  { cells: { load }, journal, undo }: Pick<Stored, 'cells' | 'journal' | 'undo'>,
  gate: Gate,
) {
  const { words } = m;
  let conflictError: HeapError | undefined;
  let hasConflict = false;

  /** The error that ends a try of `heap.read`. The try does not count, even if its function catches this. */
  function conflict(): HeapError {
    hasConflict = true;
    conflictError ??= new HeapError(
      'ERR_INVALID_STATE',
      'A transaction has come between the reads of heap.read, which will run its function again. Let this error pass.',
    );
    return conflictError;
  }

  /** Readies a thread that was disturbed for its next read, or throws. */
  function catchUp(): void {
    const disturbances = Atomics.load(words, DISTURBANCES);
    if (m.isClosed()) throw closedError();
    if (isolation.isOptimistic) throw conflict();
    if (Atomics.load(words, ORPHANED) !== 0) throw BLOCKED;
    m.watch(DISTURBANCES, disturbances);
  }

  /** Runs `body` while no transaction runs. */
  function between<R>(body: () => R): R {
    if (isolation.isOptimistic) throw conflict();
    try {
      gate.share();
      return body();
    } finally {
      gate.unshare();
    }
  }

  /** For a read that cannot be checked afterwards: a try of `heap.read` holds transactions off from here on. */
  function holdOffTransactions(): void {
    if (!isolation.isOptimistic) return;
    gate.share();
    if (!m.isUndisturbed()) throw conflict();
    isolation.isOptimistic = false;
    m.watch(DISTURBANCES, Atomics.load(words, DISTURBANCES));
  }

  function readOnly<R>(body: () => R): R {
    const { isPlain, isReadOnly } = isolation;
    isolation.isPlain = false;
    isolation.isReadOnly = true;
    try {
      return body();
    } finally {
      isolation.isPlain = isPlain;
      isolation.isReadOnly = isReadOnly;
    }
  }

  function read<R>(body: () => R): R {
    if (!isolation.isPlain) return readOnly(body);
    for (let tries = 0; tries < TRIES_WITHOUT_THE_GATE; tries++) {
      let count: number = load(TRANSACTIONS);
      for (let spins = 0; count & 1 && spins < SPINS; spins++) count = Atomics.load(words, TRANSACTIONS);
      if (count & 1) break;
      step('read: begun');
      const { seen } = m;
      try {
        hasConflict = false;
        isolation.isOptimistic = true;
        m.watch(TRANSACTIONS, count);
        const result = readOnly(body);
        if (!hasConflict) return result;
      } catch (error) {
        if (!hasConflict) throw error;
      } finally {
        isolation.isOptimistic = false;
        m.watch(DISTURBANCES, seen);
        gate.unshare();
      }
    }
    return between(() => readOnly(body));
  }

  /** Undoes a part of the open transaction. If the stack overflows meanwhile, the whole of it is lost. */
  function undoPart(mark: number): void {
    const { isTorn } = isolation;
    isolation.isTorn = true;
    undo.undoTo(mark);
    isolation.isTorn = isTorn;
  }

  /** `m.perform` inside a transaction, where an operation that fails is undone, or inside `heap.read`. */
  function perform<A, B, C, R>(operation: (a: A, b: B, c: C) => R, a: A, b: B, c: C): R {
    const mark = journal.last();
    try {
      const result = m.perform(operation, a, b, c);
      if (!isSpoilt()) return result;
    } catch (error) {
      if (journal.isOpen) undoPart(mark);
      if (!isSpoilt()) throw error;
    }
    throw conflict();
  }

  function isSpoilt(): boolean {
    return isolation.isOptimistic && !m.isUndisturbed();
  }

  function refuseWrite(): never {
    throw new HeapError(
      'ERR_INVALID_STATE',
      'A shared value cannot be changed inside heap.read, whose function may run again. Use heap.transaction.',
    );
  }

  /** Call it before anything that may wait for another thread, or that no undo could take back. */
  function requirePlain(call: string): void {
    if (!isolation.isPlain)
      throw new HeapError(
        'ERR_INVALID_STATE',
        `${call} cannot be called inside ${isolation.isReadOnly ? 'heap.read, whose function may run again' : 'a transaction, which could not undo it'}. Call it before or after.`,
      );
    gate.dropReservation();
  }

  const isolation = {
    /** The thread is neither in a transaction nor in `heap.read`. */
    isPlain: true,
    isReadOnly: false,
    /** It is in a try of `heap.read` that holds no transaction off. */
    isOptimistic: false,
    /** A part of its transaction could not be undone. */
    isTorn: false,
    catchUp,
    between,
    holdOffTransactions,
    read,
    undoPart,
    perform,
    refuseWrite,
    requirePlain,
  };
  return isolation;
}

export type Isolation = ReturnType<typeof createIsolation>;
