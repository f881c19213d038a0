/** Made-up traces of a collector with several threads. */
import { tenths } from '../../../packages/trace-tools/src/span.js';
import { type Line, linesOf } from './traces.js';

/** One job. Thread 0 takes all of `us`, and each later one ends sooner and waits more. */
function jobOf({ cycle, phase }: Line, t: number, us: number, threads: number): Line[] {
  return Array.from({ length: threads }, (_, collector) => ({
    t: tenths(t),
    type: 'share',
    cycle,
    phase,
    collector,
    us: tenths(us * (1 - collector / threads / 5)),
    idleUs: tenths((us * collector) / threads / 2),
    dealt: 4,
    references: 1000 * (collector + 1),
    sent: 10 * collector,
  }));
}

/**
 * Gives each cycle up to `lastShared` three jobs: one of two threads in `count`, and two of all threads in `release`.
 * Every cycle uses 1 ms of CPU time for each thread.
 */
export function withShares(threads: number, lines = linesOf(), lastShared = 2): Line[] {
  return lines.flatMap((line) => {
    const { type, phase, t, us } = line;
    const collectorThreads = line.cycle <= lastShared ? threads : 1;
    if (type === 'cycle-end') return { ...line, collectorThreads, cpuUs: 1000 * collectorThreads };
    if (collectorThreads === 1) return line;
    if (phase === 'count') return [...jobOf(line, t, us, 2), line];
    if (phase !== 'release') return line;
    return [...jobOf(line, t, us / 2, threads), ...jobOf(line, t + us / 2, us / 2, threads), line];
  });
}
