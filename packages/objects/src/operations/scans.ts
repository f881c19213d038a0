/** The reads of many elements that run no user code in between. They take the elements a run at a time. */
import type { RawMutator } from '@slideheap/mutator';
import { decodeElements } from '../copy/decoding.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import type { Key } from '../stored/keys.js';
import { LONGEST_RUN } from '../stored/lists.js';
import { ABSENT, integerIn, isAddress, isSmallInt, type StoredValue, smallInt } from '../stored/values.js';
import type { Runner } from './runner.js';
import { keyFor, type Sought } from './sought.js';

export const NOT_THERE = -1;
/** What a search gives when it was told to stop at holes, and has met one. */
export const MET_A_HOLE = -2;

/** One operation reads this many elements at most, and so obtains no more handles than that. */
const STRETCH = 16 * LONGEST_RUN;
const ZERO = smallInt(0);
const MINUS_ZERO: Key = { number: -0 };

export function createScans(
  m: Pick<RawMutator, 'safepoint' | 'stamp'>,
  { lists, keys: { matches } }: Pick<Stored, 'lists' | 'keys'>,
  { run, holds, forUser }: Runner,
) {
  const values = new Int32Array(LONGEST_RUN);
  let hasMetEncoded = false;

  /**
   * Reads the elements from `from` to `to` into `values`, run after run. `take` is given the index and the length of
   * each, and returns how many it has dealt with, or 0 to end the scan. So does the array's end.
   */
  function scan(
    handle: Handle,
    from: number,
    to: number,
    take: (index: number, count: number) => number,
  ): void {
    let index = from;
    const stretch = (): boolean => {
      const list = handle.use();
      for (const end = Math.min(to, index + STRETCH); index < end; ) {
        m.safepoint();
        const count = lists.readRun(list, index, end - index, values);
        if (!holds()) continue;
        const taken = count === 0 ? 0 : take(index, count);
        if (taken === 0) return false;
        index += taken;
      }
      return index < to;
    };
    while (run(stretch));
  }

  /** A native array of the elements from `from` to `to`, with their holes. */
  function slice(handle: Handle, from: number, to: number): unknown[] {
    const copy: unknown[] = Array(Math.max(0, to - from));
    hasMetEncoded = false;
    scan(handle, from, to, (index, count) => copyRun(copy, index - from, count));
    if (hasMetEncoded) decodeElements(copy);
    return copy;
  }

  function copyRun(copy: unknown[], at: number, count: number): number {
    const stamp = m.stamp();
    for (let i = 0; i < count; i++) {
      const value = values[i] as StoredValue;
      if (isSmallInt(value)) copy[at + i] = integerIn(value);
      else if (value !== ABSENT) {
        const decoded = forUser(value);
        copy[at + i] = decoded;
        if (typeof decoded === 'function') hasMetEncoded = true;
        // If that was a safepoint, the rest of the run may be gone.
        if (m.stamp() !== stamp) return i + 1;
      }
    }
    return count;
  }

  /** The first position in `values`, from `from` on, that holds the key, or a hole if those count. Or else `count`. */
  function findInRun(from: number, count: number, key: Key, stopsAtHoles: boolean): number {
    let i = from;
    if (typeof key === 'number' && key !== ZERO) {
      const hole = stopsAtHoles ? ABSENT : key;
      while (i < count && values[i] !== key && values[i] !== hole) i++;
      return i;
    }
    for (; i < count; i++) {
      const value = values[i] as StoredValue;
      if (value === ABSENT ? stopsAtHoles : matches(value, key)) break;
      if (key === ZERO && isAddress(value) && matches(value, MINUS_ZERO)) break;
    }
    return i;
  }

  /** The index of the first element from `from` to `to` that is the one sought, or of the last. */
  function search(
    handle: Handle,
    sought: Sought,
    from: number,
    to: number,
    last: boolean,
    stopsAtHoles: boolean,
  ): number {
    let found = NOT_THERE;
    const take = (index: number, count: number): number => {
      const key = keyFor(sought);
      for (
        let i = findInRun(0, count, key, stopsAtHoles);
        i < count;
        i = findInRun(i + 1, count, key, stopsAtHoles)
      ) {
        found = values[i] === ABSENT ? MET_A_HOLE : index + i;
        if (!last || found === MET_A_HOLE) return 0;
      }
      return count;
    };
    if (!last) scan(handle, from, to, take);
    else
      for (let end = to; end > from && found === NOT_THERE; end -= LONGEST_RUN)
        scan(handle, Math.max(from, end - LONGEST_RUN), end, take);
    return found;
  }

  /** The indexes that are not holes, as keys. */
  function indexKeys(handle: Handle, length: number): string[] {
    const keys: string[] = [];
    scan(handle, 0, length, (index, count) => {
      for (let i = 0; i < count; i++) if (values[i] !== ABSENT) keys.push(String(index + i));
      return count;
    });
    return keys;
  }

  return { slice, search, indexKeys };
}
