/** What passes between a thread and the collector's worker by message. All else goes through the heap. */
import type { Verdict } from '@slideheap/collector';
import {
  describe,
  type ErrorCode,
  HeapError,
  messageOf,
  type NumberedImage,
  type ThreadSlot,
} from '@slideheap/heap';
import type { CollectionReport } from './api.js';

/** After this many collectors in a row have died without getting their work done, no other is started. */
export const MOST_DEATHS = 8;

/** A structured clone cuts the length of a large typed array short, so only the buffer travels. */
export interface SharedHeap {
  readonly buffer: SharedArrayBuffer;
  /** The platform's common clock when the heap was created. */
  readonly origin: bigint;
  /** A random number. With the origin, it tells this heap from all others. */
  readonly id: number;
}

export interface Calls {
  attach(name: string): { readonly slot: ThreadSlot; readonly id: number };
  collect(): void;
  verify(): Verdict;
  image(idTable?: SharedArrayBuffer): NumberedImage;
  /** Gives a port on which the `HeapCopy` waits. A caller that took it out would have V8 collect its own heap, for so much new memory. */
  copy(binary: SharedArrayBuffer): object;
  detach(): void;
  /** Waits until the collector of a closed heap has finished its trace. */
  finish(): void;
}

export interface Call {
  readonly id: number;
  readonly call: keyof Calls;
  readonly argument?: Parameters<Calls[keyof Calls]>[0];
}

export type Reply =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly code: ErrorCode; readonly message: string }
  | { readonly warning: string; readonly code: string }
  | { readonly report: CollectionReport };

export function fileError(
  what: string,
  path: string | undefined,
  cause: unknown,
  code: ErrorCode = 'ERR_TRACE_FILE',
): HeapError {
  return new HeapError(code, `Cannot write the ${what} to ${describe(path)}: ${reasonOf(cause)}.`);
}

/** The start of a system's error, which goes on with the call and the path. */
export function reasonOf(cause: unknown): string {
  return messageOf(cause).split(/[,\n]/)[0];
}
