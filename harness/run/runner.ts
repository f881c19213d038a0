/**
 * Takes a run through its phases:
 *
 * 1. Every thread loads the workload, whose live size decides the default heap.
 * 2. The threads attach and build their data. A full collection clears what that left behind.
 * 3. The warm-up, if there is one. The measured phase, and a full collection to find the live size.
 * 4. The snapshot, if one is wanted, and the workload's check.
 * 5. With `verify`: the heap is verified, the data dropped and collected, and the heap verified again.
 *
 * A workload's code runs only on worker threads, so that this one can always end the run.
 */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { setTimeout as delay } from 'node:timers/promises';
import { formatBytes, formatCount } from '@slideheap/figures/units';
import { leaksOf } from '@slideheap/heap';
import { type CollectionReport, createHeap, type Heap, type HeapStats } from 'slideheap';
import { Board } from './board.js';
import { Crew, type Member } from './crew.js';
import { codeOf, fromFailure, messageOf, UsageError } from './errors.js';
import { isTraced, labelsOf, PhaseMarks } from './marks.js';
import { createReport, type Findings, type Report } from './report.js';
import {
  DEFAULT_SECONDS,
  defaultHeapBytes,
  MAX_HEAP_BYTES,
  type RunLength,
  type RunSettings,
} from './settings.js';
import type { Measurement } from './thread.js';

/** How long threads get to finish their operation when a run is cut short. */
const GRACE_MS = 1000;
const COLLECTIONS = 'slideheap:collection';

export type Phase = 'starting' | 'loading' | 'warming up' | 'running' | 'checking' | 'verifying' | 'closing';

export interface Progress {
  readonly phase: Phase;
  readonly length: RunLength | undefined;
  readonly seconds: number;
  readonly operations: number;
  readonly stats: HeapStats | undefined;
}

export class Runner {
  private readonly findings: Findings = {
    output: [],
    timings: [],
    seconds: 0,
    operations: 0,
    checked: false,
    interrupted: false,
  };
  private readonly board: Board;
  private readonly abort = new AbortController();
  private phase: Phase = 'starting';
  private length: RunLength | undefined;
  private heap: Heap | undefined;
  /** Only in a run that writes a trace. */
  private marks: PhaseMarks | undefined;
  private baseline: HeapStats | undefined;

  /** `print` is given each line of the workload's output as it comes. */
  constructor(
    private readonly settings: RunSettings,
    private readonly print: (line: string) => void,
  ) {
    this.board = Board.create(settings.threads);
  }

  /** Throws only a `UsageError`. Any other failure is in the report. No thread outlives the call. */
  async run(): Promise<Report> {
    const print = (line: string): void => {
      this.findings.output.push(line);
      this.print(line);
    };
    const crew = new Crew(this.settings, this.board, print, (error: Error) => this.cutShort(error));
    subscribe(COLLECTIONS, this.notePeak);
    try {
      await this.runPhases(crew);
    } catch (error) {
      this.cutShort(error);
    }
    unsubscribe(COLLECTIONS, this.notePeak);
    this.phase = 'closing';
    this.marks?.begin('closing');
    await crew.dismiss();
    this.findings.droppedTraceEvents = this.readStats()?.droppedTraceEvents;
    await this.heap?.close().catch((error: unknown) => this.cutShort(error));

    const { aborted, reason } = this.abort.signal;
    if (reason instanceof UsageError) throw reason;
    if (aborted && !this.findings.interrupted) this.findings.error = this.explain(reason);
    return createReport(this.settings, this.findings);
  }

  interrupt(): void {
    if (!this.abort.signal.aborted) this.findings.interrupted = true;
    this.cutShort(new Error('interrupted'));
  }

  progress(): Progress {
    const { phase, length, board } = this;
    const stats = ['loading', 'warming up', 'running'].includes(phase)
      ? this.readStats(this.baseline)
      : undefined;
    return { phase, length, seconds: board.elapsed(), operations: board.operations(), stats };
  }

  /** The heap only shrinks in a collection, so its peak in the measured phase is in one of that phase, or in the next. */
  private readonly notePeak = (message: unknown): void => {
    const { cycle, peakBytes } = message as CollectionReport;
    const { findings, baseline } = this;
    if (baseline && cycle > baseline.collections && !findings.collected)
      findings.peakBytes = Math.max(findings.peakBytes ?? 0, peakBytes);
  };

  /** The first reason stands: those that follow are its consequences. */
  private cutShort(reason: unknown): void {
    this.board.stop();
    this.abort.abort(reason);
  }

