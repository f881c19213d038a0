/** What a diff compares. */
import type { Unit } from '@slideheap/figures/units';
import { Distribution } from '../summary/distribution.js';
import { printable } from '../text.js';
import { type Batches, sum } from './batches.js';
import { type Estimate, ratioOf, statisticOf, totalOf } from './estimates.js';
import type { Diff } from './types.js';

/**
 * Two processes differ in ways that no batch of either shows: in compiled code, in the layout of memory, and in what
 * else the machine does. So a figure may differ by this share of the smaller value, beyond its margins.
 */
const DRIFT = { amounts: 0.1, times: 0.3, pauses: 1 };

export interface Figure {
  readonly key: string;
  readonly title: string;
  readonly unit: Unit;
  readonly perWork: boolean;
  readonly drift: number;
  /** Whether it goes by the wall clock, and so gets worse while threads wait for a core. */
  readonly isWallTime?: boolean;
  /** A difference in this figure is too small to matter if it is a tiny part of the collector's work. */
  readonly isCost?: boolean;
  /** `work` has the units of work in each batch. */
  of(batches: Batches, work: readonly number[]): Estimate | undefined;
}

function total(key: string, title: string, unit: Unit, series: string): Figure {
  const isTime = unit === 'us';
  const of: Figure['of'] = (batches, work) => totalOf(batches.valuesOf(series), work);
  return {
    key,
    title,
    unit,
    perWork: true,
    drift: isTime ? DRIFT.times : DRIFT.amounts,
    isWallTime: isTime && series !== 'cpu',
    isCost: isTime,
    of,
  };
}

/** A trace sees such an amount only when a collection counts it. Without any, the amount is unknown, and not 0. */
function countedByCollections(key: string, title: string): Figure {
  const figure = total(key, title, 'bytes', key);
  const of: Figure['of'] = (batches, work) =>
    batches.valuesOf(key).flat().length > 0 ? figure.of(batches, work) : undefined;
  return { ...figure, of };
}

function count(key: string, title: string, series: string): Figure {
  const of: Figure['of'] = (batches, work) =>
    totalOf(
      batches.valuesOf(series).map((values) => values.map(() => 1)),
      work,
    );
  return { key, title, unit: 'figure', perWork: true, drift: DRIFT.amounts, of };
}

function meanSize(key: string, title: string, series: string): Figure {
  const of: Figure['of'] = (batches) => {
    const sizes = batches.valuesOf(series);
    return ratioOf(
      sizes.map(sum),
      sizes.map(({ length }) => length),
    );
  };
  return { key, title, unit: 'bytes', perWork: false, drift: DRIFT.amounts, of };
}

function percentile(key: string, title: string, which: 'p50' | 'p99', series = 'pause'): Figure {
  const statistic = (values: readonly number[]): number => {
    const distribution = new Distribution();
    for (const us of values) distribution.add(us);
    // A trace rounds a shorter pause to 0.
    return Math.max(0.05, distribution.spread()[which]);
  };
  const of: Figure['of'] = (batches) => statisticOf(batches.valuesOf(series), statistic);
  return { key, title, unit: 'us', perWork: false, drift: DRIFT.pauses, isWallTime: true, of };
}

/** One extreme value has no margin, so it is shown and never judged. */
function most(key: string, title: string, unit: Unit, series: string): Figure {
  const of: Figure['of'] = (batches) => {
    const values = batches.valuesOf(series).flat();
    return values.length > 0 ? { value: values.reduce((a, b) => Math.max(a, b)) } : undefined;
  };
  return { key, title, unit, perWork: false, drift: 0, of };
}

function throughput(work: Diff['work']): Figure[] {
  if (work === 'second') return [];
  const [title, unit]: [string, Unit] =
    work === 'operation' ? ['operations a second', 'figure'] : ['allocation a second', 'bytes'];
  const of: Figure['of'] = (batches, units) =>
    ratioOf(
      units,
      batches.us.map((us) => us / 1e6),
    );
  return [{ key: 'throughput', title, unit, perWork: false, drift: DRIFT.times, isWallTime: true, of }];
}

export function figuresOf(sides: readonly Batches[], work: Diff['work']): Figure[] {
  const keys = [...new Set(sides.flatMap(({ samples }) => [...samples.series.keys()]))];
  const each = (prefix: string, title: (name: string) => string): Figure[] =>
    keys
      .filter((key) => key.startsWith(prefix) && sides.some((side) => side.valuesOf(key).flat().length > 0))
      .map((key) => total(key, title(printable(key.slice(prefix.length))), 'us', key));
  // Older traces lack the CPU time.
  const hasCpu = sides.every(({ samples }) => samples.series.has('cpu'));
  return [
    ...throughput(work),
    percentile('pause-p50', 'median pause', 'p50'),
    percentile('pause-p99', '99th percentile of pauses', 'p99'),
    percentile('pause-typical-max', 'longest pause of a typical collection', 'p50', 'longest-pause'),
    most('pause-max', 'longest pause', 'us', 'pause'),
    meanSize('heap-found', 'mean heap before a collection', 'found'),
    meanSize('heap-left', 'mean heap after a collection', 'left'),
    most('heap-peak', 'largest heap before a collection', 'bytes', 'found'),
    count('pauses', 'number of pauses', 'pause'),
    { ...total('pause-time', 'time in pauses', 'us', 'pause'), drift: DRIFT.pauses },
    total('stall-time', 'time in stalls', 'us', 'stall'),
    ...each('stall:', (name) => `time in ${name} stalls`),
    count('collections', 'number of collections', 'work'),
    total('collector-time', "collector's working time", 'us', 'work'),
    ...(hasCpu ? [total('collector-cpu', "collector's CPU time", 'us', 'cpu')] : []),
    { ...total('handshake-time', 'time in handshakes', 'us', 'handshakes'), drift: DRIFT.pauses },
    ...each('phase:', (name) => `time in the ${name} phase`),
    ...(work === 'byte' ? [] : [countedByCollections('allocated', 'memory allocated')]),
    countedByCollections('logged', 'log written'),
    total('traced', 'number of objects traced', 'figure', 'traced'),
  ];
}
