import type { Received, SendOutcome, WaitOptions } from '../api.js';
import { HANDLE } from '../handles/handle.js';
import { blockingTimeout } from '../operations/wait-options.js';
import { ownerFor, Synchroniser } from './base.js';

export class Channel extends Synchroniser {
  readonly #channel = this[HANDLE];

  get size(): number {
    return this.#channel.owner.elements.length(this.#channel);
  }

  get capacity(): number {
    return this.#channel.owner.channels.capacityOf(this.#channel);
  }

  get closed(): boolean {
    return this.#channel.owner.channels.isClosed(this.#channel);
  }

  send(value: unknown, timeoutMs?: number): SendOutcome {
    return ownerFor(this.#channel, 'send').channels.send(
      this.#channel,
      value,
      blockingTimeout('send', timeoutMs),
    );
  }

  sendAsync(value: unknown, options?: number | WaitOptions): Promise<SendOutcome> {
    return ownerFor(this.#channel, 'sendAsync').channels.sendAsync(this.#channel, value, options);
  }

  receive(timeoutMs?: number): Received<unknown> {
    return ownerFor(this.#channel, 'receive').channels.receive(
      this.#channel,
      blockingTimeout('receive', timeoutMs),
    );
  }

  receiveAsync(options?: number | WaitOptions): Promise<Received<unknown>> {
    return ownerFor(this.#channel, 'receiveAsync').channels.receiveAsync(this.#channel, options);
  }

  close(): void {
    ownerFor(this.#channel, 'close').channels.close(this.#channel);
  }

  *[Symbol.iterator](): Generator<unknown> {
    for (let next = this.receive(); next.status === 'received'; next = this.receive()) yield next.value;
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<unknown> {
    return new Receiver(this);
  }
}

/** A generator would not do: its `return` waits for the pending `next`, which takes a value that nobody wants. */
class Receiver implements AsyncIterableIterator<unknown> {
  readonly #channel: Channel;
  readonly #ending = new AbortController();
  readonly #options = { signal: this.#ending.signal };

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  async next(): Promise<IteratorResult<unknown>> {
    const { signal } = this.#ending;
    try {
      const { status, value } = await this.#channel.receiveAsync(this.#options);
      if (status === 'received') return { value, done: false };
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) throw error;
    }
    return { value: undefined, done: true };
  }

  async return(value?: unknown): Promise<IteratorResult<unknown>> {
    this.#ending.abort(null);
    return { value: await value, done: true };
  }

  async throw(error: unknown): Promise<never> {
    this.#ending.abort(null);
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

// It has whatever the language gives every asynchronous iterator, such as `Symbol.asyncDispose`.
Object.setPrototypeOf(
  Receiver.prototype,
  Object.getPrototypeOf(Object.getPrototypeOf(async function* (): AsyncGenerator {}.prototype)),
);
