/** A bounded queue. It is a list under its own lock, with a word that counts its changes for those who wait. */
import { signal } from '@slideheap/heap';
import type { Received, SendOutcome } from '../api.js';
import { draft, draftForLater } from '../draft.js';
import { changeList, lengthOf, takeEnd } from '../elements.js';
import { HANDLE, type Handle } from '../handle.js';
import { CAPACITY, EVENTS, IS_CLOSED } from '../stored/types.js';
import { awaitFor, blockFor, deadlineIn, sleepUntil, type Wait } from '../waiting.js';
import { Synchroniser } from './base.js';

function wordOf(handle: Handle, offset: number): number {
  return Atomics.load(handle.realm.m.words, handle.use() + offset);
}

/** Repeats `attempt` at each change of the channel, until it gives something or the time has run out. */
function* persist<Outcome>(
  handle: Handle,
  deadline: number,
  attempt: () => Outcome | undefined,
): Wait<Outcome | undefined> {
  const { realm } = handle;
  for (;;) {
    const seen = wordOf(handle, EVENTS);
    const outcome = attempt();
    if (outcome !== undefined) {
      signal(realm.m.words, handle.object + EVENTS);
      return outcome;
    }
    if (!(yield* sleepUntil(realm, deadline, handle.object + EVENTS, seen))) return undefined;
  }
}

function* send(
  handle: Handle,
  value: unknown,
  timeoutMs: number | undefined,
  read: typeof draftForLater,
): Wait<SendOutcome> {
  const { realm } = handle;
  const deadline = deadlineIn(timeoutMs);
  const drafted = read(realm, value);
  const isFull = (length: number): boolean => length >= wordOf(handle, CAPACITY);
  const enqueue = (): SendOutcome | undefined => {
    const slot = realm.importer.build(drafted);
    return changeList(handle, (length) => {
      if (wordOf(handle, IS_CLOSED)) return 'closed';
      if (isFull(length)) return undefined;
      realm.lists.append(handle.object, 1, () => slot);
      return 'sent';
    });
  };
  // The first look saves copying the value in at every wake-up.
  const attempt = (): SendOutcome | undefined => {
    if (wordOf(handle, IS_CLOSED)) return 'closed';
    return isFull(lengthOf(handle)) ? undefined : realm.run(enqueue);
  };
  return (yield* persist(handle, deadline, attempt)) ?? 'timed-out';
}

function* receive(handle: Handle, timeoutMs: number | undefined): Wait<Received<unknown>> {
  const dequeue = (length: number): Received<unknown> | undefined => {
    if (length > 0) return { status: 'received', value: takeEnd(handle, length, true) };
    return wordOf(handle, IS_CLOSED) ? { status: 'closed' } : undefined;
  };
  const attempt = (): Received<unknown> | undefined => handle.realm.run(() => changeList(handle, dequeue));
  return (yield* persist(handle, deadlineIn(timeoutMs), attempt)) ?? { status: 'timed-out' };
}

export class Channel extends Synchroniser {
  get size(): number {
    return lengthOf(this[HANDLE]);
  }

  get capacity(): number {
    return wordOf(this[HANDLE], CAPACITY);
  }

  get closed(): boolean {
    return wordOf(this[HANDLE], IS_CLOSED) !== 0;
  }

  send(value: unknown, timeoutMs?: number): SendOutcome {
    return blockFor(this[HANDLE].realm, send(this[HANDLE], value, timeoutMs, draft), 'send', timeoutMs);
  }

  sendAsync(value: unknown, timeoutMs?: number): Promise<SendOutcome> {
    return awaitFor(this[HANDLE].realm, send(this[HANDLE], value, timeoutMs, draftForLater));
  }

  receive(timeoutMs?: number): Received<unknown> {
    return blockFor(this[HANDLE].realm, receive(this[HANDLE], timeoutMs), 'receive', timeoutMs);
  }

  receiveAsync(timeoutMs?: number): Promise<Received<unknown>> {
    return awaitFor(this[HANDLE].realm, receive(this[HANDLE], timeoutMs));
  }

  close(): void {
    const handle = this[HANDLE];
    const { words } = handle.realm.m;
    const channel = handle.use();
    handle.realm.run(() => changeList(handle, () => Atomics.store(words, channel + IS_CLOSED, 1)));
    signal(words, channel + EVENTS);
  }

  *[Symbol.iterator](): Generator<unknown> {
    for (let next = this.receive(); next.status === 'received'; next = this.receive()) yield next.value;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    for (let next = await this.receiveAsync(); next.status === 'received'; next = await this.receiveAsync())
      yield next.value;
  }
}
