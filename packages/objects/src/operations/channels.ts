/** A channel is a list under its own lock, with a word that counts its changes for those who wait. */
import { signal } from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Received, SendOutcome, WaitOptions } from '../api.js';
import type { Builder } from '../copy/copy-in.js';
import { decoded } from '../copy/decoding.js';
import { DraftNode } from '../copy/draft.js';
import type { Drafter } from '../copy/drafter.js';
import { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { CAPACITY, EVENTS, IS_CLOSED, RECEIVERS_CLAIM, SENDERS_CLAIM } from '../stored/types.js';
import type { Elements } from './elements.js';
import type { Runner } from './runner.js';
import { limitsOf } from './wait-options.js';
import type { Wait } from './waiters.js';
import type { Waiting } from './waiting.js';

const TIMED_OUT = 'timed-out';

export function createChannels(
  { cells: { words }, listChanges }: Pick<Stored, 'cells' | 'listChanges'>,
  { open, run, write }: Runner,
  draft: Drafter,
  build: Builder,
  elements: Pick<Elements, 'length' | 'takeEnd'>,
  { isClear, block, awaitTurn, wake }: Waiting,
) {
  const capacityOf = (handle: Handle): number => words[open(handle) + CAPACITY];
  const isClosed = (handle: Handle): boolean => Atomics.load(words, open(handle) + IS_CLOSED) !== 0;

  /** A wait that repeats `change` at each change of the channel, until it gives something. `spared` is 1 if it must yield. */
  function waitFor<Outcome>(
    handle: Handle,
    claim: number,
    change: (spared: number) => Outcome | undefined,
  ): Wait<Outcome> {
    function attempt(mustYield: boolean): Outcome | number {
      const seen = Atomics.load(words, open(handle) + EVENTS);
      const outcome = change(mustYield ? 1 : 0);
      if (outcome === undefined) return seen;
      step('channel: changed');
      signal(words, handle.address + EVENTS);
      return outcome;
    }
    return { handle, word: EVENTS, claim, attempt };
  }

  /** `isAsync` says that user code may run before the value is copied in. */
  function sending(handle: Handle, value: unknown, isAsync: boolean): Wait<SendOutcome> {
    const drafted = draft(value, 'value', isAsync);
    const enqueue = (spared: number): SendOutcome | undefined => {
      const channel = handle.use();
      const stored = build(drafted);
      return listChanges.change(channel, (length) => {
        if (isClosed(handle)) return 'closed';
        if (length + spared >= capacityOf(handle)) return undefined;
        listChanges.push(channel, stored);
        return 'sent';
      });
    };
    // The first look saves copying the value in at every wake-up.
    const wait = waitFor(handle, SENDERS_CLAIM, (spared) => {
      if (isClosed(handle)) return 'closed';
      return elements.length(handle) + spared >= capacityOf(handle) ? undefined : write(enqueue, spared);
    });
    wait.otherHandles = () =>
      (drafted instanceof DraftNode ? drafted.parts : [drafted]).filter((part) => part instanceof Handle);
    return wait;
  }

  function receiving(handle: Handle): Wait<Received<unknown>> {
    return waitFor(handle, RECEIVERS_CLAIM, (spared) => {
      const dequeue = (length: number): Received<unknown> | undefined => {
        if (length > (isClosed(handle) ? 0 : spared))
          return { status: 'received', value: elements.takeEnd(handle.address, length, true) };
        return isClosed(handle) ? { status: 'closed' } : undefined;
      };
      return run(() => listChanges.change(handle.use(), dequeue));
    });
  }

  /** The outcome of a wait that need not wait, or else nothing. */
  function atOnce<Outcome>({ handle, claim, attempt }: Wait<Outcome>): Outcome | undefined {
    const outcome = isClear(handle, claim as number) ? attempt(false) : undefined;
    return typeof outcome === 'number' ? undefined : outcome;
  }

  function delivered(outcome: Received<unknown> = { status: TIMED_OUT }): Received<unknown> {
    return typeof outcome.value === 'function'
      ? { status: 'received', value: decoded(outcome.value) }
      : outcome;
  }

  function send(handle: Handle, value: unknown, timeoutMs: number): SendOutcome {
    const wait = sending(handle, value, false);
    return atOnce(wait) ?? block(wait, timeoutMs, true) ?? TIMED_OUT;
  }

  async function sendAsync(
    handle: Handle,
    value: unknown,
    options?: number | WaitOptions,
  ): Promise<SendOutcome> {
    const limits = limitsOf(options);
    const wait = sending(handle, value, true);
    return atOnce(wait) ?? (await awaitTurn(wait, limits)) ?? TIMED_OUT;
  }

  function receive(handle: Handle, timeoutMs: number): Received<unknown> {
    const wait = receiving(handle);
    return delivered(atOnce(wait) ?? block(wait, timeoutMs));
  }

  async function receiveAsync(handle: Handle, options?: number | WaitOptions): Promise<Received<unknown>> {
    const limits = limitsOf(options);
    const wait = receiving(handle);
    return delivered(atOnce(wait) ?? (await awaitTurn(wait, limits)));
  }

  function close(handle: Handle): void {
    run(() => listChanges.change(handle.use(), () => Atomics.store(words, handle.address + IS_CLOSED, 1)));
    signal(words, handle.address + EVENTS);
    // The heap may be closed next, before the event loop turns.
    for (const claim of [SENDERS_CLAIM, RECEIVERS_CLAIM]) wake(handle, claim);
  }

  return { capacityOf, isClosed, send, sendAsync, receive, receiveAsync, close };
}
