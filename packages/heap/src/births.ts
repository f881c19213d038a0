/**
 * A new object is dirty, as if with a log entry of nulls, until the next collection. Its log pointer holds a birth stamp.
 * Stamps count down from −1, and a thread takes the next one as it gives up its new objects, at the first handshake. To that
 * thread all earlier stamps are then clean, so the collector need not touch a new object to clear it.
 *
 * A thread that has yet to answer takes both stamps for dirty. Its stores end before the second handshake, as they must.
 *
 * Once the stamps are used up, the last one stays, and the collector clears each new object.
 */
import { BIRTHS } from './control.js';
import { blockParityOf } from './threads.js';

/** Each stamp is a small integer to V8, in browsers too. */
export const LAST_BIRTH = -(2 ** 30);

/** The stamp of the objects that a thread makes once it has answered `request`. */
export function birthOf(words: Int32Array, request: number): number {
  return ~words[BIRTHS + blockParityOf(request)];
}

/** Before the collector posts a `request` that flips the block parity. No thread has that parity by then. */
export function setBirth(words: Int32Array, request: number, birth: number): void {
  words[BIRTHS + blockParityOf(request)] = ~birth;
}

/** Whether a unit with this log pointer must be logged before it changes. `birth` is the present stamp. */
export function isClean(pointer: number, birth: number): boolean {
  return pointer <= 0 && pointer > birth;
}

/** Whether the last flip of the block parity has left the stamp as it was. */
export function areStampsUsedUp(words: Int32Array): boolean {
  return words[BIRTHS] === words[BIRTHS + 1];
}
