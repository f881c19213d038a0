/** Sums up the rounds of a comparison. */
import { median, type Spread, spreadOf } from '@slideheap/figures/statistics';
import type { Report } from '../report.js';
import { FIGURES } from './figures.js';

/** A run whose process gave no report has only its error. */
export type Run = Report | { readonly ok: false; readonly error: string };

/** One configuration, at one number of threads, one size of heap and one headroom. */
export interface Entrant {
  readonly configuration: string;
  /** Entrants with the same setting are compared with the first of them. */
  readonly setting: string;
  readonly threads: number;
  /** As `run` is given it. */
  readonly heap: number | 'auto' | undefined;
  /** Of `slideheap run`. */
  readonly args: readonly string[];
  /** One for each round so far. */
  readonly runs: Run[];
}

export interface Result extends Spread {
  /** Over the baseline's, taken within each round, where both met the same machine. */
  readonly ratio?: Spread;
}

export interface Row extends Entrant {
  readonly error?: string;
  readonly figures: Readonly<Record<string, Result | undefined>>;
}

/** What `--json` prints. */
export interface Comparison {
  readonly ok: boolean;
  readonly interrupted: boolean;
  readonly command: string;
  readonly machine: string;
  /** Of every run, or `null` if operations ran back to back. */
  readonly rate: number | null;
  readonly rounds: number;
  /** For each number of threads, the least heap of the first configuration, if heaps were given as multiples of it. */
  readonly leastHeaps?: readonly { readonly threads: number; readonly minHeapBytes: number }[];
  readonly rows: readonly Row[];
}

export function soundRunsOf({ runs }: Entrant): Report[] {
  return runs.filter((run): run is Report => run.ok);
}

/** Cai and others' distilled cost: what the application takes at most, if no collector hinders it. */
function distilledUsOf(entrants: readonly Entrant[]): number {
  const costs = entrants.map((entrant) =>
    median(soundRunsOf(entrant).map((run) => ((run.cpuMs - run.collectorCpuMs) * 1000) / run.operations)),
  );
  return Math.min(...costs.filter(Number.isFinite));
}

function resultOf(
  name: string,
  entrant: Entrant,
  baseline: Entrant,
  distilledUs: number,
): Result | undefined {
  const valuesOf = ({ runs }: Entrant): number[] =>
    runs.map((run) => (run.ok ? FIGURES[name].of(run, distilledUs) : undefined) ?? Number.NaN);
  const [values, bases] = [valuesOf(entrant), valuesOf(baseline)];
  const spread = spreadOf(values);
  if (!spread || entrant === baseline) return spread;
  return { ...spread, ratio: spreadOf(values.map((value, round) => value / bases[round])) };
}

export function summarise(entrants: readonly Entrant[]): Row[] {
  return entrants.map((entrant) => {
    const baseline = entrants.find(({ setting }) => setting === entrant.setting) as Entrant;
    const distilledUs = distilledUsOf(entrants.filter(({ threads }) => threads === entrant.threads));
    return {
      error: entrant.runs.find((run) => !run.ok)?.error,
      figures: Object.fromEntries(
        Object.keys(FIGURES).map((name) => [name, resultOf(name, entrant, baseline, distilledUs)]),
      ),
      ...entrant,
    };
  });
}

/** The rows of each setting, in order. */
export function bySetting(rows: readonly Row[]): [setting: string, rows: Row[]][] {
  return [...new Set(rows.map(({ setting }) => setting))].map((setting) => [
    setting,
    rows.filter((row) => row.setting === setting),
  ]);
}
