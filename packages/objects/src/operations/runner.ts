/** The two ways in which an operation reaches the heap: a short read from outside, and a run inside. */
import { ROOM_LOCK } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Constants } from '../copy/constants.js';
import type { Exporter } from '../copy/copy-out.js';
import { decoded } from '../copy/decoding.js';
import { NativeDate } from '../copy/kinds.js';
import type { Handle } from '../handles/handle.js';
import type { Handles } from '../handles/handles.js';
import type { Stored } from '../stored/index.js';
import { BLOCKED } from '../stored/locks.js';
import { AN_OBJECT, MISSING, UNREAD } from '../stored/primitives.js';
import { TIME } from '../stored/types.js';
import { type Address, isAddress, ROOT, type StoredValue } from '../stored/values.js';
import type { Isolation } from './isolation.js';

/**
 * Finds one value of an object. From outside the heap it may meet freed memory, and must then end, without an error
 * and without remembering anything. It may give `UNKNOWN`, to be called again inside.
 */
export type Finder<Key> = (object: Address, key: Key) => StoredValue;

/** The frequent ones take arguments, because a closure for each call would cost a tenth of their time. */
type Operation<A, B, C, R> = (a: A, b: B, c: C) => R;

type HandleParts = Pick<Handles, 'reaper' | 'obtain' | 'obtainFromOutside'>;

const { setTime } = NativeDate.prototype;

