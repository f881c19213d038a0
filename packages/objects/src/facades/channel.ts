import type { Received, SendOutcome } from '../api.js';
import { HANDLE } from '../handles/handle.js';
import { Synchroniser } from './base.js';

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
    const { channels, waiting } = this.#channel.owner;
    return waiting.blockFor(channels.send(this.#channel, value, timeoutMs, false), 'send', timeoutMs);
  }

  sendAsync(value: unknown, timeoutMs?: number): Promise<SendOutcome> {
    const { channels, waiting } = this.#channel.owner;
    return waiting.awaitFor(channels.send(this.#channel, value, timeoutMs, true));
  }

  receive(timeoutMs?: number): Received<unknown> {
    const { channels, waiting } = this.#channel.owner;
    return waiting.blockFor(channels.receive(this.#channel, timeoutMs), 'receive', timeoutMs);
  }

  receiveAsync(timeoutMs?: number): Promise<Received<unknown>> {
    const { channels, waiting } = this.#channel.owner;
    return waiting.awaitFor(channels.receive(this.#channel, timeoutMs));
  }

  close(): void {
    this.#channel.owner.channels.close(this.#channel);
  }

  *[Symbol.iterator](): Generator<unknown> {
    for (let next = this.receive(); next.status === 'received'; next = this.receive()) yield next.value;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    for (let next = await this.receiveAsync(); next.status === 'received'; next = await this.receiveAsync())
      yield next.value;
  }
}
