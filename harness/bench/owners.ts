/**
 * Estimates how many busy threads a collector with many threads can serve, on a machine of any size. Times come from a
 * run with one collector thread, and only counts from the runs with several.
 *
 * A job lasts as long as its busiest owner, and the serial part of a collection stays as it is. The threads served are the
 * time that one busy thread took to make the work, over the time that the collector would then need. With more owners
 * than cores, more references are passed on through the coordinator, so the counts of sendings are on the high side.
 */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TraceEvent } from '@slideheap/trace';
import type { Report } from '../run/report.js';
import { run } from './runs.js';
import type { Round } from './timing.js';

type Share = Extract<TraceEvent, { type: 'share' }>;

const LOADS = ['warehouse --scale 1', 'warehouse --scale 1 --cycles adaptive'];
const SECONDS = 6;
const OWNERS = [4, 16];
const SHARED_PHASES = ['clear', 'count', 'trace', 'sweep', 'release'];
/** Shared work takes this much longer in all: about what the group `parallel` finds on two threads. */
const OVERHEAD = 1.25;
/** What it costs both ends to pass a reference on, in references worked on. */
const COST_OF_SENDING = 0.25;
/** What it costs the coordinator to wake one helper for a job, and to read its report. */
const MS_PER_ORDER = 0.01;

/** The jobs of a run with so many owners, each as its shares. */
function jobsOf(flags: string, owners: number): Share[][] {
  const folder = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
  try {
    const trace = join(folder, 'run.jsonl');
    run(`${flags} --collector-threads ${owners} --trace ${trace}`, SECONDS);
    const jobs: Share[][] = [];
    for (const line of readFileSync(trace, 'utf8').trimEnd().split('\n')) {
      const event: TraceEvent = JSON.parse(line);
      if (event.type !== 'share') continue;
      if (event.collector === 0) jobs.push([]);
      jobs[jobs.length - 1].push(event);
    }
    return jobs;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function sum<Item>(items: readonly Item[], of: (item: Item) => number): number {
  return items.reduce((total, item) => total + of(item), 0);
}

/** A job lasts as long as its busiest owner works. */
function speedOf(jobs: readonly Share[][]): number {
  const workOf = ({ dealt, references }: Share): number => dealt + references;
  const longest = sum(jobs, (job) =>
    Math.max(...job.map((share) => workOf(share) + share.sent * COST_OF_SENDING)),
  );
  return longest === 0 ? 1 : sum(jobs.flat(), workOf) / (longest * OVERHEAD);
}

/** The time that one busy thread takes to make the work that the collector does in `collectorMs`. */
function threadsServed({ seconds, stallMs }: Report, collectorMs: number): number {
  return (seconds * 1000 - stallMs) / collectorMs;
}

export function owners(): Round {
  const round: Round = {};
  for (const load of LOADS) {
    const flags = `${load} --threads 1`;
    const alone = run(`${flags} --collector-threads 1`, SECONDS);
    const msIn = (phase: string): number => alone.work?.phaseMs[phase] ?? 0;
    const sharedMs = sum(SHARED_PHASES, msIn);
    round[`${load}: serial, %`] = 100 * (1 - sharedMs / alone.collectorMs);
    round[`${load}: 1 serves`] = threadsServed(alone, alone.collectorMs);
    for (const count of OWNERS) {
      const jobs = jobsOf(flags, count);
      const shares = jobs.flat();
      const jobsMs = sum(
        SHARED_PHASES,
        (name) => msIn(name) / speedOf(jobs.filter(([{ phase }]) => phase === name)),
      );
      const ordersPerCycle = (shares.length - jobs.length) / new Set(shares.map(({ cycle }) => cycle)).size;
      const ms = alone.collectorMs - sharedMs + jobsMs + ordersPerCycle * alone.collections * MS_PER_ORDER;
      round[`${load}: ${count} send, %`] =
        (100 * sum(shares, ({ sent }) => sent)) / sum(shares, ({ references }) => references);
      round[`${load}: ${count} share at`] = sharedMs / jobsMs;
      round[`${load}: ${count} serve`] = threadsServed(alone, ms);
    }
  }
  return round;
}
