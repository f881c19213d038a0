/** Tickets carry an object through a message. A shared table holds the object until one thread takes it out. */
import { describe, HeapError } from '@slideheap/heap';
import type { Handle } from './handle.js';
import type { Realm } from './realm.js';
import { NOT_FOUND } from './stored/tables.js';
import { HASH_SEED, TICKETS_OBJECT } from './stored/types.js';

export class Tickets {
  private issued = 0;

  constructor(private readonly realm: Realm) {}

  issue(handle: Handle): string {
    const { access, tables, primitives, m } = this.realm;
    const slot = handle.slot();
    // The seed tells heaps apart, and a thread's id is never given out again.
    const ticket = `slideheap-ticket:${access.words[HASH_SEED] >>> 0}:${m.attachment.id}:${++this.issued}`;
    const hash = primitives.hash(ticket);
    this.realm.run(() =>
      access.locked(TICKETS_OBJECT, () => tables.insert(TICKETS_OBJECT, ticket, hash, slot, 0)),
    );
    return ticket;
  }

  redeem(ticket: unknown): unknown {
    const { realm } = this;
    const { access, tables } = realm;
    const refusal = (why: string): HeapError =>
      new HeapError('ERR_BAD_TICKET', `${describe(ticket)} ${why}.`);
    if (typeof ticket !== 'string') throw refusal('is not a ticket. Pass the result of heap.ticket');
    const hash = realm.primitives.hash(ticket);
    return realm.run(() =>
      access.locked(TICKETS_OBJECT, () => {
        const at = tables.find(access.storeOf(TICKETS_OBJECT), ticket, hash);
        if (at === NOT_FOUND)
          throw refusal(
            'has been redeemed already, or is not from this heap. Issue one ticket for each receiver',
          );
        const value = realm.decode(access.load(at));
        tables.remove(TICKETS_OBJECT, ticket, hash);
        return value;
      }),
    );
  }
}
