/** Sets two traces side by side, and judges each difference against its noise. */
import { formatPercent } from '@slideheap/figures/units';
import { tenths } from '../span.js';
import { printable } from '../text.js';
import { BATCHES, Batches, sum } from './batches.js';
import { type Bounded, type Estimate, noiseOf } from './estimates.js';
import { type Figure, figuresOf } from './figures.js';
import type { Samples } from './samples.js';
import type { Diff, Difference, Setting, Side } from './types.js';
import { describeChange, scaleOf } from './words.js';

/** A cost that differs by less than this share of the collector's work is not worth a reader's time. */
const NEGLIGIBLE = 0.02;
/** From this slowdown on, a note tells of it. */
const BUSY = 1.25;
/** Noise of this many times the figure says only that the figure is unknown. */
const MOST_NOISE = 100;
const NO_SETTINGS = ['type', 'format', 'version', 'startedAt'];

function sideOf(batches: Batches): Side {
  const { header, section, counted, threads, notes } = batches.samples;
  const allocations = batches.valuesOf('allocated').flat();
  return {
    header,
    section,
    durationUs: tenths(sum(batches.us)),
    operations: counted.length > 0 ? sum(counted.map(({ operations = 0 }) => operations)) : null,
    allocatedBytes: sum(allocations),
    collections: allocations.length,
    threads,
    notes,
  };
}

function unitOfWork(sides: readonly Side[]): Diff['work'] {
  if (sides.every(({ operations }) => operations)) return 'operation';
  return sides.every(({ allocatedBytes }) => allocatedBytes > 0) ? 'byte' : 'second';
}

function workIn(batches: Batches, work: Diff['work']): number[] {
  if (work === 'operation') return batches.operations;
  return work === 'byte' ? batches.valuesOf('allocated').map(sum) : batches.us.map((us) => us / 1e6);
}

/** The collector's working time over its CPU time. Above 1, it has waited for a core, as other threads will have. */
function slowdownOf(batches: Batches): number {
  const [workUs, cpuUs] = ['work', 'cpu'].map((key) => sum(batches.valuesOf(key).flat()));
  return cpuUs > 0 ? Math.max(1, workUs / cpuUs) : 1;
}

interface Basis {
  readonly sides: readonly Batches[];
  readonly work: Diff['work'];
  readonly negligibleUs: number;
  readonly slowdowns: readonly number[];
}

function hasMargin(estimate: Estimate | undefined): estimate is Bounded {
  return estimate?.margin !== undefined;
}

function judge(figure: Figure, { sides, work, negligibleUs, slowdowns }: Basis): Difference {
  const { key, title, unit, perWork, isWallTime, isCost } = figure;
  const [a, b] = sides.map((batches) => figure.of(batches, workIn(batches, work)));
  const values = { key, title, unit, perWork, a: a?.value ?? null, b: b?.value ?? null };
  if (!hasMargin(a) || !hasMargin(b)) return { ...values, noise: null, verdict: 'unknown' };
  // Only the slowdown of the trace that did worse can explain the difference.
  const worse = Number(b.value > a.value === (key !== 'throughput'));
  const factor = (1 + figure.drift) * (isWallTime ? slowdowns[worse] : 1);
  const chance = noiseOf(a, b, factor);
  if (chance > MOST_NOISE * Math.max(a.value, b.value)) return { ...values, noise: null, verdict: 'unknown' };
  const noise = Math.max(chance, isCost ? negligibleUs : 0);
  const direction = b.value > a.value ? 'higher' : 'lower';
  return { ...values, noise, verdict: Math.abs(b.value - a.value) > noise ? direction : 'within-noise' };
}

/** Every field of the header is a setting, also one that this version does not know, but for those that name the file. */
function settingsIn({ header, threads }: Side): Map<string, Setting> {
  const { labels, ...ofHeap } = header;
  const settings: [string, unknown][] = [
    ...Object.entries({ ...ofHeap, threads }).filter(([name]) => !NO_SETTINGS.includes(name)),
    ...Object.entries(labels ?? {}).map(([name, value]): [string, unknown] => [`labels.${name}`, value]),
  ];
  const textOf = (value: unknown): string =>
    Array.isArray(value) ? value.join() || 'none' : JSON.stringify(value);
  return new Map(
    settings.map(([name, value]) => [name, typeof value === 'object' ? textOf(value) : (value as Setting)]),
  );
}

function settingsOf(...sides: [Side, Side]): Diff['settings'] {
  const [a, b] = sides.map(settingsIn);
  return [...new Set([...a.keys(), ...b.keys()])]
    .map((name) => ({ name, a: a.get(name) ?? null, b: b.get(name) ?? null }))
    .filter((setting) => setting.a !== setting.b);
}

function* notesOn(a: Side, b: Side, work: Diff['work'], slowdowns: readonly number[]): Generator<string> {
  const partOf = ({ section }: Side): string =>
    section === null ? 'the whole trace' : `the section "${printable(section)}"`;
  if (a.section !== b.section)
    yield `This compares ${partOf(a)} of A with ${partOf(b)} of B. Use --whole to compare both whole traces.`;
  if (!a.header.cycleFilters && !b.header.cycleFilters)
    yield 'Both traces are of an older release, which did not record the cycle filters, the prefetching or the other options.';
  const uncounted = a.operations ? 'B has no' : b.operations ? 'A has no' : 'Neither trace has a';
  if (work !== 'operation')
    yield `${uncounted} count of operations, so the unit of work is ${work === 'byte' ? 'the memory allocated' : 'time'}. heap.mark(name, { operations }) gives a count.`;
  for (const [side, { collections, notes }] of [a, b].entries()) {
    const name = 'AB'[side];
    if (slowdowns[side] >= BUSY)
      yield `${name} ran on a busy machine: its collector had a core for ${formatPercent(1 / slowdowns[side])} of its working time. The noise of times allows for that.`;
    if (collections < BATCHES)
      yield `${name} has fewer than ${BATCHES} collections, so only large changes can show. Record a longer run.`;
    for (const note of notes) yield `${name}: ${note}`;
  }
}

export function diffSamples(first: Samples, second: Samples): Diff {
  const sides = [new Batches(first), new Batches(second)];
  const [a, b] = sides.map(sideOf);
  const work = unitOfWork([a, b]);
  const collectorUs = sides.map((side) => sum(side.valuesOf('work').flat()) / sum(workIn(side, work)) || 0);
  const negligibleUs = NEGLIGIBLE * Math.max(...collectorUs);
  const slowdowns = sides.map(slowdownOf);
  const figures = figuresOf(sides, work).map((figure) =>
    judge(figure, { sides, work, negligibleUs, slowdowns }),
  );
  const scale = scaleOf({ a, b, work });
  return {
    a,
    b,
    work,
    settings: settingsOf(a, b),
    figures,
    changes: figures
      .filter(({ verdict }) => verdict === 'higher' || verdict === 'lower')
      .map((figure) => ({ key: figure.key, text: describeChange(figure, scale) })),
    notes: [...notesOn(a, b, work, slowdowns)],
  };
}
