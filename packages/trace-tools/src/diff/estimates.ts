/** A figure of one trace with its margin of error, by the method of batch means. */
import { sum } from './batches.js';

export interface Estimate {
  readonly value: number;
  /** Half the width of a 99.8% confidence interval. Missing if there are too few batches to tell. */
  readonly margin?: number;
  /** Of a total for each unit of work: that work, the mean of the values added up, and the lowest batch's figure. */
  readonly total?: { readonly work: number; readonly meanValue: number; readonly least: number };
}

export type Bounded = Estimate & { readonly margin: number };

/**
 * The 99.9th percentile of Student's t, by the number of batches. A diff tests about 25 figures, so at this level at
 * most one diff in twenty has a false alarm from within the runs.
 */
const STUDENT_T = [undefined, undefined, undefined, 22.33, 10.21, 7.17, 5.89, 5.21, 4.79, 4.5, 4.3];

/** Where this many events are to be expected, chance gives none at all in 0.2% of traces. */
const UNSEEN_EVENTS = 6.2;

function marginOf(errors: readonly number[]): number | undefined {
  const count = errors.length;
  const t = STUDENT_T[count];
  return t && t * Math.sqrt(sum(errors.map((error) => error ** 2)) / (count * (count - 1)));
}

/** The sum of the amounts over the sum of the weights, given both for each batch. */
export function ratioOf(amounts: readonly number[], weights: readonly number[]): Estimate | undefined {
  if (!(sum(weights) > 0)) return undefined;
  const value = sum(amounts) / sum(weights);
  const used = [...amounts.keys()].filter((batch) => amounts[batch] > 0 || weights[batch] > 0);
  const meanWeight = sum(weights) / used.length;
  return {
    value,
    margin: marginOf(used.map((batch) => (amounts[batch] - value * weights[batch]) / meanWeight)),
  };
}

/** The sum of the values for each unit of work, given both for each batch. */
export function totalOf(
  values: readonly (readonly number[])[],
  work: readonly number[],
): Estimate | undefined {
  const amounts = values.map(sum);
  const ratio = ratioOf(amounts, work);
  const least = Math.min(...amounts.map((amount, batch) => amount / work[batch] || 0));
  return (
    ratio && {
      ...ratio,
      total: { work: sum(work), meanValue: sum(amounts) / values.flat().length || 0, least },
    }
  );
}

/** A trace without any of some event may just be too short for one. */
function noiseAboveZero(zero: Bounded, { value, margin, total }: Bounded): number {
  if (!total || !zero.total) return margin;
  return Math.hypot(
    Math.min(margin, value - total.least),
    (UNSEEN_EVENTS * total.meanValue) / zero.total.work,
  );
}

/** A positive statistic of all the values. Its margin comes from the factors by which each batch's differs from it. */
export function statisticOf(
  batches: readonly (readonly number[])[],
  statistic: (values: readonly number[]) => number,
): Estimate | undefined {
  const used = batches.filter((values) => values.length > 0);
  if (used.length === 0) return undefined;
  const value = statistic(used.flat());
  const share = marginOf(used.map((values) => Math.log(statistic(values) / value)));
  return { value, margin: share && share * value };
}

/**
 * How far two estimates may lie apart, if the larger may also be `factor` times the smaller for other causes.
 * Costs vary by factors rather than by amounts, so the margins are combined on a logarithmic scale, which has no 0.
 */
export function noiseOf(a: Bounded, b: Bounded, factor: number): number {
  const smaller = Math.min(a.value, b.value);
  if (smaller === 0) return a.value === 0 ? noiseAboveZero(a, b) : noiseAboveZero(b, a);
  return smaller * (factor * Math.exp(Math.hypot(a.margin / a.value, b.margin / b.value)) - 1);
}
