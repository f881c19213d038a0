/** Sums up the rounds of a comparison. */
import { type Spread, spreadOf } from '@slideheap/figures/statistics';
import type { Report } from '../report.js';
import { FIGURES } from './figures.js';

/** One configuration, at one number of threads and one size of heap. */
export interface Entrant {
  readonly configuration: string;
  /** Entrants with the same setting are compared with the first of them. */
  readonly setting: string;
  /** Of `slideheap run`. */
  readonly args: readonly string[];
  /** One for each round so far. */
  readonly runs: Report[];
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
  readonly rows: readonly Row[];
}

function resultOf(name: string, entrant: Entrant, baseline: Entrant): Result | undefined {
  const valuesOf = ({ runs }: Entrant): number[] =>
    runs.map((run) => (run.ok ? FIGURES[name].of(run) : undefined) ?? Number.NaN);
  const [values, bases] = [valuesOf(entrant), valuesOf(baseline)];
  const spread = spreadOf(values);
  if (!spread || entrant === baseline) return spread;
  return { ...spread, ratio: spreadOf(values.map((value, round) => value / bases[round])) };
}

export function summarise(entrants: readonly Entrant[]): Row[] {
  return entrants.map((entrant) => {
    const baseline = entrants.find(({ setting }) => setting === entrant.setting) as Entrant;
    return {
      error: entrant.runs.find((run) => !run.ok)?.error,
      figures: Object.fromEntries(
        Object.keys(FIGURES).map((name) => [name, resultOf(name, entrant, baseline)]),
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
