/** What the samples share. */
import { median } from '@slideheap/figures/statistics';

/** Figures by their names. */
export type Round = Record<string, number>;

/** The milliseconds that `body` takes. */
export function timed(body: () => unknown): number {
  const start = performance.now();
  body();
  return performance.now() - start;
}

/** The milliseconds of processor time that all threads take until `body` has settled. */
export async function processorMs(body: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await body();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Keeps the garbage of one measurement out of the next. */
export function collectJavaScript(): void {
  if (globalThis.gc === undefined) throw new Error('this sample needs --expose-gc');
  globalThis.gc();
}

/** The median time of each piece of work, in milliseconds. They take turns, so that all meet the same noise. */
export function inTurns(turns: number, works: readonly (() => unknown)[]): number[] {
  const times = works.map((): number[] => []);
  for (let turn = 0; turn < turns; turn++)
    for (const [i, work] of works.entries()) {
      collectJavaScript();
      times[i].push(timed(work));
    }
  return times.map(median);
}

export function requireSame(what: string, ours: number, theirs: number): void {
  if (!(Math.abs(ours - theirs) <= Math.abs(theirs) * 1e-9))
    throw new Error(`${what} is ${ours} here, and ${theirs} in the baseline`);
}
