/** Frees the anchors of the handles that JavaScript has collected. After each of its major collections, it goes once through the pages. */
import type { RawMutator } from '@slideheap/mutator';
import type { LevelHost } from './host.js';
import type { Pages } from './pages.js';

/** Up to this many handles, each has a weak reference of its own from the end of its first turn. */
const FEW_HANDLES = 4096;
/** The pages that one turn sweeps. That takes some 0.3 ms, or 2 ms if all must be split. */
const SLICE_PAGES = 16;

/** `onCollection` is called between turns, after each major collection that nobody here has asked for. */
export function createSweeper(m: RawMutator, pages: Pages, host: LevelHost, onCollection: () => void) {
  /** `pageCount` is that of the sweep's beginning. Were it to go on into newer pages, it would miss as many old ones. */
  const sweep = { collections: 0, splitBefore: 0, cursor: 0, pageCount: 0, pagesLeft: 0, freshSingles: 0 };
  /** A witness is an object that nothing holds, so that its death shows a collection. This is the one that is awaited. */
  let witnessed = -1;
  const witnesses = new (host.standIn ?? globalThis).FinalizationRegistry<number>(async (collections) => {
    await host.rest?.();
    if (collections !== sweep.collections) return;
    onCollection();
    // A batch that was used while V8 marked survives that collection in any case, so it is given two.
    await sweepSoon(1);
  });

  function watchForCollection(): void {
    if (witnessed === sweep.collections || pages.count() === 0) return;
    witnessed = sweep.collections;
    witnesses.register({}, witnessed);
  }

  /** Ends the strong hold on every handle. */
  function weaken(): void {
    pages.weaken(sweep.collections, pages.count() <= (host.standIn?.fewHandles ?? FEW_HANDLES));
    watchForCollection();
  }

  /** Counts a collection that has ended, and begins a sweep, which splits each batch that has survived more than `grace` of them. */
  function begin(grace: number): void {
    sweep.splitBefore = Math.max(sweep.splitBefore, ++sweep.collections - grace);
    sweep.pageCount = sweep.pagesLeft = pages.pageCount();
    sweep.freshSingles = 0;
    watchForCollection();
  }

  /** Goes on with the sweep in progress, if there is one, and tells whether pages are left. */
  function advance(most: number): boolean {
    for (let i = 0; i < most && sweep.pagesLeft > 0 && !m.isClosed(); i++, sweep.pagesLeft--) {
      sweep.cursor = (sweep.cursor + 1) % sweep.pageCount;
      sweep.freshSingles += pages.sweep(sweep.cursor, sweep.splitBefore);
    }
    return sweep.pagesLeft > 0 && !m.isClosed();
  }

  /** Sweeps a slice at once, and one in each turn that follows, until the end or the next collection. */
  async function sweepSoon(grace: number): Promise<void> {
    begin(grace);
    const { collections } = sweep;
    while (collections === sweep.collections && m.pressure.stall('handles', () => advance(SLICE_PAGES)))
      await new Promise<void>(host.defer);
  }

  function collect(): void {
    host.endJob?.();
    m.pressure.stall('v8', host.collectNow);
  }

  function sweepNow(): void {
    collect();
    // The job is ended after each slice, or the engine would list every handle that the sweep has looked at.
    for (begin(0); advance(SLICE_PAGES); ) host.endJob?.();
  }

  /** `freshSingles` were split off since the last collection. Many of them are dead, which only the next will show. */
  return { freshSingles: (): number => sweep.freshSingles, weaken, advance, collect, sweepSoon, sweepNow };
}
