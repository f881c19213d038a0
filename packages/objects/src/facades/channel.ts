import type { Received, SendOutcome } from '../api.js';
import { HANDLE } from '../handles/handle.js';
import { Synchroniser } from './base.js';

export class Channel extends Synchroniser {
  get size(): number {
    return this[HANDLE].owner.elements.length(this[HANDLE]);
  }

  get capacity(): number {
    return this[HANDLE].owner.channels.capacityOf(this[HANDLE]);
  }

  get closed(): boolean {
    return this[HANDLE].owner.channels.isClosed(this[HANDLE]);
  }

  send(value: unknown, timeoutMs?: number): SendOutcome {
    const { channels, waiting } = this[HANDLE].owner;
    return waiting.blockFor(channels.send(this[HANDLE], value, timeoutMs, false), 'send', timeoutMs);
  }

  sendAsync(value: unknown, timeoutMs?: number): Promise<SendOutcome> {
    const { channels, waiting } = this[HANDLE].owner;
    return waiting.awaitFor(channels.send(this[HANDLE], value, timeoutMs, true));
  }

  receive(timeoutMs?: number): Received<unknown> {
    const { channels, waiting } = this[HANDLE].owner;
    return waiting.blockFor(channels.receive(this[HANDLE], timeoutMs), 'receive', timeoutMs);
  }

  receiveAsync(timeoutMs?: number): Promise<Received<unknown>> {
    const { channels, waiting } = this[HANDLE].owner;
    return waiting.awaitFor(channels.receive(this[HANDLE], timeoutMs));
  }

  close(): void {
    this[HANDLE].owner.channels.close(this[HANDLE]);
  }

  *[Symbol.iterator](): Generator<unknown> {
    for (let next = this.receive(); next.status === 'received'; next = this.receive()) yield next.value;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    for (let next = await this.receiveAsync(); next.status === 'received'; next = await this.receiveAsync())
      yield next.value;
  }
}
