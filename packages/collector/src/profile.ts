/**
 * Paz and Petrank's profile of repeated accesses. An access is a scan of an object or a change of its count. It
 * repeats within a window of w if the object was among the last w distinct ones accessed in the same collection.
 */
import {
  ACCESSES,
  GRANULE_SHIFT,
  type HeapMemory,
  PROFILE_WINDOWS,
  REPEATED_ACCESSES,
} from '@slideheap/heap';
import type { Owner } from './crew/owner.js';
import { IntStack } from './int-stack.js';

/** For each of `windows`, how many of the accesses repeat within it. */
export function countRepeats(accesses: Int32Array, windows: readonly number[]): number[] {
  const highest = accesses.reduce((most, address) => Math.max(most, address), 0);
  const lastAccess = new Int32Array((highest >> GRANULE_SHIFT) + 1);
  // A Fenwick tree over time, with a 1 for each access that a later one has superseded.
  const superseded = new Int32Array(accesses.length + 1);
  const repeats = windows.map(() => 0);
  let total = 0;
  for (let time = 1; time <= accesses.length; time++) {
    const granule = accesses[time - 1] >> GRANULE_SHIFT;
    const last = lastAccess[granule];
    lastAccess[granule] = time;
    if (last === 0) continue;
    let supersededSince = total++;
    for (let i = last; i > 0; i -= i & -i) supersededSince -= superseded[i];
    for (let i = last; i < superseded.length; i += i & -i) superseded[i]++;
    const distinct = time - last - supersededSince;
    for (let i = 0; i < windows.length; i++) if (distinct <= windows[i]) repeats[i]++;
  }
  return repeats;
}

export class AccessProfile {
  private readonly accesses = new IntStack();

  constructor(
    private readonly heap: HeapMemory,
    crew: Owner,
  ) {
    crew.gathered(() => this.accesses);
  }

  note(object: number): void {
    this.accesses.push(object);
  }

  noteAll(objects: Int32Array, count: number): void {
    this.accesses.pushAll(objects, count);
  }

  endCycle(): void {
    const { accounts } = this.heap;
    for (const [i, repeats] of countRepeats(this.accesses.contents(), PROFILE_WINDOWS).entries())
      accounts[REPEATED_ACCESSES + i] += repeats;
    accounts[ACCESSES] += this.accesses.length;
    this.accesses.clear();
  }
}
