/** A score, and its parts as people read them. The text and the page show the same tables. */
import { type Row, tabulate } from '@slideheap/figures/table';
import {
  formatBytes,
  formatCount,
  formatFigure,
  formatMicroseconds,
  formatMilliseconds,
  plural,
} from '@slideheap/figures/units';
import { searchesIn, shortcomingsOf } from '../sufficiency.js';
import type { Ramps, Standing, Step } from './ramps.js';

export const DISCLAIMER =
  "These are not SPEC's scores. The method resembles SPECjbb's, but the results cannot be compared with SPEC's.";

/** What `--json` prints. `maxOps` and `criticalOps` are those of the first configuration. */
export interface Score extends Ramps, Pick<Standing, 'maxOps' | 'criticalOps'> {
  readonly disclaimer: string;
  readonly command: string;
  readonly machine: string;
  readonly workload: string;
  readonly seconds: number;
  readonly warmupSeconds: number;
  readonly boundsMs: readonly number[];
}

export interface Part {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** Its first row is the head. */
  readonly table: readonly Row[];
}

const COUNTS = ['collections', 'searches'];

export function describeMethod({ machine, seconds, warmupSeconds, interrupted }: Score): string[] {
  return [
    `${machine}. Each step is one run of ${formatFigure(seconds)} s, after ${formatFigure(warmupSeconds)} s of warm-up.`,
    DISCLAIMER,
    ...(interrupted
      ? ['Interrupted: a configuration whose ramp over rates is unfinished has no score.']
      : []),
  ];
}

function orDash(value: number | null | undefined, format: (value: number) => string): string {
  return typeof value === 'number' ? format(value) : '-';
}

/** What makes a configuration's scores less than they seem. The slow steps of a ramp say little of a collector in any case. */
function caveatsOf({ configuration, maxOps, foundLimit }: Standing, { byRate }: Score): string[] {
  const deciding = byRate.filter(
    (step) => step.ok && step.configuration === configuration && (step.rate === maxOps || !maxOps),
  );
  return [
    ...(foundLimit === false
      ? [
          `${configuration} kept up with every rate. The ramp found no limit, so its scores are only lower bounds.`,
        ]
      : []),
    ...shortcomingsOf(deciding).map((note) => `${maxOps ? 'At its maxOps, ' : ''}"${configuration}" ${note}`),
  ];
}

export function scoresPart(score: Score): Part {
  const { scores, boundsMs } = score;
  const unmet = scores.some(({ criticalOps }) => criticalOps === 0);
  const ratios = scores.length > 1 ? (['maxOps', 'criticalOps'] as const) : [];
  return {
    title: 'Scores, in operations a second',
    paragraphs: [
      'maxOps is the highest rate up to which the load kept up.',
      'criticalOps is the geometric mean of the highest rates up to which it met each bound on p99.',
      ...(unmet
        ? ['criticalOps is 0 if the lowest rate missed one of the bounds: --bounds sets others.']
        : []),
      ...scores.flatMap((standing) => caveatsOf(standing, score)),
    ],
    table: [
      [
        'configuration',
        'maxOps',
        'criticalOps',
        ...boundsMs.map((ms) => `≤ ${formatMilliseconds(ms)}`),
        ...ratios.map((key) => `${key} ratio`),
      ],
      ...scores.map(({ configuration, maxOps, criticalOps, byBound, ratio }) => [
        configuration,
        ...[maxOps, criticalOps, ...boundsMs.map((_, i) => byBound[i]?.rate)].map((rate) =>
          orDash(rate, formatFigure),
        ),
        ...ratios.map((key) => orDash(ratio?.[key], (value) => `${formatFigure(value)}×`)),
      ]),
    ],
  };
}

function rowOf(step: Step, setting: string, figures: readonly string[]): Row {
  return [
    step.configuration,
    setting,
    ...(step.ok ? [...figures, ...[step.collections, searchesIn(step)].map(formatCount)] : ['failed']),
  ];
}

export function threadsPart({ byThreads, scores }: Score): Part {
  const steps = scores.flatMap((score) =>
    byThreads.filter((step) => step.configuration === score.configuration),
  );
  return {
    title: 'The ramp over threads',
    paragraphs: ['Operations run back to back.'],
    table: [
      ['configuration', 'threads', 'a second', 'longest', 'peak heap', 'live heap', ...COUNTS],
      ...steps.map((step) =>
        rowOf(step, String(step.threads), [
          formatFigure(step.opsPerSecond),
          formatMicroseconds(step.latencyUs.max),
          formatBytes(step.peakBytes),
          orDash(step.liveBytes, formatBytes),
        ]),
      ),
    ],
  };
}

export function ratesPart({ byRate, rateThreads }: Score): Part {
  return {
    title: `The ramp over rates, on ${plural(rateThreads ?? 0, 'thread')}`,
    paragraphs: ['Operations fall due on a schedule, and latency counts from when each was due.'],
    table: [
      ['configuration', 'rate', 'kept up', 'p50', 'p99', 'p99.9', 'longest', ...COUNTS],
      ...byRate.map((step) => {
        const { p50, p99, p999, max } = step.latencyUs;
        const latencies = [p50, p99, p999, max].map(formatMicroseconds);
        return rowOf(step, orDash(step.rate, formatFigure), [step.keptUp ? 'yes' : 'no', ...latencies]);
      }),
    ],
  };
}

export function hasRows({ table }: Part): boolean {
  return table.length > 1;
}

/** The scores come last, where a terminal leaves them in sight. */
export function formatScore(score: Score): string {
  const parts = [threadsPart(score), ratesPart(score), scoresPart(score)].filter(hasRows);
  const lines = parts.flatMap(({ title, paragraphs, table }) => [
    title,
    ...[...paragraphs, '', ...tabulate(table)].map((line) => line && `  ${line}`),
    '',
  ]);
  return `${[...lines, ...describeMethod(score)].join('\n')}\n`;
}
