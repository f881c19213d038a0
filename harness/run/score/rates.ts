/**
 * The ramp over rates: which rate to try next, and what the rates that were tried are worth.
 *
 * The ramp climbs in equal rungs to the back-to-back throughput, and on while the load keeps up. Then it tries
 * rates between the rungs, wherever a result is least exact.
 */
import type { Report } from '../report.js';
import { RATE_RANGE } from '../settings.js';

/** The ramp never climbs past this many times the back-to-back throughput. */
const HIGHEST = 2;
/** The most steps between the rungs, for each rung. */
const REFINEMENTS = 0.6;
/** A result is exact enough once a rate that fails is less than this share of a rung above it. */
const RESOLUTION = 0.15;

export type Attempt = Pick<Report, 'rate' | 'keptUp' | 'latencyUs'>;

export interface Scores {
  readonly maxOps: number;
  readonly criticalOps: number;
  /** Whether some rate was too high. If none was, the scores are only lower bounds. */
  readonly foundLimit: boolean;
  /** For each bound on p99, the highest rate up to which every step met it, or 0. */
  readonly byBound: readonly { readonly boundMs: number; readonly rate: number }[];
}

/** The lowest rate that did not keep up or missed the bound. */
function firstFailure(attempts: readonly Attempt[], boundMs: number): number {
  const failed = attempts.filter(({ keptUp, latencyUs }) => !keptUp || latencyUs.p99 > boundMs * 1000);
  return Math.min(...failed.map(({ rate }) => rate ?? 0));
}

/** A rate above one that failed has met the bound by luck, and does not count. */
function highestWithin(attempts: readonly Attempt[], boundMs: number): number {
  const limit = firstFailure(attempts, boundMs);
  return Math.max(0, ...attempts.map(({ rate }) => rate ?? 0).filter((rate) => rate < limit));
}

export function scoresOf(attempts: readonly Attempt[], boundsMs: readonly number[]): Scores {
  const byBound = boundsMs.map((boundMs) => ({ boundMs, rate: highestWithin(attempts, boundMs) }));
  const meanLog = byBound.reduce((sum, { rate }) => sum + Math.log(rate), 0) / byBound.length;
  // The rounding keeps the mean of equal rates from being above them.
  const criticalOps = Number(Math.exp(meanLog).toPrecision(10));
  return {
    maxOps: highestWithin(attempts, Infinity),
    criticalOps,
    byBound,
    foundLimit: firstFailure(attempts, Infinity) < Infinity,
  };
}

/** The usual number of steps in a ramp, at most. */
export function expectedSteps(rungs: number): number {
  return rungs + 1 + Math.round(rungs * REFINEMENTS);
}

function rounded(rate: number): number {
  return Math.min(RATE_RANGE[1], Math.max(RATE_RANGE[0], Number(rate.toPrecision(4))));
}

/** Yields each rate to try. The caller adds that rate's result to `attempts` before it asks for the next. */
export function* ratesToTry(
  attempts: readonly Attempt[],
  throughput: number,
  rungs: number,
  boundsMs: readonly number[],
): Generator<number, void> {
  const rung = throughput / rungs;
  for (let step = 1; step <= rungs * HIGHEST && firstFailure(attempts, Infinity) === Infinity; step++)
    yield rounded(step * rung);
  for (let left = Math.round(rungs * REFINEMENTS); left > 0; left--) {
    const gaps = [Infinity, ...boundsMs].map((boundMs) => {
      const met = highestWithin(attempts, boundMs);
      const failed = firstFailure(attempts, boundMs);
      return { met, width: Number.isFinite(failed) ? failed - met : 0 };
    });
    const { met, width } = gaps.reduce((widest, gap) => (gap.width > widest.width ? gap : widest));
    if (width < rung * RESOLUTION) return;
    yield rounded(met + width / 2);
  }
}