  /** Waits for `work`, but throws as soon as the run is cut short. */
  private until<T>(work: Promise<T>): Promise<T> {
    const { signal } = this.abort;
    return new Promise((resolve, reject) => {
      const onAbort = (): void => reject(signal.reason);
      if (signal.aborted) onAbort();
      signal.addEventListener('abort', onAbort);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort));
    });
  }

  private readStats(since?: HeapStats): HeapStats | undefined {
    try {
      return this.heap?.stats({ since });
    } catch (error) {
      this.cutShort(error);
      return undefined;
    }
  }

  private async runPhases(crew: Crew): Promise<void> {
    const { settings, findings } = this;
    const [first] = crew.members;
    const [{ liveBytes, operationsPerThread }] = await this.until(crew.callAll('load'));
    this.length =
      settings.length ??
      (operationsPerThread
        ? { operations: operationsPerThread * settings.threads }
        : { seconds: DEFAULT_SECONDS });
    const heap = await this.openHeap(liveBytes);

    this.phase = 'loading';
    if (isTraced(settings)) this.marks = new PhaseMarks(heap, this.board);
    this.marks?.begin('loading');
    await this.until(crew.callAll('attach', heap.descriptor));
    await this.until(first.call('setup'));
    await this.until(crew.callAll('setupThread'));
    await this.until(heap.collect());

    const warmupOperations = await this.warmUp(crew);
    this.baseline = heap.stats();
    this.phase = 'running';
    this.marks?.begin('measured');
    await this.measure(crew, this.length);

    this.phase = 'checking';
    this.marks?.begin('checking');
    await this.until(heap.collect());
    findings.collected = heap.stats({ since: this.baseline });
    if (settings.snapshot !== undefined) await this.until(heap.writeSnapshot(settings.snapshot));
    findings.snapshot = settings.snapshot;
    await this.until(first.call('check', warmupOperations + findings.operations));
    findings.checked = true;

    if (settings.verify) {
      this.phase = 'verifying';
      this.marks?.begin('verifying');
      findings.verified = await this.until(heap.verify());
    }
    await this.until(first.call('teardown'));
    await this.until(crew.callAll('detach'));
    if (settings.verify) await this.findLeaks(heap);
  }

  private async openHeap(liveBytes: number | undefined): Promise<Heap> {
    const { settings, findings } = this;
    if (settings.heapBytes === undefined && liveBytes !== undefined && liveBytes > MAX_HEAP_BYTES)
      throw new UsageError(
        `this workload keeps about ${formatBytes(liveBytes)} alive, and a heap holds at most ${formatBytes(MAX_HEAP_BYTES)}. Make it smaller.`,
      );
    findings.expectedLiveBytes = liveBytes;
    const leaks = leaksOf(settings.algorithm) !== 'nothing';
    const maxBytes = settings.heapBytes ?? (leaks ? 'auto' : defaultHeapBytes(liveBytes, settings.threads));
    if (maxBytes !== 'auto') findings.heapBytes = maxBytes;
    try {
      // Not cut short: a heap that nobody waited for could not be closed.
      this.heap = await createHeap({ ...settings.heap, maxBytes, traceLabels: labelsOf(settings) });
      findings.heapBytes ??= this.heap.stats().maxBytes;
      return this.heap;
    } catch (error) {
      const code = codeOf(error);
      throw code === 'ERR_INVALID_ARGUMENT' || code === 'ERR_TRACE_FILE'
        ? new UsageError(messageOf(error))
        : error;
    }
  }

  /** Has every thread run operations. `keep` is given what each has measured, even if the run is cut short. */
  private async operate(
    crew: Crew,
    length: RunLength,
    keep?: (measurement: Measurement) => void,
  ): Promise<void> {
    const operateOne = async (member: Member): Promise<void> => {
      const measurement = await member.call('measure', length);
      keep?.(measurement);
      if (measurement.failure) throw fromFailure(measurement.failure);
    };
    const stopCounting = this.marks?.countOperations();
    const all = Promise.all(
      crew.members.map((member) => operateOne(member).catch((error: unknown) => this.cutShort(error))),
    );
    try {
      await this.until(all);
    } catch (reason) {
      await Promise.race([all, delay(GRACE_MS, undefined, { ref: false })]);
      throw reason;
    } finally {
      stopCounting?.();
    }
  }

  /** Returns the number of operations. No collection is forced afterwards, so measuring begins in a heap at work. */
  private async warmUp(crew: Crew): Promise<number> {
    const seconds = this.settings.warmupSeconds;
    if (seconds === 0) return 0;
    this.phase = 'warming up';
    this.marks?.begin('warm-up');
    await this.operate(crew, { seconds });
    const operations = this.board.operations();
    this.board.reset();
    return operations;
  }

  private async measure(crew: Crew, length: RunLength): Promise<void> {
    const { board, findings } = this;
    const cpuBefore = process.cpuUsage();
    try {
      await this.operate(crew, length, ({ seconds, timings }: Measurement) => {
        findings.seconds = Math.max(findings.seconds, seconds);
        findings.timings.push(timings);
      });
    } catch (reason) {
      findings.seconds = board.elapsed();
      throw reason;
    } finally {
      const { user, system } = process.cpuUsage(cpuBefore);
      findings.cpuMs = (user + system) / 1000;
      findings.operations = board.operations();
      findings.stats = this.readStats(this.baseline);
    }
  }

  private async findLeaks(heap: Heap): Promise<void> {
    await this.until(heap.collect());
    const { objects, reachableObjects } = await this.until(heap.verify());
    this.findings.leakedObjects = objects;
    const isExpected = reachableObjects === 0 && leaksOf(this.settings.algorithm) !== 'nothing';
    if (objects === 0 || isExpected) return;
    const cause =
      objects === reachableObjects || leaksOf(this.settings.algorithm) !== 'nothing'
        ? "A global still reaches them: clear it in the workload's teardown."
        : `Nothing reaches ${formatCount(objects - reachableObjects)} of them, which is a fault of the collector.`;
    throw new Error(`objects leaked: ${formatCount(objects)}. ${cause}`);
  }

  private explain(error: unknown): string {
    if (codeOf(error) !== 'ERR_HEAP_FULL') return messageOf(error);
    const { expectedLiveBytes } = this.findings;
    const estimate = expectedLiveBytes
      ? ` This workload expects ${formatBytes(expectedLiveBytes)} of live data.`
      : '';
    return `${messageOf(error).replace('maxBytes', '--heap')}${estimate} [ERR_HEAP_FULL]`;
  }
}
