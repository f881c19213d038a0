/** Tickets carry an object through a message. A shared table holds the object until one thread takes it out. */
import { describe, HeapError } from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { ABSENT, TICKETS_OBJECT } from '../stored/values.js';
import type { Runner } from './runner.js';

export function createTickets(
  threadId: number,
  { locked, keys, tables }: Pick<Stored, 'locked' | 'keys' | 'tables'>,
  { run, write, forUser }: Runner,
) {
  let issued = 0;

  function issue(handle: Handle): string {
    handle.use();
    // The seed tells heaps apart, and a thread's id is never given out again.
    const ticket = `slideheap-ticket:${keys.seed >>> 0}:${threadId}:${++issued}`;
    const hash = keys.hashOf(ticket);
    write(() =>
      locked(TICKETS_OBJECT, () => tables.insert(TICKETS_OBJECT, ticket, hash, handle.reference(), 0)),
    );
    return ticket;
  }

  function redeem(ticket: unknown): unknown {
    const refusal = (why: string): HeapError =>
      new HeapError('ERR_BAD_TICKET', `${describe(ticket)} ${why}.`);
    if (typeof ticket !== 'string') throw refusal('is not a ticket. Pass the result of heap.ticket');
    const hash = keys.hashOf(ticket);
    return run(() =>
      locked(TICKETS_OBJECT, () => {
        const stored = tables.get(TICKETS_OBJECT, ticket, hash);
        if (stored === ABSENT)
          throw refusal(
            'has been redeemed already, or is not from this heap. Issue one ticket for each receiver',
          );
        const value = forUser(stored);
        step('ticket: taken');
        tables.remove(TICKETS_OBJECT, ticket, hash);
        return value;
      }),
    );
  }

  return { issue, redeem };
}
