/**
 * Frees the anchors of the handles that JavaScript has collected. After each of V8's major collections it goes once
 * through the pages, a few in each turn of the event loop.
 */
import type { RawMutator } from '@slideheap/mutator';
import { now } from '@slideheap/sync';
import type { LevelHost } from './host.js';
import type { Pages } from './pages.js';

/** Up to this many handles, each has a weak reference of its own from the end of its first turn. */
const FEW_HANDLES = 4096;
/** The pages that one turn sweeps. That takes some 0.3 ms, or 2 ms if all must be split. */
const SLICE_PAGES = 16;
/** Time that is taken in small pieces is booked when it adds up to this. */
const BOOKED_MS = 1;

export function createSweeper(m: RawMutator, pages: Pages, host: LevelHost) {
  const engine = host.standIn ?? globalThis;
  const fewHandles = host.standIn?.fewHandles ?? FEW_HANDLES;
  let collections = 0;
  /** Whether there is an object that nothing holds, whose death will show a collection. */
  let hasWitness = false;
  const registry = new engine.FinalizationRegistry<number>((before) => {
    // A batch that was used while V8 marked survives that collection in any case, so it is given two.
    const sweep = (): void => void (before === collections && sweepSoon(noteCollection() - 1));
    if (host.afterRest) host.afterRest(sweep);
    else sweep();
  });
  let cursor = 0;
  /** The pages that there were when the sweep began. Were it to go on into newer ones, it would miss as many of these. */
  let pageCount = 0;
  let pagesLeft = 0;
  /** Batches that were weak before this many collections are split. */
  let splitBefore = 0;
  /** The singles that were split off since the last collection. Many of them are dead, which only the next will show. */
  let freshSingles = 0;
  let sweeping: Promise<void> | undefined;
  let unbookedMs = 0;

  function timed(work: () => void): void {
    const start = now();
    work();
    const ms = now() - start;
    unbookedMs += ms;
    if (unbookedMs < BOOKED_MS) return;
    m.pressure.bookStall('handles', start, unbookedMs);
    unbookedMs = 0;
  }

  function watchForCollection(): void {
    if (hasWitness || pages.count() === 0) return;
    registry.register({}, collections);
    hasWitness = true;
  }

  /** Counts a collection that has ended, and returns their number. */
  function noteCollection(): number {
    collections++;
    freshSingles = 0;
    hasWitness = false;
    watchForCollection();
    return collections;
  }

  /** Ends the strong hold on every handle. */
  function weaken(): void {
    pages.weaken(collections, pages.count() <= fewHandles);
    watchForCollection();
  }

  function sweepPages(most: number): void {
    for (let i = 0; i < most && pagesLeft > 0; i++, pagesLeft--) {
      cursor = (cursor + 1) % pageCount;
      freshSingles += pages.sweep(cursor, splitBefore);
    }
  }

  /** Goes on with the sweep in progress, if there is one. */
  function advance(most: number): void {
    if (m.isClosed()) pagesLeft = 0;
    if (pagesLeft > 0) timed(() => sweepPages(most));
  }

  function begin(before: number): void {
    pageCount = pages.pageCount();
    pagesLeft = pageCount;
    splitBefore = Math.max(splitBefore, before);
  }

  async function sweepInTurns(): Promise<void> {
    while (pagesLeft > 0) {
      await new Promise<void>(host.defer);
      advance(SLICE_PAGES);
    }
    sweeping = undefined;
  }

  /** Sweeps every page, and splits the batches that were weak before that many collections. The first slice is done at once. */
  function sweepSoon(before: number): Promise<void> | undefined {
    begin(before);
    advance(SLICE_PAGES);
    if (pagesLeft > 0) sweeping ??= sweepInTurns();
    return sweeping;
  }

  /** Sweeps every page at once, after a collection that has just ended, and splits each batch that has survived it. */
  function sweepNow(): void {
    begin(noteCollection());
    while (pagesLeft > 0) {
      sweepPages(SLICE_PAGES);
      // Or the engine would list every handle that the sweep has looked at.
      host.endJob?.();
    }
  }

  return {
    freshSingles: (): number => freshSingles,
    timed,
    noteCollection,
    weaken,
    advance,
    sweepSoon,
    sweepNow,
  };
}

export type Sweeper = ReturnType<typeof createSweeper>;
