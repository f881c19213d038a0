/** Takes configurations through the two ramps of a score. They take turns at each step, so all meet the same machine. */
import { plural } from '@slideheap/figures/units';
import { messageOf } from '../errors.js';
import type { Report } from '../report.js';
import { ratesToTry, type Scores, scoresOf } from './rates.js';

const USUAL_THREADS = [1, 2, 4, 6, 8];
const MORE_THREADS = [16, 32, 64];
/** More threads are worth having only if fewer reach less than this share of the best throughput. */
const NEAR_BEST = 0.9;

export interface Plan {
  readonly configurations: readonly string[];
  readonly threads: readonly number[];
  /** The threads of the ramp over rates. If it is unset, the ramp over threads decides. */
  readonly rateThreads: number | undefined;
  readonly rungs: number;
  readonly boundsMs: readonly number[];
}

/** Makes one run, back to back if `rate` is unset. Resolves to nothing if it was interrupted. */
export type RunStep = (configuration: string, threads: number, rate?: number) => Promise<Report | undefined>;

export type Step = Report & { readonly configuration: string };

/** The scores are `null` for a configuration whose ramp over rates did not reach its end. */
export interface Standing {
  readonly configuration: string;
  readonly maxOps: number | null;
  readonly criticalOps: number | null;
  readonly foundLimit?: boolean;
  readonly byBound: Scores['byBound'];
  /** Its scores over those of the first configuration. */
  readonly ratio?: { readonly maxOps: number | null; readonly criticalOps: number | null };
}

export interface Ramps {
  readonly ok: boolean;
  readonly interrupted: boolean;
  readonly failures: readonly string[];
  readonly rateThreads: number | null;
  readonly scores: readonly Standing[];
  readonly byThreads: readonly Step[];
  readonly byRate: readonly Step[];
}

/** Up to eight threads, or up to twice the cores if that is more. */
export function defaultThreads(cores: number): number[] {
  return [...USUAL_THREADS, ...MORE_THREADS.filter((count) => count <= 2 * cores)];
}

export function describeStep(configuration: string, threads: number, rate?: number): string {
  return `${configuration}, ${plural(threads, 'thread')}${rate === undefined ? '' : `, --rate ${rate}`}`;
}

function fewestThreadsNearBest(steps: readonly Step[]): number | undefined {
  const best = Math.max(...steps.map(({ opsPerSecond }) => opsPerSecond));
  const near = steps.filter(({ opsPerSecond }) => opsPerSecond >= best * NEAR_BEST);
  return near.length > 0 ? Math.min(...near.map(({ threads }) => threads)) : undefined;
}

class Climb {
  private readonly byThreads: Step[] = [];
  private readonly byRate: Step[] = [];
  private readonly failures: string[] = [];
  private readonly scores = new Map<string, Scores>();
  private interrupted = false;

  constructor(
    private readonly plan: Plan,
    private readonly run: RunStep,
  ) {}

  async toTheEnd(): Promise<Ramps> {
    const { plan, byThreads, byRate, failures } = this;
    for (const threads of plan.threads)
      for (const configuration of plan.configurations) await this.take(configuration, threads);
    const sound = byThreads.filter(({ ok }) => ok);
    const rateThreads = plan.rateThreads ?? fewestThreadsNearBest(sound);
    await this.rampRates(sound.filter(({ threads }) => threads === rateThreads));
    return {
      ok: !this.interrupted && failures.length === 0,
      interrupted: this.interrupted,
      failures,
      rateThreads: rateThreads ?? null,
      scores: plan.configurations.map((configuration, i) => ({
        configuration,
        ...(this.scores.get(configuration) ?? { maxOps: null, criticalOps: null, byBound: [] }),
        ...(i > 0 && { ratio: this.ratioOf(configuration) }),
      })),
      byThreads,
      byRate: plan.configurations.flatMap((name) =>
        byRate
          .filter(({ configuration }) => configuration === name)
          .sort((a, b) => Number(a.rate) - Number(b.rate)),
      ),
    };
  }

  private ratioOf(configuration: string): Standing['ratio'] {
    const [first, own] = [this.plan.configurations[0], configuration].map((name) => this.scores.get(name));
    const of = (key: 'maxOps' | 'criticalOps'): number | null =>
      own && first?.[key] ? own[key] / first[key] : null;
    return { maxOps: of('maxOps'), criticalOps: of('criticalOps') };
  }

  /** Each configuration's rates are shares of what it reached back to back, in its step of `starts`. */
  private async rampRates(starts: readonly Step[]): Promise<void> {
    const { rungs, boundsMs } = this.plan;
    const climbing = new Set(
      starts.map(({ configuration, threads, opsPerSecond }) => {
        const attempts: Step[] = [];
        return {
          configuration,
          threads,
          attempts,
          rates: ratesToTry(attempts, opsPerSecond, rungs, boundsMs),
        };
      }),
    );
    while (climbing.size > 0) {
      for (const ramp of climbing) {
        const { value: rate } = ramp.rates.next();
        if (rate === undefined) this.scores.set(ramp.configuration, scoresOf(ramp.attempts, boundsMs));
        const step = rate === undefined ? undefined : await this.take(ramp.configuration, ramp.threads, rate);
        if (step?.ok) ramp.attempts.push(step);
        else climbing.delete(ramp);
      }
    }
  }

  private async take(configuration: string, threads: number, rate?: number): Promise<Step | undefined> {
    if (this.interrupted) return undefined;
    const fail = (reason: string): number =>
      this.failures.push(`${describeStep(configuration, threads, rate)} failed: ${reason}`);
    try {
      const report = await this.run(configuration, threads, rate);
      this.interrupted = report === undefined;
      if (!report) return undefined;
      const step = { configuration, ...report };
      (rate === undefined ? this.byThreads : this.byRate).push(step);
      if (report.error !== undefined) fail(report.error);
      return step;
    } catch (error) {
      // A workload that cannot even start is the user's to mend. Later, there are results to keep.
      if (this.byThreads.length === 0) throw error;
      fail(messageOf(error));
      return undefined;
    }
  }
}

export function runRamps(plan: Plan, run: RunStep): Promise<Ramps> {
  return new Climb(plan, run).toTheEnd();
}
