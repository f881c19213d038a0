/**
 * Soft handshakes. The collector posts a request and waits until every thread has answered it. A running
 * thread answers at its next safepoint and goes on. For an idle one the collector answers, and holds only that one.
 */
import {
  ANSWERED,
  BLOCK_PARITY,
  birthOf,
  blameLaggard,
  CLOSING,
  closedError,
  DOORBELL,
  describe,
  EPOCH_MASK,
  HANDSHAKE_SHIFT,
  HANDSHAKES,
  type HandshakeName,
  type HeapMemory,
  handshakeOf,
  IDLE,
  LAST_BIRTH,
  LISTENING,
  LOG_PARITY,
  MARK_ROOTS,
  OVERDUE_MS,
  PROGRESS,
  prepareAnswer,
  REQUEST,
  requireCollector,
  SEQUENCE_MASK,
  SEQUENCE_SHIFT,
  SNOOP,
  STAMP,
  STATE,
  STOP,
  SUSPENDED,
  sequenceOf,
  setBirth,
  signal,
  WATCH_MS,
  writeNotice,
} from '@slideheap/heap';
import { nap, now, sleepAsync, step } from '@slideheap/sync';
import type { Member, Members } from './members.js';
import { microseconds, type Recorder } from './recorder.js';

/** About what it costs to sleep and be woken. A busy thread usually answers sooner. */
const SPIN_MS = 0.05;
/** Until then the collector looks again by itself. To wake it would cost a thread more than its answer does. */
const NAP_UNTIL_MS = 10;
/** After this long, other threads stop waiting for the pace's sake, and the trace names the laggard. */
const OVERDUE_AFTER_MS = 250;
const WARN_AFTER_MS = 2000;

/** In a traced heap, a request is posted at least this often, except during a phase. */
export const PROBE_MS = 20;

const LASTING_BITS = EPOCH_MASK | SNOOP | BLOCK_PARITY | LOG_PARITY;

/** A `halt` is a stop at which the threads also give up all that a snapshot needs. */
type Handshake = HandshakeName | 'halt';

function nextEpoch(state: number): number {
  return (state & ~EPOCH_MASK) | (((state & EPOCH_MASK) % EPOCH_MASK) + 1);
}

/** What each handshake changes in a thread's state. */
const CHANGES: Record<Handshake, (state: number) => number> = {
  snoop: (state) => nextEpoch(state) | SNOOP,
  first: (state) => state ^ BLOCK_PARITY ^ LOG_PARITY,
  second: (state) => state ^ LOG_PARITY,
  third: (state) => state,
  fourth: (state) => ((state & ~SNOOP) ^ LOG_PARITY) | MARK_ROOTS,
  stop: (state) => state | STOP,
  halt: (state) => (nextEpoch(state) ^ BLOCK_PARITY ^ LOG_PARITY) | MARK_ROOTS | STOP,
  resume: (state) => state & ~SNOOP,
  probe: (state) => state,
};

export class Handshakes {
  /** The last request that was posted. */
  request: number;
  /** The time spent in handshakes so far. */
  waitedMs = 0;
  private readonly words: Int32Array;
  private complaints = 0;

  constructor(
    private readonly heap: HeapMemory,
    /** It is 0 without a log, where every object stays dirty for life. */
    private readonly birthStep: 0 | 1,
    private readonly members: Members,
    private readonly recorder: Recorder,
    private readonly warn: (message: string) => void,
    private readonly onDone: (name: HandshakeName) => void,
  ) {
    this.words = heap.words;
    this.request = Atomics.load(heap.words, REQUEST) & ~CLOSING;
    // What a collector that died in a handshake has left.
    Atomics.store(heap.words, LISTENING, 0);
    Atomics.store(heap.words, OVERDUE_MS, 0);
  }

