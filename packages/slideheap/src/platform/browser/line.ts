/**
 * A lifeline in a browser, where no port can be sent to a thread that one only knows by name.
 *
 * Messages go by a `BroadcastChannel` of the line's own. Deaths are told by Web Locks: the browser releases a
 * thread's locks once its JavaScript has stopped for good, and the other end is then granted them.
 *
 *     1. The collector holds the lock of the heap's name, and listens on the channel of that name.
 *     2. A thread takes the lock of a new line's name, and then sends that name to the collector.
 *     3. The collector opens the line's channel, says `CONNECTED`, and asks for the line's lock.
 */

import type { SharedHeap } from '../../messages.js';
import { Events } from '../events.js';
import type { Port, ServedPort } from '../types.js';

export const CONNECTED = 'connected';

/** Locks and channels are shared by all tabs of an origin, so the name has the time of creation too. */
export function heapName({ id, origin }: SharedHeap): string {
  return `slideheap ${id} ${origin}`;
}

/** Resolves once this thread holds the lock. It keeps it until it ends, or `until` is aborted. */
export function holdLock(name: string, until?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const hold = (): Promise<void> | undefined => {
      resolve();
      if (until?.aborted) return undefined;
      return new Promise((release) => until?.addEventListener('abort', () => release()));
    };
    navigator.locks.request(name, hold).catch(reject);
  });
}

/** Either end of a line. */
export class Line extends Events implements Port, ServedPort {
  private readonly channel: BroadcastChannel;
  private readonly closing = new AbortController();
  /** A channel drops what is sent before the other end has opened it. */
  private unsent: unknown[] | undefined = [];

  constructor(readonly name: string) {
    super();
    this.channel = new BroadcastChannel(name);
    this.channel.onmessage = ({ data }: MessageEvent): void =>
      data === CONNECTED ? this.connect() : this.emit('message', data);
  }

  /** The collector's end of a line whose lock a thread already holds. */
  static accept(name: string): Line {
    const line = new Line(name);
    line.connect();
    line.postMessage(CONNECTED);
    line.closeWith(name);
    return line;
  }

  /** Resolves once this thread holds the line's lock, which closing the line releases. */
  hold(): Promise<void> {
    return holdLock(this.name, this.closing.signal);
  }

  /** Closes the line, and says so, when the present holder of the lock is gone. */
  closeWith(lock: string): void {
    const onGranted = (): void => {
      if (this.closing.signal.aborted) return;
      this.close();
      this.emit('close');
    };
    // Only a grant proves a death. A request fails when this end was closed, or its own page is going.
    navigator.locks.request(lock, { mode: 'shared', signal: this.closing.signal }, onGranted).catch(() => {});
  }

  postMessage(message: unknown): void {
    if (this.unsent) this.unsent.push(message);
    else if (!this.closing.signal.aborted) this.channel.postMessage(message);
  }

  close(): void {
    this.closing.abort();
    this.channel.close();
  }

  private connect(): void {
    const unsent = this.unsent ?? [];
    this.unsent = undefined;
    for (const message of unsent) this.postMessage(message);
    this.emit(CONNECTED);
  }
}
