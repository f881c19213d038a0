/** The viewer's curves of minimum mutator utilisation. */
import type { Interval } from '../intervals.js';
import { entryOf } from '../span.js';
import { minimumUtilisation } from '../utilisation.js';
import type { Columns, TrackRange, Utilisation } from './model.js';

const SHORTEST_WINDOW_US = 10;
const WINDOWS_PER_DECADE = 8;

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
