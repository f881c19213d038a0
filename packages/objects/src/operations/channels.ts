/** A channel is a list under its own lock, with a word that counts its changes for those who wait. */
import { signal } from '@slideheap/heap';
import type { Received, SendOutcome } from '../api.js';
import type { Builder } from '../copy/copy-in.js';
import { decoded } from '../copy/decoding.js';
import type { Drafter } from '../copy/drafter.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { CAPACITY, EVENTS, IS_CLOSED } from '../stored/types.js';
import type { Elements } from './elements.js';
import type { Runner } from './runner.js';
import { deadlineIn, type Wait, type Waiting } from './waiting.js';

export function createChannels(
  { cells: { words }, listChanges }: Pick<Stored, 'cells' | 'listChanges'>,
  { open, run, write }: Runner,
  draft: Drafter,
  build: Builder,
  elements: Pick<Elements, 'length' | 'takeEnd'>,
  { sleepUntil }: Waiting,
) {
  const capacityOf = (handle: Handle): number => words[open(handle) + CAPACITY];
  const isClosed = (handle: Handle): boolean => Atomics.load(words, open(handle) + IS_CLOSED) !== 0;

  /** Repeats `attempt` at each change of the channel, until it gives something or the time has run out. */
  function* persist<Outcome>(
    handle: Handle,
    deadline: number,
    attempt: () => Outcome | undefined,
  ): Wait<Outcome | undefined> {
    for (;;) {
      const seen = Atomics.load(words, open(handle) + EVENTS);
      const outcome = attempt();
      if (outcome !== undefined) {
        signal(words, handle.address + EVENTS);
        return outcome;
      }
      if (!(yield* sleepUntil(deadline, handle.address + EVENTS, seen))) return undefined;
    }
  }

  /** `isAsync` says that user code may run before the value is copied in. */
  function* send(
    handle: Handle,
    value: unknown,
    timeoutMs: number | undefined,
    isAsync: boolean,
  ): Wait<SendOutcome> {
    const deadline = deadlineIn(timeoutMs);
    const drafted = draft(value, 'value', isAsync);
    const enqueue = (): SendOutcome | undefined => {
      const channel = handle.use();
      const stored = build(drafted);
      return listChanges.change(channel, (length) => {
        if (isClosed(handle)) return 'closed';
        if (length >= capacityOf(handle)) return undefined;
        listChanges.push(channel, stored);
        return 'sent';
      });
    };
    // The first look saves copying the value in at every wake-up.
    const attempt = (): SendOutcome | undefined => {
      if (isClosed(handle)) return 'closed';
      return elements.length(handle) >= capacityOf(handle) ? undefined : write(enqueue);
    };
    return (yield* persist(handle, deadline, attempt)) ?? 'timed-out';
  }

  function* receive(handle: Handle, timeoutMs: number | undefined): Wait<Received<unknown>> {
    const dequeue = (length: number): Received<unknown> | undefined => {
      if (length > 0) return { status: 'received', value: elements.takeEnd(handle.address, length, true) };
      return isClosed(handle) ? { status: 'closed' } : undefined;
    };
    const attempt = (): Received<unknown> | undefined => run(() => listChanges.change(handle.use(), dequeue));
    const outcome = (yield* persist(handle, deadlineIn(timeoutMs), attempt)) ?? { status: 'timed-out' };
    return typeof outcome.value === 'function'
      ? { status: 'received', value: decoded(outcome.value) }
      : outcome;
  }

  function close(handle: Handle): void {
    run(() => listChanges.change(handle.use(), () => Atomics.store(words, handle.address + IS_CLOSED, 1)));
    signal(words, handle.address + EVENTS);
  }

  return { capacityOf, isClosed, send, receive, close };
}
