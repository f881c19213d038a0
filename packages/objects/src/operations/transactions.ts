/** `heap.transaction` and `heap.read`. The writes of a transaction go straight into the heap, and the journal can take them back. */
import { COMMITTED, closedError, describe, HeapError, invalid } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { WaitOptions } from '../api.js';
import { isPromise } from '../handles/promises.js';
import type { Stored } from '../stored/index.js';
import type { Gate } from './gate.js';
import type { Isolation } from './isolation.js';
import { blockingTimeout, limitsOf } from './wait-options.js';

function notSynchronous(call: string): HeapError {
  return invalid(
    `${call} takes a synchronous function, which is no generator. Await what it needs first, and then call it.`,
  );
}

export function createTransactions(
  m: RawMutator,
  { journal, undo }: Pick<Stored, 'journal' | 'undo'>,
  gate: Gate,
  isolation: Isolation,
) {
  function check(call: string, body: unknown): void {
    if (typeof body !== 'function') throw invalid(`${call} takes a function, not ${describe(body)}.`);
    // Only an async function and a generator have a tag.
    if (Symbol.toStringTag in body) throw notSynchronous(call);
    if (m.inside)
      throw new HeapError(
        'ERR_INVALID_STATE',
        `${call} does not cover the raw level, so it cannot be called inside heap.mutate. Call it before or after.`,
      );
  }

  /** Runs a transaction, or a nested one, and undoes it if it throws. */
  function runPart<R>(body: () => R): R {
    const mark = journal.last();
    const { length } = journal.onUndo;
    try {
      const result = body();
      if (isPromise(result)) throw notSynchronous('A transaction');
      if (m.detached) throw closedError();
      if (!isolation.isTorn) return result;
      throw new HeapError(
        'ERR_INVALID_STATE',
        'The stack overflowed while a part of this transaction was being undone, so none of it takes effect. Recurse less deeply.',
      );
    } catch (error) {
      for (const takeBack of journal.onUndo.splice(length).reverse()) takeBack();
      if (!m.isClosed()) isolation.undoPart(mark);
      throw error;
    }
  }

  /** The thread holds the gate. */
  function runWhole<R>(body: () => R): R {
    try {
      journal.isOpen = true;
      isolation.isPlain = false;
      const result = runPart(body);
      step('transaction: ran');
      if (journal.last() !== 0) journal.publish(COMMITTED, 1);
      step('transaction: committed');
      return result;
    } finally {
      journal.isOpen = false;
      isolation.isPlain = true;
      isolation.isTorn = false;
      try {
        if (journal.onUndo.length > 0) journal.onUndo = [];
        undo.finish(false);
      } catch {
        // The stack has overflowed, or the heap is closed. The outcome stands, and the gate leaves the rest to the next comer.
      }
    }
  }

  function run<R>(body: () => R): R {
    check('transaction', body);
    if (isolation.isReadOnly) isolation.refuseWrite();
    if (journal.isOpen) return runPart(body);
    blockingTimeout('transaction', Infinity);
    return gate.hold(true, runWhole, body);
  }

  async function awaitAndRun<R>(body: () => R, options: number | WaitOptions | undefined): Promise<R> {
    check('transactionAsync', body);
    const limits = limitsOf(options);
    const outcome = await gate.holdAsync(runWhole<R>, body, limits);
    if (outcome !== undefined) return outcome.result;
    throw new HeapError(
      'ERR_LOCK_TIMEOUT',
      `The transaction did not get its turn within ${limits.timeoutMs} ms, and has not run. Try again, or allow more time.`,
    );
  }

  function runAsync<R>(body: () => R, options: number | WaitOptions | undefined): Promise<R> {
    if (!isolation.isPlain) isolation.requirePlain('transactionAsync');
    return awaitAndRun(body, options);
  }

  function read<R>(body: () => R): R {
    check('read', body);
    const result = isolation.read(body);
    if (isPromise(result)) throw notSynchronous('read');
    return result;
  }

  return { run, runAsync, read };
}
