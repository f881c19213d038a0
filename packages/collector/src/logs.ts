/** The log entries that the collector has taken from the threads, and the dirty marks that point at them. */
import {
  CHUNK_FREE,
  CHUNK_FRONTIER,
  CHUNK_KEPT,
  CHUNK_SHIFT,
  CHUNK_SUPPLY,
  CHUNK_TAKEN,
  CLEAN,
  DROPPED,
  ENTRY_COUNT,
  ENTRY_SLOTS,
  FIRST_ENTRY,
  type HeapMemory,
  logParityOf,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Owner, StartJob } from './crew/owner.js';
import { IntStack } from './int-stack.js';
import { BATCH, type Prefetcher } from './prefetcher.js';
import type { CycleWork } from './work.js';

export class Logs {
  /** The chunks of the entries that this cycle counts. */
  readonly history = new IntStack();
  /** Entries made since the first handshake. They hold this view, and are the next cycle's history. */
  private readonly recent = new IntStack();
  private readonly entries = new Int32Array(BATCH);
  private readonly units = new Int32Array(BATCH);
  private readonly clearJob: StartJob;

  constructor(
    private readonly heap: HeapMemory,
    private readonly work: CycleWork,
    private readonly prefetcher: Prefetcher,
    crew: Owner,
  ) {
    this.clearJob = crew.job('chunks', (chunks) => this.clearShare(chunks));
  }

  /** Takes the chunks that the threads gave up when they answered `request`. */
  takeChunks(request: number): void {
    const { words, chunkStates } = this.heap;
    const givenUp = CHUNK_TAKEN | (logParityOf(request) ^ 1);
    const frontier = Atomics.load(words, CHUNK_FRONTIER);
    for (let chunk = 1; chunk < frontier; chunk++) {
      if (chunkStates[chunk] !== givenUp) continue;
      chunkStates[chunk] = CHUNK_KEPT;
      this.recent.push(chunk);
    }
  }

  /**
   * Consolidates the history and clears its dirty marks. Two threads may have logged one unit, and to count
   * both entries would decrement twice. The entry that the unit points at counts.
   */
  clearDirtyMarks(): void {
    this.recent.moveTo(this.history);
    this.clearJob(this.history);
  }

  /** Any thread may clear any unit: of all its entries, only the one that it points at leads to a write. */
  private clearShare(chunks: IntStack): void {
    const { words, log } = this.heap;
    const { work } = this;
    this.forEachEntry(chunks, (entry, unit) => {
      step('clear: entry');
      if (words[unit] === entry) {
        step('clear: counts');
        words[unit] = CLEAN;
        work.logEntries++;
      } else {
        log[entry] = DROPPED;
        work.duplicateEntries++;
      }
    });
  }

  /**
   * Dirties again what `clearDirtyMarks` cleaned by mistake: a unit that a thread logged after its first
   * handshake, just before the collector cleared it.
   */
  reinforceDirtyMarks(): void {
    const { words } = this.heap;
    this.forEachEntry(this.recent, (entry, unit) => {
      if (words[unit] !== CLEAN) return;
      step('reinforce: seen clean');
      words[unit] = entry;
      this.work.reinforced++;
    });
  }

  /** Drops the recent entries that lost a race. Only a dirty unit is safe from release, and no entry may outlive its unit. */
  dropOrphans(): void {
    const { words, log } = this.heap;
    this.forEachEntry(this.recent, (entry, unit) => {
      step('consolidate: entry');
      if (words[unit] === entry) return;
      log[entry] = DROPPED;
      this.work.duplicateEntries++;
    });
  }

  /** Visits the units that were changed while the view was being taken. */
  forEachRecent(visit: (entry: number, unit: number) => void): void {
    this.forEachEntry(this.recent, visit);
  }

  /** Gives the history's chunks back to the pool. */
  discardHistory(): void {
    const { words, log, chunkStates } = this.heap;
    for (const chunk of this.history.contents()) {
      this.work.logBytes += log[chunk << CHUNK_SHIFT] * 4;
      log[chunk << CHUNK_SHIFT] = 0;
      Atomics.store(chunkStates, chunk, CHUNK_FREE);
    }
    if (this.history.length > 0) Atomics.add(words, CHUNK_SUPPLY, 1);
    this.history.clear();
  }

  /** Gives every chunk back to the pool, whoever had it. No thread may have one open. */
  discardAll(): void {
    const frontier = Atomics.load(this.heap.words, CHUNK_FRONTIER);
    for (let chunk = 1; chunk < frontier; chunk++) this.history.push(chunk);
    this.discardHistory();
  }

  forEachEntry(chunks: IntStack, visit: (entry: number, unit: number) => void): void {
    const { entries, units, prefetcher } = this;
    const { log } = this.heap;
    for (const chunk of chunks.contents()) {
      const base = chunk << CHUNK_SHIFT;
      const end = base + FIRST_ENTRY + log[base];
      for (let entry = base + FIRST_ENTRY; entry < end; ) {
        let count = 0;
        for (; entry < end && count < BATCH; entry += ENTRY_SLOTS + log[entry + ENTRY_COUNT]) {
          if (log[entry] === DROPPED) continue;
          entries[count] = entry;
          units[count++] = log[entry];
        }
        if (prefetcher.modifiedBuffer) prefetcher.touchObjects(units, count);
        for (let i = 0; i < count; i++) visit(entries[i], units[i]);
      }
    }
  }
}
