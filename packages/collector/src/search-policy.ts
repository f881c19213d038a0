/**
 * Decides which cycles search for the garbage that counting or a young trace leaves, and whether by a trial or by a whole trace.
 * It goes by counts and never by a clock, so that a seeded schedule replays.
 */
import { type Algorithm, hasBackupTraces, hasTrials, liveBytesOf, liveObjectsOf } from '@slideheap/heap';
import type { SearchChoice, SearchReason } from '@slideheap/trace';
import { hasGrown, SUSPICIOUS_GROWTH } from './headroom.js';
import type { Parts } from './parts.js';
import { RecountPolicy } from './recount-policy.js';
import { diedOld } from './work.js';

/** Garbage outlives one trial more than its candidate sits out. */
const MAX_CYCLES_BETWEEN_TRIALS = 8;
const MAX_CYCLES_BETWEEN_BACKUPS = 64;
/** Other work, in objects and log entries, that must be done for each object that a trial traced in vain. */
const WORK_PER_WASTED_TRACE = 4;

/** What each piece of counting costs, as measured, in objects marked by a recounting trace. */
const COSTS = { promotion: 3, oldDeath: 4, wastedTrace: 4, logEntry: 4 };
/** What each further thread adds to the speed of a phase that it shares. A trial is not shared. */
const GAIN_PER_THREAD = 3 / 4;
/** A trace also condemns and sweeps, however little is alive. */
const LEAST_TRACING_COST = 1000;
/** A trace does not show what counting would waste. The last figures fade by this at each, until counting is tried again. */
const FADING = { wasted: 7 / 8, heldByDead: 15 / 16 };

/** Garbage is gone at the end of this many cycles that started after it became garbage. */
export function cyclesToFree(algorithm: Algorithm): number {
  if (hasTrials(algorithm)) return (algorithm.delay + 1) * MAX_CYCLES_BETWEEN_TRIALS;
  return hasBackupTraces(algorithm) ? MAX_CYCLES_BETWEEN_BACKUPS : 1;
}

export class SearchPolicy {
  /** What the present cycle has chosen. A plan that always traces, or never, asks for nothing. */
  choice: SearchChoice;
  /** Whether some cycles search and others do not. */
  private readonly searches: boolean;
  private cyclesSinceSearch = 0;
  private workOwed = 0;
  /**
   * What each of the last searches left, the oldest first, less what later trials freed. A trial takes the candidates
   * that were waiting at the first of these, so that one holds no garbage.
   */
  private sizes: number[];
  private bytesBeforeTrial = 0;
  /** The live objects that the last trial traced. */
  private wasted = 0;
  /** Of the old objects that died in the cycle of the last trial, the share that the trial freed. */
  private cyclicShare = 0;
  /** Of the objects promoted between the last two traces, the share that only the second found dead. */
  private mortality = 0;
  private promotedSinceTrace = 0;
  private last = { promoted: 0, diedOld: 0, traced: false };
  /** What counting promoted beyond what the trace before it found alive: new objects that only dead old ones held. */
  private heldByDead = 0;
  readonly recounts: RecountPolicy;

  constructor(
    private readonly parts: Pick<
      Parts,
      'heap' | 'algorithm' | 'work' | 'candidates' | 'counts' | 'uncounted'
    >,
    private readonly ownersOfTrace: () => number,
    private readonly forcesTrace?: () => boolean | undefined,
    forcesUncounted?: () => boolean,
  ) {
    this.recounts = new RecountPolicy(parts, cyclesToFree(parts.algorithm), forcesUncounted);
    this.choice = { search: parts.algorithm.plan === 'mark-sweep' ? 'trace' : 'none', searchReason: 'plan' };
    this.searches = hasTrials(parts.algorithm) || hasBackupTraces(parts.algorithm);
    this.sizes = Array(parts.algorithm.delay + 1).fill(0);
  }

  /** Called once a cycle, before it frees anything. */
  choosesTrace(full: boolean): boolean {
    const { algorithm, work, heap } = this.parts;
    const oldBytes = liveBytesOf(heap.accounts) - work.newBytes;
    this.cyclesSinceSearch++;
    this.workOwed -= work.newObjects + work.logEntries;
    const countingCost = this.last.promoted * COSTS.promotion + this.last.diedOld * COSTS.oldDeath;
    const recount = this.recounts.reasonToTrace(full, countingCost);
    if (recount) this.choice = { search: 'trace', searchReason: recount };
    else if (algorithm.cycles === 'adaptive') this.choice = this.weigh(this.reasonForTrial(full, oldBytes));
    else {
      const reason = hasBackupTraces(algorithm) ? this.reasonForBackup(full, oldBytes) : undefined;
      const otherwise = this.searches ? 'put-off' : 'plan';
      this.choice = { search: reason ? 'trace' : 'none', searchReason: reason ?? otherwise };
    }
    return this.choice.search === 'trace';
  }

  /** Called in the place of `choosesTrace`, by a collector that has taken over and has no counts. */
  chooseRecovery(): void {
    if (this.parts.algorithm.plan !== 'none') this.choice = { search: 'trace', searchReason: 'restart' };
  }