  /** Returns `false` if some thread has not answered within `patienceMs`. Throws if the heap is closed. */
  async perform(name: Handshake, patienceMs = Infinity): Promise<boolean> {
    const { words, recorder } = this;
    const start = now();
    step('handshake: start');
    if (!this.post(name)) throw closedError();
    recorder.recordRequest(this.request, start);
    step('handshake: posted');
    let waiting = this.members.all();
    let listening = false;
    // Counted in slices, so that time in which the whole process was held is blamed on nobody.
    let sleptMs = 0;
    for (;;) {
      const bell = Atomics.load(words, DOORBELL);
      waiting = waiting.filter((member) => !this.obtainAnswer(member));
      if (waiting.length === 0) break;
      step('handshake: waiting');
      if (listening) {
        this.watchLaggards(waiting, sleptMs);
        if (sleptMs >= patienceMs) break;
        const before = now();
        await sleepAsync(words, DOORBELL, bell, WATCH_MS);
        sleptMs += Math.min(now() - before, 10 * WATCH_MS);
        requireCollector(this.heap);
      } else if (now() - start < NAP_UNTIL_MS) {
        if (now() - start > SPIN_MS) nap(words, DOORBELL);
      } else {
        // One more look follows, for a thread that answered just before it could see this.
        Atomics.store(words, LISTENING, 1);
        listening = true;
      }
    }
    Atomics.store(words, LISTENING, 0);
    if (this.complaints > 0) Atomics.store(words, OVERDUE_MS, 0);
    this.complaints = 0;
    Atomics.add(words, PROGRESS, 1);
    const ms = now() - start;
    this.waitedMs += ms;
    recorder.drainAll();
    if (waiting.length === 0)
      recorder.record({ type: 'handshake', ...recorder.about(this.request), us: microseconds(ms) }, start);
    this.onDone(handshakeOf(this.request));
    step('handshake: done');
    return waiting.length === 0;
  }

  /**
   * An idle thread may read without entering, and trusts what it read if its stamp has not changed. Others ran on
   * after its answer, so the stamp must change once more before anything is freed inside the stop.
   */
  announceAllStopped(): void {
    for (const { record } of this.members.all()) Atomics.add(this.words, record + STAMP, 1);
  }

  /** Posts a probe, if the last request is `ms` old. Every handshake must be over, for a thread answers only the latest request. */
  probe(ms: number): void {
    if (this.request & STOP || this.recorder.sincePosted(this.request) < ms) return;
    this.post('probe');
    step('probe: posted');
  }

  /** Returns `false` if the heap is closed. */
  private post(name: Handshake): boolean {
    const previous = this.request;
    const request =
      CHANGES[name](previous & LASTING_BITS) |
      (HANDSHAKES.indexOf(name === 'halt' ? 'stop' : name) << HANDSHAKE_SHIFT) |
      (((sequenceOf(previous) + 1) & SEQUENCE_MASK) << SEQUENCE_SHIFT);
    if ((request ^ previous) & BLOCK_PARITY)
      setBirth(this.words, request, Math.max(birthOf(this.words, previous) - this.birthStep, LAST_BIRTH));
    // The fence: a thread that answers this request sees all that the collector wrote before it.
    if (Atomics.compareExchange(this.words, REQUEST, previous, request) !== previous) return false;
    if (previous & STOP) Atomics.notify(this.words, REQUEST);
    this.request = request;
    this.recorder.notePosted(request);
    return true;
  }

  private obtainAnswer(member: Member): boolean {
    const { words, request, recorder } = this;
    const { record } = member;
    if (!this.members.has(member) || Atomics.load(words, record + ANSWERED) === request) return true;
    if (Atomics.load(words, record + STATE) !== IDLE) return false;
    step('handshake: seen idle');
    if (Atomics.compareExchange(words, record + STATE, IDLE, SUSPENDED) !== IDLE) return false;
    step('handshake: suspended');
    const carried =
      words[record + ANSWERED] === request ? undefined : prepareAnswer(this.heap, record, request);
    words[record + ANSWERED] = request;
    const time = now();
    Atomics.store(words, record + STATE, IDLE);
    Atomics.notify(words, record + STATE);
    if (carried) recorder.recordAnswerFor(member, request, carried, time);
    return true;
  }

  private watchLaggards(laggards: readonly Member[], ms: number): void {
    const { heap, words, recorder } = this;
    if (ms < Math.min(OVERDUE_AFTER_MS, heap.stallTimeoutMs / 4)) return;
    const others = laggards.length > 1 ? ` (and ${laggards.length - 1} more)` : '';
    writeNotice(heap.laggard, describe(laggards[0].name) + others);
    Atomics.store(words, OVERDUE_MS, Math.min(Math.ceil(ms), 2 ** 31 - 1));
    if (this.complaints === 0) {
      this.complaints++;
      for (const { id } of laggards)
        recorder.record({ type: 'overdue', ...recorder.about(this.request), thread: id });
      signal(words, PROGRESS);
    }
    const warnAfterMs = Math.min(WARN_AFTER_MS, Math.ceil(heap.stallTimeoutMs / 2));
    if (this.complaints === 1 && ms >= warnAfterMs) {
      this.complaints++;
      this.warn(blameLaggard(heap, warnAfterMs));
    }
    recorder.flush();
  }
}
