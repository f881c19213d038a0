/**
 * A loan carries an object through a message for less than a ticket, because it allocates nothing and takes no lock. The
 * lender anchors the object until it ends the loan, and the borrower reads that anchor as it would read a slot.
 */
import { ANCHOR_CHUNK_SHIFT, CHUNK_ANCHORS, HeapError } from '@slideheap/heap';
import type { Anchors, RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Loan } from '../api.js';
import type { Handle } from '../handles/handle.js';
import type { StoredValue } from '../stored/values.js';
import type { Runner } from './runner.js';

export function createLoans({ heap, attachment }: RawMutator, anchors: Anchors, { run, forUser }: Runner) {
  const chunks: number[] = [];
  let vacant: number[] = [];

  function openChunk(first: number): void {
    for (let at = first; at < first + CHUNK_ANCHORS; at++) vacant.push(at);
    chunks.push(first);
  }

  function lendInside(handle: Handle): Loan {
    const reference = handle.reference();
    if (vacant.length === 0) openChunk(anchors.takeChunk());
    const at = vacant.pop() as number;
    anchors.hold(at, reference);
    return [at, reference, attachment.id];
  }

  function borrowInside(loan: Loan): unknown {
    const [at, reference, lender] = loan;
    // The thread is inside the heap, so an object that is anchored now is there until its next safepoint.
    const isLent =
      Atomics.load(heap.anchors, at) === reference &&
      Atomics.load(heap.anchorOwners, at >> ANCHOR_CHUNK_SHIFT) === lender;
    step('loan: read');
    if (isLent) return forUser(reference as StoredValue);
    throw new HeapError(
      'ERR_BAD_TICKET',
      'The thread that sent this shared object has taken it back, or has closed the heap.',
    );
  }

  function end([at]: Loan): void {
    anchors.release(at);
    vacant.push(at);
    if (chunks.length === 1 || vacant.length < chunks.length * CHUNK_ANCHORS) return;
    vacant = [];
    for (const first of chunks.splice(0)) anchors.freeChunk(first);
  }

  return {
    lend: (handle: Handle): Loan => run(lendInside, handle),
    borrow: (loan: Loan): unknown => run(borrowInside, loan),
    end,
  };
}
