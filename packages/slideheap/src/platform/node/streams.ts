/**
 * Node's streams take whatever is `instanceof Buffer` for a real one, and hand it to native code that aborts the process
 * if it is not. A shared Buffer is a proxy. So once a thread has one, `write` and `end` give such a chunk on as a copy.
 */
import { Duplex, Writable } from 'node:stream';

/** Marks the prototypes that have been prepared, by any copy of the library. */
const PREPARED = Symbol.for('slideheap.streams');

function nativeCopyOf(shared: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(shared.length);
  shared.copy(copy);
  return copy;
}

export function prepareStreams(): void {
  if (PREPARED in Writable.prototype) return;
  Object.defineProperty(Writable.prototype, PREPARED, {});
  for (const prototype of [Writable.prototype, Duplex.prototype])
    for (const name of ['write', 'end']) {
      const method = Reflect.get(prototype, name);
      Reflect.set(prototype, name, function (this: Writable, ...args: unknown[]): unknown {
        const [chunk] = args;
        if (chunk instanceof Buffer && !ArrayBuffer.isView(chunk) && !this.writableObjectMode)
          args[0] = nativeCopyOf(chunk);
        return Reflect.apply(method, this, args);
      });
    }
}
