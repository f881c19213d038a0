/** Tickets carry an object through a message. A shared table holds the object until one thread takes it out. */
import { describe, HeapError } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { ABSENT, type StoredValue, TICKETS_OBJECT } from '../stored/values.js';
import type { Runner } from './runner.js';

/** A ticket is `slideheap-ticket:heap:thread:number`. The thread is the one that answers for it. */
function threadOf(ticket: string): number {
  return Number(ticket.split(':')[2]);
}

export function createTickets(
  m: RawMutator,
  { locked, keys, tables, containers, primitives }: Stored,
  { run, write, remove, forUser }: Runner,
) {
  const { locks } = m;
  let issued = 0;

  /** The seed tells heaps apart, and a thread's id is never given out again. */
  const newTicket = (): string => `slideheap-ticket:${keys.seed >>> 0}:${locks.id}:${++issued}`;
  /** A pool's tickets never leave its heap, and are quicker for being short. */
  const newSeries = (): string => `::${locks.id}:${++issued}.`;

  function issue(handle: Handle, ticket = newTicket()): string {
    handle.use();
    const hash = keys.hashOf(ticket);
    write(() =>
      locked(TICKETS_OBJECT, () => tables.insert(TICKETS_OBJECT, ticket, hash, handle.reference(), 0)),
    );
    return ticket;
  }

  /** Takes a ticket out of the table, and gives what `use` makes of its object, or nothing if there is no such ticket. */
  function take<R>(ticket: string, use: (stored: StoredValue) => R): R | undefined {
    const hash = keys.hashOf(ticket);
    return remove(() =>
      locked(TICKETS_OBJECT, () => {
        const stored = tables.get(TICKETS_OBJECT, ticket, hash);
        if (stored === ABSENT) return undefined;
        const value = use(stored);
        step('ticket: taken');
        tables.remove(TICKETS_OBJECT, ticket, hash);
        return value;
      }),
    );
  }

  function redeem(ticket: unknown): unknown {
    const refusal = (why: string): HeapError =>
      new HeapError('ERR_BAD_TICKET', `${describe(ticket)} ${why}.`);
    if (typeof ticket !== 'string') throw refusal('is not a ticket. Pass the result of heap.ticket');
    const value = take(ticket, forUser);
    if (value !== undefined) return value;
    throw refusal(
      'has been redeemed already or discarded, or is not from this heap. Issue one ticket for each receiver',
    );
  }

  function list(): string[] {
    const tickets: string[] = [];
    const note = (key: unknown): boolean =>
      tickets.push(primitives.readWhole(key as StoredValue) as string) > 0;
    run(() => {
      tickets.length = 0;
      locked(TICKETS_OBJECT, () => containers.forEach(TICKETS_OBJECT, note));
    });
    return tickets;
  }

  const discard = (ticket: string): boolean => take(ticket, () => true) === true;

  function discardOfEnded(): number {
    const others = list().filter((ticket) => threadOf(ticket) !== locks.id);
    const threads = [...new Set(others.map(threadOf))];
    // The program may have heard of a thread's end before the collector has.
    if (threads.some((id) => locks.isAlive(id))) run(() => m.pressure.awaitRollCall());
    const ended = new Set(threads.filter((id) => !locks.isAlive(id)));
    return others.filter((ticket) => ended.has(threadOf(ticket)) && discard(ticket)).length;
  }

  return { newSeries, issue, redeem, list, discard, discardOfEnded };
}
