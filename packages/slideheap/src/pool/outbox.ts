/** Lets a worker's messages to `parentPort`, which the pool emits as `message`, carry what a task's result can. */
import { type MessagePort, threadId } from 'node:worker_threads';
import type { Heap } from 'slideheap';
import { transferable } from './moves.js';
import { isPlain, pack } from './parcel.js';
import type { Outbox, Post } from './protocol.js';

export function packMessages(port: MessagePort, heap: Heap): void {
  const send = port.postMessage.bind(port) as (message: unknown, transfers?: unknown) => void;
  let outbox: Outbox | undefined;
  let posted = 0;

  /** The pool's thread gets it while it is empty, so a worker that is stopped at any later point leaves nothing behind. */
  function openOutbox(): Outbox {
    const opened = heap.keep(heap.create<Outbox>(new Map()));
    send({ slideheapWorker: threadId, outbox: heap.ticket(opened) } satisfies Post);
    return opened;
  }

  port.postMessage = (message: unknown, transfers?: unknown): void => {
    const { parcel, shared } = pack(heap, message);
    if (isPlain(parcel)) {
      send(message, transfers);
      return;
    }
    const number = ++posted;
    if (shared.length > 0) {
      outbox ??= openOutbox();
      outbox.set(number, shared);
    }
    try {
      const post: Post = { slideheapWorker: threadId, parcel, number };
      send(post, Array.isArray(transfers) ? transferable(transfers) : transfers);
    } catch (error) {
      outbox?.delete(number);
      throw error;
    }
  };
}