export function createRunner(
  m: RawMutator,
  { cells, primitives: { peek, decode }, packedCells: { isPacked } }: Stored,
  { reaper: { attend }, obtain, obtainFromOutside }: HandleParts,
  copyOut: Exporter,
  constants: Constants,
  isolation: Isolation,
  rootFacade: () => object,
) {
  const { words, room } = m;
  const { floats, typeOf } = cells;
  const [dateType, encodedType] = [cells.typeNumber('date'), cells.typeNumber('encoded')];
  const constantType = cells.typeNumber('constant');

  /** Native code reads a Date's own time, and calls no method that could bring it up to date. So each read of the Date does. */
  function refreshed({ address, facade }: Handle): object {
    setTime.call(facade, floats[(address + TIME) >> 1]);
    return facade;
  }

  /** Returns a handle's object, for an operation that touches only words of that object. */
  function open(handle: Handle): Address {
    attend();
    return handle.use();
  }

  /**
   * What the user gets for a value that was found from outside the heap after `stamp` was taken, or else `UNREAD`.
   *
   * Such a read counts only if the thread's stamp is the same afterwards, for then no handshake has passed, and nothing
   * that it read was freed.
   */
  function accept(stored: StoredValue, stamp: number): unknown {
    step('read: found');
    if (!m.isUndisturbed()) return UNREAD;
    const value = peek(stored);
    if (value !== AN_OBJECT) return m.hasStamp(stamp) ? value : UNREAD;
    if (!isAddress(stored)) return UNREAD;
    const type = typeOf(stored);
    if (isPacked(type)) return constants.peek(stored, stamp);
    const found =
      type === encodedType || type === constantType ? undefined : obtainFromOutside(stored, stamp);
    if (found === undefined) return UNREAD;
    if (type !== dateType) return found.facade;
    refreshed(found);
    return m.isUndisturbed() ? found.facade : UNREAD;
  }

  /** Tells whether what the thread has just read inside the heap holds. If not, it must read again. */
  function holds(): boolean {
    if (m.isUndisturbed()) return true;
    isolation.catchUp();
    return false;
  }

  /** The same for a number or for bytes that it has read from outside, in an object that it holds. */
  function holdsOutside(): boolean {
    return m.isUndisturbed() || run(() => false);
  }

  /** Reads one value, without entering the heap if it can. It gives `MISSING` for `ABSENT`, and `PAST_END` for `VACATED`. */
  function read<Key>(handle: Handle, find: Finder<Key>, key: Key): unknown {
    const object = open(handle);
    const stamp = m.stamp();
    const value = accept(find(object, key), stamp);
    return value === UNREAD ? readInside(handle, find, key) : value;
  }

  function readInside<Key>(handle: Handle, find: Finder<Key>, key: Key): unknown {
    return decoded(run(findInside, handle, find, key));
  }

  function findInside<Key>(handle: Handle, find: Finder<Key>, key: Key): unknown {
    for (; ; m.safepoint()) {
      const found = find(handle.use(), key);
      if (holds()) return decodeOrHold(found);
    }
  }

  function decodeOrHold(stored: StoredValue): unknown {
    const value = decode(stored);
    if (value !== AN_OBJECT) return value;
    if (stored === ROOT) return rootFacade();
    const type = typeOf(stored as Address);
    if (isPacked(type)) return constants.readPacked(stored as Address);
    if (type === constantType) return constants.find(stored as Address) ?? copyOut(stored);
    if (type === encodedType) return copyOut(stored);
    const handle = obtain(stored as Address);
    return type === dateType ? refreshed(handle) : handle.facade;
  }

  /**
   * What the user gets for a value that was read inside the heap, once `decoded` has had it. A hole is `undefined`. A
   * long string, a large constant and an encoded instance are safepoints.
   */
  function forUser(stored: StoredValue): unknown {
    const value = decodeOrHold(stored);
    return value === MISSING ? undefined : value;
  }

  function enter<A, B, C, R>(operation: Operation<A, B, C, R>, a: A, b: B, c: C): R {
    const wasInOperation = room.isInOperation;
    room.isInOperation = true;
    try {
      holds();
      return isolation.isPlain === true
        ? m.perform(operation, a, b, c)
        : isolation.perform(operation, a, b, c);
    } finally {
      room.isInOperation = wasInOperation;
    }
  }

  /**
   * Runs one operation inside the heap. The operation calls no user code, and takes its addresses out of handles that
   * it holds. If it finds the heap full it changes nothing, and is run again once the threads have let go of what they can.
   * If it meets another thread's transaction, it is run again after that.
   */
  function run<A, B, C, R>(operation: Operation<A, B, C, R>, a?: A, b?: B, c?: C): R {
    attend();
    try {
      return enter(operation, a as A, b as B, c as C);
    } catch (error) {
      return runAgain(error, operation, a as A, b as B, c as C);
    }
  }

  function runAgain<A, B, C, R>(error: unknown, operation: Operation<A, B, C, R>, a: A, b: B, c: C): R {
    try {
      return room.retry(error, () => enter(operation, a, b, c));
    } catch (last) {
      if (last !== BLOCKED || room.isInOperation) throw last;
    }
    step('operation: blocked');
    return isolation.between(() => run(operation, a, b, c));
  }

  /** Like `run`, for an operation that makes a new value, which no other thread can reach yet. */
  function make<A, B, C, R>(operation: Operation<A, B, C, R>, a?: A, b?: B, c?: C): R {
    if (words[ROOM_LOCK] !== 0) room.giveWay();
    return run(operation, a, b, c);
  }

  /** Like `run`, for an operation that changes a shared value, and may add to the heap. */
  function write<A, B, C, R>(operation: Operation<A, B, C, R>, a?: A, b?: B, c?: C): R {
    if (isolation.isReadOnly === true) isolation.refuseWrite();
    return make(operation, a, b, c);
  }

  /** Like `write`, for a change that needs no memory, or gives some back. */
  function remove<A, B, C, R>(operation: Operation<A, B, C, R>, a?: A, b?: B, c?: C): R {
    if (isolation.isReadOnly === true) isolation.refuseWrite();
    return run(operation, a, b, c);
  }

  return {
    open,
    stamp: (): number => m.stamp(),
    accept,
    holds,
    holdsOutside,
    read,
    forUser,
    run,
    make,
    write,
    remove,
  };
}

export type Runner = ReturnType<typeof createRunner>;