  /** Called in a cycle that has counted, after its release. */
  choosesTrial(full: boolean): boolean {
    const { algorithm, candidates, heap } = this.parts;
    if (!hasTrials(algorithm)) return false;
    this.bytesBeforeTrial = liveBytesOf(heap.accounts);
    if (candidates.size === 0) {
      this.choice = { ...this.choice, searchReason: 'no-candidates' };
      // Every garbage cycle holds a candidate, so this is as good as a search.
      this.sizes.fill(this.bytesBeforeTrial);
      this.cyclesSinceSearch = 0;
      return false;
    }
    const reason = this.reasonForTrial(full, this.bytesBeforeTrial);
    if (reason) this.choice = { ...this.choice, search: 'trial', searchReason: reason };
    return reason !== undefined;
  }

  /** A `full` trial has taken every candidate. */
  noteTrial(full: boolean): void {
    const { work, heap } = this.parts;
    const bytes = liveBytesOf(heap.accounts);
    const freed = this.bytesBeforeTrial - bytes;
    this.wasted = Math.max(0, work.traced - work.freedByCycle);
    this.cyclicShare = work.freedByCycle / (work.freedByCycle + work.freedByCount || 1);
    this.sizes = [...this.sizes.slice(1).map((size) => Math.max(0, size - freed)), bytes];
    this.noteSearch(full);
  }

  noteTrace(): void {
    this.mortality = Math.min(1, diedOld(this.parts.work) / (this.promotedSinceTrace || 1));
    this.promotedSinceTrace = 0;
    this.wasted *= FADING.wasted;
    this.heldByDead *= FADING.heldByDead;
    this.noteSearch(true);
    this.recounts.startPeriod();
  }

  /** Called at the end of each cycle. Returns the live bytes, without any growth that may yet prove to be garbage. */
  endCycle(): number {
    const { algorithm, work, heap } = this.parts;
    const bytes = liveBytesOf(heap.accounts);
    const traced = this.choice.search === 'trace';
    if (!traced) this.heldByDead = this.last.traced ? Math.max(0, work.promoted - this.last.promoted) : 0;
    // Only a trace tells which new objects survive, so `rc` goes by its last one.
    if (traced || algorithm.plan !== 'rc')
      this.last = { promoted: work.promoted, diedOld: diedOld(work), traced };
    this.promotedSinceTrace += work.promoted;
    // Counting frees too, and what grows in the place of that is not confirmed.
    this.sizes = this.sizes.map((size) => Math.min(size, bytes));
    return Math.min(this.searches ? this.sizes[0] : bytes, this.recounts.endCycle(bytes));
  }

  /** The old objects that may have died in this cycle, and that only a later search would find. */
  suspects(): number {
    const { algorithm, candidates, work } = this.parts;
    return hasTrials(algorithm) ? candidates.size : work.promoted * this.mortality;
  }

  private noteSearch(leftNoGarbage: boolean): void {
    this.cyclesSinceSearch = 0;
    this.workOwed = this.wasted * WORK_PER_WASTED_TRACE;
    if (leftNoGarbage) this.sizes.fill(liveBytesOf(this.parts.heap.accounts));
  }

  private hasGrown(bytes: number, share: number): boolean {
    return hasGrown(this.parts, this.sizes[this.parts.algorithm.delay], bytes, share);
  }

  /** A trial that traced much and freed little puts off the next one. */
  private reasonForTrial(full: boolean, bytes: number): SearchReason | undefined {
    const { trialEvery } = this.parts.algorithm;
    if (full) return 'full';
    if (this.cyclesSinceSearch >= (trialEvery ?? MAX_CYCLES_BETWEEN_TRIALS)) return 'age';
    if (trialEvery) return undefined;
    if (this.workOwed <= 0) return 'affordable';
    return this.hasGrown(bytes, SUSPICIOUS_GROWTH.trial) ? 'growth' : undefined;
  }

  private reasonForBackup(full: boolean, bytes: number): SearchReason | undefined {
    if (full) return 'full';
    if (this.cyclesSinceSearch >= MAX_CYCLES_BETWEEN_BACKUPS) return 'age';
    if (this.parts.algorithm.plan === 'generational' && this.forcesTrace?.()) return 'forced';
    return this.hasGrown(bytes, SUSPICIOUS_GROWTH.backup) ? 'growth' : undefined;
  }

  /** Expects as many objects to survive and to die as in the last cycle. `rc` counts every new object up and down. */
  private weigh(reasonForTrial: SearchReason | undefined): SearchChoice {
    const { algorithm, work, heap } = this.parts;
    const old = liveObjectsOf(heap.accounts) - work.newObjects;
    const { last } = this;
    const survivors = Math.min(last.promoted, work.newObjects);
    const deaths = Math.min(last.diedOld, old);
    const hidden = last.traced ? Math.min(this.heldByDead, work.newObjects) : 0;
    const extra = algorithm.plan === 'rc' ? work.newObjects - survivors : hidden;
    const wasted = reasonForTrial ? this.wasted * COSTS.wastedTrace : 0;
    const serial = wasted + deaths * this.cyclicShare * COSTS.oldDeath;
    const countingCost = Math.round(
      (survivors + extra) * COSTS.promotion +
        (deaths + extra) * COSTS.oldDeath +
        work.logEntries * COSTS.logEntry +
        wasted +
        serial * (this.ownersOfTrace() - 1) * GAIN_PER_THREAD,
    );
    const tracingCost = LEAST_TRACING_COST + old + survivors - deaths;
    const forced = this.forcesTrace?.();
    const costs = { countingCost, tracingCost };
    return (forced ?? tracingCost < countingCost)
      ? { search: 'trace', searchReason: forced ? 'forced' : 'cheaper', ...costs }
      : { search: 'none', searchReason: 'put-off', ...costs };
  }
}
