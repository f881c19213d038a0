/** The two ways in which a thread runs its operations: back to back, and as they fall due. */
import {
  createLatencies,
  type Latencies,
  type LatenciesByKind,
  recordByKind,
  recordLatency,
  UNNAMED,
} from './latency.js';
import type { LongestOperations } from './marks.js';
import type { RunLength } from './settings.js';

/** A thread is on time if it is late by less than this share of the whole schedule. */
const ON_TIME = 0.01;
/** A thread has kept up if it was on time at least once after this share of its operations. */
const LAST_PART = 0.75;
/** Operations that are overdue when the schedule ends get a quarter as long again, within these limits. */
const OVERTIME_MS = { least: 100, most: 2000 };
/** So many missed operations are always recorded one by one. */
const MISSED_SAMPLES = 100_000;

/** What a loop needs of its thread. Times are in milliseconds from the start of the phase. */
export interface Driver {
  readonly thread: number;
  readonly threads: number;
  now(): number;
  /** May return early. */
  sleep(ms: number): void;
  isStopped(): boolean;
  /** Runs one operation, and gives its result. */
  operate(): unknown;
  /** Only in a run that writes a trace. */
  readonly longest?: LongestOperations;
}

/** What a loop has measured. It fills this in as it goes, so that an operation which throws loses nothing. */
export class Timings {
  readonly latencies: LatenciesByKind = new Map();
  /** How long after the due time the thread woke, for each operation that it slept for. */
  readonly wakes: Latencies = createLatencies();
  /** Operations that fell due, but for which no time was left. */
  missed = 0;
  /** Unset unless a schedule ran to its end. */
  keptUp: boolean | undefined;
}

/** Operations are dealt out to the threads in turn. */
function shareOf(operations: number, { thread, threads }: Driver): number {
  return Math.max(0, Math.ceil((operations - thread) / threads));
}

export function runBackToBack(driver: Driver, length: RunLength, { latencies }: Timings): void {
  const count = 'operations' in length ? shareOf(length.operations, driver) : Infinity;
  const deadline = 'seconds' in length ? length.seconds * 1000 : Infinity;
  for (
    let done = 0, before = driver.now();
    done < count && before < deadline && !driver.isStopped();
    done++
  ) {
    const result = driver.operate();
    // One operation's end is the next one's start, so no pause or stall can fall between two samples.
    const after = driver.now();
    recordByKind(latencies, result, after - before);
    driver.longest?.note(result, after - before);
    before = after;
  }
}

/** The thread is outside `heap.mutate` here, so the collector answers handshakes for it. Returns the time. */
function sleepUntil(driver: Driver, due: number): number {
  let now = driver.now();
  for (; now < due && !driver.isStopped(); now = driver.now()) driver.sleep(due - now);
  return now;
}

/** Operation number `n` of all threads is due at `n / rate` seconds, and its latency counts from then. */
export function runAtRate(driver: Driver, length: RunLength, rate: number, timings: Timings): void {
  const timed = 'seconds' in length;
  const endMs = 1000 * (timed ? length.seconds : length.operations / rate);
  // The rounding keeps 0.07 s at 100 a second from being more than 7.
  const count = shareOf(
    timed ? Math.ceil(Number((rate * length.seconds).toPrecision(12))) : length.operations,
    driver,
  );
  const deadline = endMs + Math.min(OVERTIME_MS.most, Math.max(OVERTIME_MS.least, endMs / 4));
  const dueAt = (index: number): number => ((index * driver.threads + driver.thread) * 1000) / rate;

  let done = 0;
  let lastOnTime = 0;
  let freeAt = 0;
  for (; done < count && (freeAt < deadline || !timed); done++) {
    const due = dueAt(done);
    if (freeAt <= due + endMs * ON_TIME) lastOnTime = done + 1;
    const wokeAt = freeAt < due ? sleepUntil(driver, due) : undefined;
    if (driver.isStopped()) return;
    if (wokeAt !== undefined) recordLatency(timings.wakes, wokeAt - due);
    const begunAt = wokeAt ?? freeAt;
    const result = driver.operate();
    freeAt = driver.now();
    driver.longest?.note(result, freeAt - begunAt);
    recordByKind(timings.latencies, result, freeAt - due);
  }

  // To drop the missed operations would hide the worst waits. A sample keeps the cost within that of the run.
  timings.missed = count - done;
  const samples = Math.min(timings.missed, Math.max(done, MISSED_SAMPLES));
  for (let sample = 0; sample < samples; sample++)
    recordByKind(timings.latencies, UNNAMED, freeAt - dueAt(done + (sample * timings.missed) / samples));
  timings.keptUp = freeAt < deadline && lastOnTime >= count * LAST_PART;
  sleepUntil(driver, endMs);
}
