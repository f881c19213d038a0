/**
 * What the phases work on. Each of the collector's threads has its own, and each phase picks the few that it uses.
 *
 * Their hot loops are arrow functions that work on a batch. A thread has one collector, so V8 then takes `this` for a
 * constant, and with it the address and the length of every view. Where a branch would often be mispredicted, a loop
 * writes each item to its output, and moves on by 1 or by 0.
 */
import type { Algorithm, HeapMemory } from '@slideheap/heap';
import { Candidates } from './candidates.js';
import { Cells } from './cells.js';
import { Counts } from './counts.js';
import type { Owner } from './crew/owner.js';
import { Logs } from './logs.js';
import { Newborn } from './newborn.js';
import { Prefetcher } from './prefetcher.js';
import { AccessProfile } from './profile.js';
import { Space } from './space.js';
import { Uncounted } from './uncounted.js';
import { View } from './view.js';
import { noWork } from './work.js';

export function createParts(heap: HeapMemory, algorithm: Algorithm, crew: Owner) {
  const work = crew.summed(noWork());
  const prefetcher = new Prefetcher(heap.words, algorithm.prefetch);
  const profile = heap.profile ? new AccessProfile(heap, crew) : undefined;
  const cells = new Cells(heap, work, crew);
  const newborn = new Newborn(heap, crew.board.born);
  const uncounted = new Uncounted(heap.words, crew);
  return {
    newborn,
    uncounted,
    heap,
    algorithm,
    crew,
    work,
    prefetcher,
    profile,
    cells,
    view: new View(heap, profile, uncounted, crew),
    counts: new Counts(heap.words, algorithm.cycles === 'backup-trace', profile, crew),
    space: new Space(heap, work, prefetcher, cells, newborn),
    logs: new Logs(heap, work, prefetcher, crew),
    candidates: new Candidates(heap.words, algorithm, crew),
  };
}

export type Parts = ReturnType<typeof createParts>;
