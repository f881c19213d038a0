/** Minimum mutator utilisation: in the worst window of a given length, how much of it a thread could work. */
import { type Interval, union } from './intervals.js';
import { entryOf, type Span } from './span.js';

/** The windows of a summary. */
const WINDOWS_US = [1e3, 1e4, 1e5, 1e6];
/** A stall is written when it ends, so a window that holds it can begin twice its own length before that. */
const KEPT_US = 2 * Math.max(...WINDOWS_US);
const LEAST_BATCH = 1024;

/** The least share of any window of this length that a thread had left after its pauses, and after its stalls too. */
export type LeastShare = Readonly<Record<'windowUs' | 'withPauses' | 'withStalls', number>>;

/** Some worst window begins where an interval does, so those are the only ones to try. */
function mostLost(held: readonly Interval[], windowUs: number): number {
  let most = 0;
  let whole = 0;
  let next = 0;
  for (const [start, end] of held) {
    const limit = start + windowUs;
    for (; next < held.length && held[next][0] < limit; next++) whole += held[next][1] - held[next][0];
    most = Math.max(most, whole - Math.max(0, held[next - 1][1] - limit));
    whole -= end - start;
  }
  return most;
}

/** `threads` has, for each thread, the intervals in which it could not work. */
export function minimumUtilisation(threads: Iterable<Interval[]>, windowsUs: readonly number[]): number[] {
  const least = windowsUs.map(() => 1);
  for (const intervals of threads) {
    // A pause can fall within a stall.
    const held = union(intervals);
    for (const [i, windowUs] of windowsUs.entries())
      least[i] = Math.max(0, Math.min(least[i], 1 - mostLost(held, windowUs) / windowUs));
  }
  return least;
}

/** The least utilisation in each of `WINDOWS_US`, in memory that does not grow with the trace. */
export class LeastUtilisation {
  private least = WINDOWS_US.map(() => 1);
  private readonly threads = new Map<number, { recent: Interval[]; limit: number }>();

  /** Takes a time that a thread has lost. */
  take({ thread, start, us }: Span): void {
    const lost = entryOf(this.threads, thread, () => ({ recent: [], limit: LEAST_BATCH }));
    if (lost.recent.push([start, start + us]) < lost.limit) return;
    this.fold([lost.recent]);
    lost.recent = lost.recent.filter(([, end]) => end > start + us - KEPT_US);
    lost.limit = Math.max(LEAST_BATCH, 2 * lost.recent.length);
  }

  /** Gives each window that fits in `durationUs`, with its utilisation. */
  finish(durationUs: number): [windowUs: number, least: number][] {
    this.fold([...this.threads.values()].map(({ recent }) => recent));
    return WINDOWS_US.filter((us) => us <= durationUs).map((us, i) => [us, this.least[i]]);
  }

  private fold(threads: Interval[][]): void {
    this.least = minimumUtilisation(threads, WINDOWS_US).map((share, i) => Math.min(share, this.least[i]));
  }
}
