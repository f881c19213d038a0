/** Minimum mutator utilisation: in the worst window of a given length, how much of it a thread could work. */
import { type Interval, union } from '../intervals.js';
import { entryOf } from '../span.js';
import type { Columns, TrackRange, Utilisation } from './model.js';

const SHORTEST_WINDOW_US = 10;
const WINDOWS_PER_DECADE = 8;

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

export function utilisationOf(
  { start, us }: Columns,
  tracks: readonly TrackRange[],
  durationUs: number,
  counts: (row: number) => boolean,
): Utilisation {
  const windowUs: number[] = [];
  for (let step = 0; SHORTEST_WINDOW_US * 10 ** (step / WINDOWS_PER_DECADE) <= durationUs; step++)
    windowUs.push(SHORTEST_WINDOW_US * 10 ** (step / WINDOWS_PER_DECADE));
  const curve = (...kinds: string[]): number[] => {
    const threads = new Map<number, Interval[]>();
    for (const { thread, from, to } of tracks.filter(({ kind }) => kinds.includes(kind))) {
      const intervals = entryOf(threads, thread, (): Interval[] => []);
      for (let row = from; row < to; row++)
        if (counts(row)) intervals.push([start[row], start[row] + us[row]]);
    }
    return minimumUtilisation(threads.values(), windowUs);
  };
  return { windowUs, withPauses: curve('pause'), withStalls: curve('pause', 'stall') };
}
