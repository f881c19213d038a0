/**
 * The threads of the test build, which play one schedule after another.
 *
 * A collector's successor runs on the same thread, with none of the dead one's state: real threads and ports are left to
 * the suite `kills` and to restart.test.ts. A schedule's heap is too small for `cycles: 'adaptive'` to choose a trace,
 * so the seed forces traces and counting to alternate, or to come at random.
 */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { findViolation } from '../stress/objects/linearizability.js';
import { COLLECTOR, type Job, type Level, type Order, type Outcome, PLAYERS, type Props } from './job.js';

/** A schedule takes milliseconds. Only a loop without a yield point can take this long. */
const DEADLINE_MS = 20_000;

/** CI plays the random schedules of the seeds below this. */
export const SUITE_SEEDS = 4500;
/** The mutants are tried on the objects level's random schedules of the seeds below this. */
export const OBJECTS_SEEDS = 150;

export class Team {
  private readonly workers: Worker[] = [];

  constructor(private readonly bundle: URL | string) {
    this.grow(1 + PLAYERS.length);
  }

  /** The names of the directed cases. */
  cases(level: Level = 'raw'): Promise<string[]> {
    return this.ask(COLLECTOR, { order: 'list', level });
  }

  /** After an outcome with a `failure`, the team can only be dismissed. */
  async play(job: Job): Promise<Outcome> {
    try {
      const props = await this.ask<Props>(COLLECTOR, { order: 'prepare', job });
      this.grow(props.actors);
      const outcomes = await Promise.all(
        this.workers
          .slice(0, props.actors)
          .map((_, actor) => this.ask<Outcome>(actor, { order: 'play', job, props, actor })),
      );
      const counts: Record<string, number> = {};
      const exposed: Record<string, number> = {};
      for (const outcome of outcomes) {
        addCounts(counts, outcome.counts);
        addCounts(exposed, outcome.exposed ?? {});
      }
      const history = outcomes.flatMap((outcome) => outcome.history ?? []);
      return {
        ...(outcomes.find(({ failure }) => failure) ?? { failure: findViolation(history) }),
        fingerprint: outcomes[COLLECTOR].fingerprint,
        collectorSteps: Object.assign({}, ...outcomes.map(({ collectorSteps }) => collectorSteps)),
        counts,
        history,
        exposed,
      };
    } catch (error) {
      const { name, message } = error as Error;
      return {
        failure: name === 'AbortError' ? 'a thread hung between two yield points' : message,
        fingerprint: 0,
        counts: {},
      };
    }
  }

  async dismiss(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private grow(actors: number): void {
    while (this.workers.length < actors) this.workers.push(new Worker(this.bundle));
  }

  private async ask<Answer>(actor: number, order: Order): Promise<Answer> {
    this.workers[actor].postMessage(order);
    const [answer] = await once(this.workers[actor], 'message', { signal: AbortSignal.timeout(DEADLINE_MS) });
    return answer;
  }
}

export function addCounts(totals: Record<string, number>, counts: Readonly<Record<string, number>>): void {
  for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
}
