/**
 * The event loop of an application's thread, without its timers, which a test may have faked, and outside the
 * asynchronous context of whichever request first uses a heap.
 */
import { AsyncResource } from 'node:async_hooks';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { after, now } from '@slideheap/sync';

const CLOSE_MS = 3;

const context = new AsyncResource('slideheap');
const made: { word?: Int32Array; port?: MessagePort } = {};
const loop = { holders: 0, lastTurn: 0 };

export function detach<R>(body: () => R): R {
  return context.runInAsyncScope(body);
}

export function defer(task: () => void): void {
  made.word ??= new Int32Array(new SharedArrayBuffer(4));
  void (Atomics.waitAsync(made.word, 0, 0).value as Promise<unknown>).then(() => detach(task));
  Atomics.notify(made.word, 0);
}

/** `defer` costs two system calls, so turns that follow each other closely share one call, a millisecond later. */
export function afterTurn(task: () => void): void {
  const time = now();
  if (time - loop.lastTurn > CLOSE_MS) defer(task);
  else after(1, () => detach(task));
  loop.lastTurn = time;
}

export function keepAlive(): () => void {
  made.port ??= detach(() => new MessageChannel().port1);
  const { port } = made;
  if (loop.holders++ === 0) port.ref();
  return (): void => {
    if (--loop.holders === 0) port.unref();
  };
}
