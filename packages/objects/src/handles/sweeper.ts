/** Frees the anchors of the handles that JavaScript has collected. After each of its major collections, it goes once through the pages. */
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

/** `onCollection` is called between turns, after each major collection that nobody here has asked for. */
export function createSweeper(m: RawMutator, pages: Pages, host: LevelHost, onCollection: () => void) {
  const fewHandles = host.standIn?.fewHandles ?? FEW_HANDLES;
  /** `pageCount` is that of the sweep's beginning. Were it to go on into newer pages, it would miss as many old ones. */
  const sweep = { collections: 0, splitBefore: 0, cursor: 0, pageCount: 0, pagesLeft: 0, freshSingles: 0 };
  let sweeping: Promise<void> | undefined;
  let unbookedMs = 0;
  /** Whether there is an object that nothing holds, whose death will show a collection. */
  let hasWitness = false;
  const witnesses = new (host.standIn ?? globalThis).FinalizationRegistry<number>(async (collections) => {
    await host.rest?.();
    if (collections !== sweep.collections) return;
    onCollection();
    // A batch that was used while V8 marked survives that collection in any case, so it is given two.
    await sweepSoon(1);
  });

  function timed(work: () => void): void {
    const start = now();
    work();
    unbookedMs += now() - start;
    if (unbookedMs < BOOKED_MS) return;
    m.pressure.bookStall('handles', start, unbookedMs);
    unbookedMs = 0;
  }

  function watchForCollection(): void {
    if (!hasWitness && pages.count() > 0) witnesses.register({}, sweep.collections);
    hasWitness ||= pages.count() > 0;
  }

  /** Ends the strong hold on every handle. */
  function weaken(): void {
    pages.weaken(sweep.collections, pages.count() <= fewHandles);
    watchForCollection();
  }

  /** Counts a collection that has ended, and begins a sweep, which splits each batch that has survived more than `grace` of them. */
  function begin(grace: number): void {
    sweep.splitBefore = Math.max(sweep.splitBefore, ++sweep.collections - grace);
    sweep.pageCount = sweep.pagesLeft = pages.pageCount();
    sweep.freshSingles = 0;
    hasWitness = false;
    watchForCollection();
  }

  function sweepPages(most: number): void {
    for (let i = 0; i < most && sweep.pagesLeft > 0; i++, sweep.pagesLeft--) {
      sweep.cursor = (sweep.cursor + 1) % sweep.pageCount;
      sweep.freshSingles += pages.sweep(sweep.cursor, sweep.splitBefore);
    }
  }

  /** Goes on with the sweep in progress, if there is one, and tells whether pages are left. */
  function advance(most: number): boolean {
    if (m.isClosed()) sweep.pagesLeft = 0;
    if (sweep.pagesLeft > 0) timed(() => sweepPages(most));
    return sweep.pagesLeft > 0;
  }

  async function sweepInTurns(): Promise<void> {
    do await new Promise<void>(host.defer);
    while (advance(SLICE_PAGES));
    sweeping = undefined;
  }

  /** Sweeps a slice at once, and one in each turn that follows. */
  function sweepSoon(grace: number): Promise<void> | undefined {
    begin(grace);
    if (advance(SLICE_PAGES)) sweeping ??= sweepInTurns();
    return sweeping;
  }

  function sweepNow(): void {
    // The job is ended after each slice, or the engine would list every handle that the sweep has looked at.
    for (begin(0); sweep.pagesLeft > 0; host.endJob?.()) sweepPages(SLICE_PAGES);
  }

  /** The singles that were split off since the last collection. Many of them are dead, which only the next will show. */
  const freshSingles = (): number => sweep.freshSingles;

  return { freshSingles, timed, weaken, advance, sweepSoon, sweepNow };
}
