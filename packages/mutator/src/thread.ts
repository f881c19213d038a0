/** A thread's presence in the heap: entering and leaving, its roots, and its answers to handshakes. */
import {
  ANSWERED,
  birthOf,
  CLOSING,
  closedError,
  DISTURBANCES,
  DOORBELL,
  describe,
  EVENT_ANSWER,
  EVENT_ANSWER_ON_ENTRY,
  EVENT_GAP,
  EVENT_PAUSE,
  FAILED,
  GAP_MS,
  HeapError,
  type HeapMemory,
  handshakeOf,
  IDLE,
  LEFT_AT,
  LISTENING,
  MAX_ROOTS,
  pauseBucket,
  prepareAnswer,
  REQUEST,
  ROOT_DEPTH,
  ROOTS,
  RUNNING,
  recordOf,
  SCRATCH,
  SNOOP,
  STAMP,
  STATE,
  STATUS,
  STOP,
  SUSPENDED,
  signal,
  TALLIES,
  type ThreadSlot,
  WATCH_MS,
  Watchdog,
  type WordIndex,
  writeEvent,
} from '@slideheap/heap';
import { now, sleep, step } from '@slideheap/sync';
import { BackPressure } from './back-pressure.js';
import { defineConstants } from './constants.js';
import { MAX_LAYOUTS } from './layout.js';

/** What the collector gave this thread when it attached. */
export interface Attachment {
  readonly slot: ThreadSlot;
  readonly id: number;
  /** Added to `now()`, it gives the time since the heap was created. */
  readonly clockOffset: number;
}

/** No request equals it, so every poll takes the slow path. */
const NEVER = -1;

export class Thread {
  declare readonly words: Int32Array;
  declare readonly floats: Float64Array;
  declare readonly record: WordIndex;
  declare readonly debug: boolean;
  declare readonly strict: boolean;
  /** By layout index: a type's header or a global's number in this heap, or 0 before its first use. */
  declare readonly numbers: Int32Array;
  readonly pressure: BackPressure;
  /** Fast paths compare their flags with `true`: V8 tests a bare field for every kind of falsy value. */
  inside = false;
  /** A safepoint has nothing to do while `REQUEST` equals this. */
  polled = NEVER;
  /** Stores take the slow path: the thread snoops, or is outside `mutate`, or the heap is strict or profiled. */
  careful = true;
  /** Like `polled`, but no request equals it while `careful` is set. It spares `new` one test. */
  quiet = NEVER;
  /** The stamp of this thread's new objects. It may be out of date while `careful` is set, until the next safepoint. */
  birth = -1;
  /** The last request that this thread has acted on, whoever answered it. */
  private settled = NEVER;
  /** In a traced heap, when it did so. */
  private settledAt = 0;
  private readonly alwaysCareful: boolean;
  detached = false;
  /** A read on the objects level counts only if the word `watched` still holds `seen` afterwards. */
  watched: number = DISTURBANCES;
  seen = 0;

  constructor(
    readonly heap: HeapMemory,
    readonly attachment: Attachment,
  ) {
    const { words, floats, debug, strict } = heap;
    const record = recordOf(heap, attachment.slot);
    defineConstants(this, { words, floats, record, debug, strict, numbers: new Int32Array(MAX_LAYOUTS) });
    this.alwaysCareful = heap.strict || heap.profile === true;
    this.pressure = new BackPressure(this);
  }

  mutate<R>(body: (m: this) => R): R {
    return refusePromise(this.perform(body, this, undefined, undefined), 'mutate');
  }

  /** `mutate` for the engine's own code, whose result may be a proxy: the test for a promise would set off its trap. */
  perform<A, B, C, R>(operation: (a: A, b: B, c: C) => R, a: A, b: B, c: C): R {
    if (this.detached === true) throw closedError();
    const { words, record } = this;
    const outermost = this.inside === false;
    const depth = words[record + ROOT_DEPTH];
    try {
      if (outermost) this.enter();
      return operation(a, b, c);
    } finally {
      // Written out, with no call of ours before the store: this must work when the stack has overflowed.
      if (words[record + ROOT_DEPTH] > depth) words[record + ROOT_DEPTH] = depth;
      if (outermost && this.inside === true) {
        this.inside = false;
        this.careful = true;
        this.polled = this.quiet = NEVER;
        Atomics.store(words, record + STATE, IDLE);
        this.announceIdle();
      } else if (outermost) Atomics.compareExchange(words, record + STATE, RUNNING, IDLE);
    }
  }

  blocking<R>(body: () => R): R {
    this.requireInside();
    try {
      this.inside = false;
      this.careful = true;
      this.polled = this.quiet = NEVER;
      Atomics.store(this.words, this.record + STATE, IDLE);
      this.announceIdle();
      return refusePromise(body(), 'blocking');
    } finally {
      this.enter();
    }
  }

  /** Runs `body`, which may take long but changes no slot, where it holds up no handshake. Inside, it is a safepoint. */
  outside<R>(body: () => R): R {
    return this.inside ? this.blocking(body) : body();
  }

  safepoint(): void {
    step('safepoint');
    if (this.words[REQUEST] !== this.polled) this.poll();
  }

  root<V extends number>(value: V): V {
    const { words, record } = this;
    const depth = words[record + ROOT_DEPTH];
    if (depth >= MAX_ROOTS || this.inside !== true) this.refuseRoot();
    words[record + ROOTS + depth] = value | 0;
    words[record + ROOT_DEPTH] = depth + 1;
    return value;
  }

  unroot(count = 1): void {
    const { words, record } = this;
    const depth = words[record + ROOT_DEPTH];
    if (count >>> 0 !== count || count > depth || this.inside !== true) this.refuseUnroot(count, depth);
    words[record + ROOT_DEPTH] = depth - count;
  }

  /** The thread's `STAMP`, to be taken before a read from outside the heap. */
  stamp(): number {
    const { words, record } = this;
    return this.strict === true ? Atomics.load(words, record + STAMP) : words[record + STAMP];
  }

  /** Tells whether the `STAMP` is still `stamp`, and so nothing that the thread has read since was freed. */
  hasStamp(stamp: number): boolean {
    const { words, record } = this;
    step('stamp: check');
    words[record + SCRATCH] = 0;
    // Strict: an atomic load would not keep the earlier loads before it. A write does, even one that changes nothing.
    return (this.strict === true ? Atomics.or(words, record + STAMP, 0) : words[record + STAMP]) === stamp;
  }

  /** Tells whether the watched word is as the thread last saw it, and so no transaction has spoilt what it has just read. */
  isUndisturbed(): boolean {
    const { words } = this;
    if (this.strict === true) Atomics.store(words, this.record + SCRATCH, 0);
    else words[this.record + SCRATCH] = 0;
    return (this.strict === true ? Atomics.load(words, this.watched) : words[this.watched]) === this.seen;
  }

  /** A thread that has detached is always disturbed: it watches the null page for a number that is never there. */
  watch(word: number, seen: number): void {
    this.watched = this.detached === true ? 0 : word;
    this.seen = this.detached === true ? NEVER : seen;
  }

  scope<R>(body: () => R): R {
    return this.withRoots(NO_ROOTS, body);
  }

  /** Runs `body` with `values` rooted. They go in the spare room, so a full root stack is no obstacle. */
  withRoots<R>(values: readonly number[], body: () => R): R {
    this.requireInside();
    const { words, record } = this;
    const depth = words[record + ROOT_DEPTH];
    for (let i = 0; i < values.length; i++) words[record + ROOTS + depth + i] = values[i];
    words[record + ROOT_DEPTH] = depth + values.length;
    try {
      return body();
    } finally {
      if (words[record + ROOT_DEPTH] > depth) words[record + ROOT_DEPTH] = depth;
    }
  }

  /** No `mutate` starts after this, so the slot can go to another thread once the present one has ended. */
  detach(): void {
    this.detached = true;
    this.watch(0, NEVER);
  }

  isClosed(): boolean {
    return this.detached || (Atomics.load(this.words, REQUEST) & CLOSING) !== 0;
  }

  requireInside(): void {
    if (this.inside) return;
    if (this.isClosed()) throw closedError();
    throw new HeapError(
      'ERR_INVALID_STATE',
      'The mutator was used outside heap.mutate, or inside m.blocking. Wrap this code in heap.mutate.',
    );
  }

  trace(kind: number, start: number, ...details: number[]): void {
    const { heap, attachment } = this;
    if (heap.trace) writeEvent(heap, attachment.slot, [kind, start + attachment.clockOffset, ...details]);
  }

  private enter(): void {
    const { words, record } = this;
    step('enter');
    // A state left `RUNNING` by a stack overflow is taken over as it is.
    if (Atomics.compareExchange(words, record + STATE, IDLE, RUNNING) === SUSPENDED) this.awaitResumption();
    this.inside = true;
    step('enter: running');
    const request = words[REQUEST];
    if (request === this.settled && request === words[record + ANSWERED]) this.openFastPaths(request);
    else this.catchUp();
  }

  /** Acts on the requests that were posted while the thread was outside, where it was late for none. */
  private catchUp(): void {
    this.settled = NEVER;
    this.poll();
  }

  private awaitResumption(): void {
    const { words, record } = this;
    const start = now();
    const watchdog = new Watchdog(this.heap);
    while (Atomics.compareExchange(words, record + STATE, IDLE, RUNNING) === SUSPENDED) {
      if (!this.waitForCollector(record + STATE, SUSPENDED, watchdog))
        Atomics.store(words, record + STATE, IDLE);
    }
    this.recordPause(start, words[record + ANSWERED]);
  }

  /** One slice of a wait. Returns `false` if the collector is dead, for the data must stay readable. */
  private waitForCollector(index: number, value: number, watchdog: Watchdog): boolean {
    if (Atomics.load(this.words, STATUS) === FAILED) return false;
    watchdog.check();
    sleep(this.words, index, value, WATCH_MS);
    return true;
  }

  private openFastPaths(request: number): void {
    // Even if the request seems the last one: its bits come round again while a thread stays outside.
    this.birth = birthOf(this.words, request);
    this.careful = (request & SNOOP) !== 0 || this.alwaysCareful;
    this.polled = this.debug ? NEVER : request;
    this.quiet = this.careful ? NEVER : this.polled;
  }

  private poll(): void {
    this.requireInside();
    const { words, record } = this;
    // Raised before any answer, so that an overflow of the stack cannot leave a snooping thread on the fast path.
    this.careful = true;
    this.polled = this.quiet = NEVER;
    if (this.heap.trace && words[REQUEST] !== this.settled) this.traceGap(now());
    let request: number;
    let kind = this.settled === NEVER ? EVENT_ANSWER_ON_ENTRY : EVENT_ANSWER;
    do {
      request = Atomics.load(words, REQUEST);
      if (request & CLOSING) throw closedError();
      if (handshakeOf(request) === 'probe') words[record + ANSWERED] = request;
      else if (request !== words[record + ANSWERED] || request & STOP) this.answer(request, kind);
      kind = EVENT_ANSWER;
    } while (request & STOP && Atomics.load(words, STATUS) !== FAILED);
    const isNew = request !== this.settled;
    this.settled = request;
    if (isNew && this.heap.trace) this.settledAt = now();
    this.openFastPaths(request);
    if (isNew) this.pressure.awaitLogRoom();
  }

  private answer(request: number, kind: number): void {
    const { words, record } = this;
    const start = now();
    // Should an error cut the wait short, and be caught, the thread must not change a heap that counts as stopped.
    if (request & STOP) this.inside = false;
    if (request !== words[record + ANSWERED]) {
      const { logged, snooped, roots } = prepareAnswer(this.heap, record, request);
      if (this.heap.trace) this.trace(kind, now(), request, logged, snooped, roots);
      // The fence: the collector that sees this sees every store, log entry and snoop before it.
      Atomics.store(words, record + ANSWERED, request);
      step('answer: given');
      this.wakeCollector();
    }
    if (request & STOP) {
      const watchdog = new Watchdog(this.heap);
      while (Atomics.load(words, REQUEST) === request && this.waitForCollector(REQUEST, request, watchdog));
      this.inside = true;
    }
    this.recordPause(start, request);
  }

  private announceIdle(): void {
    step('leave');
    if (this.words[REQUEST] !== this.settled) this.leaveWithRequest();
  }

  private leaveWithRequest(): void {
    const { heap, attachment } = this;
    if (heap.trace) {
      const time = now();
      heap.tallies[attachment.slot * TALLIES + LEFT_AT] = time + attachment.clockOffset;
      this.traceGap(time);
    }
    this.wakeCollector();
  }

  /** A request was posted while the thread was inside, and has waited until `time`. The collector knows since when. */
  private traceGap(time: number): void {
    const ms = time - this.settledAt;
    if (ms >= GAP_MS && this.settled !== NEVER) this.trace(EVENT_GAP, time, this.settled, ms);
  }

  private wakeCollector(): void {
    if (Atomics.load(this.words, LISTENING) !== 0) signal(this.words, DOORBELL);
  }

  private recordPause(start: number, request: number): void {
    const ms = now() - start;
    Atomics.add(this.heap.pauses, pauseBucket(ms * 1000), 1n);
    this.trace(EVENT_PAUSE, start, request, ms);
  }

  private refuseRoot(): never {
    this.requireInside();
    throw new HeapError(
      'ERR_TOO_MANY_ROOTS',
      `A thread has at most ${MAX_ROOTS} roots. Pop them with m.unroot or m.scope, or keep the objects in an array.`,
    );
  }

  private refuseUnroot(count: number, depth: number): never {
    this.requireInside();
    throw new HeapError('ERR_OUT_OF_RANGE', `Cannot pop ${describe(count)} roots: the thread has ${depth}.`);
  }
}

const NO_ROOTS: readonly number[] = [];

/** It tells a promise of any realm. */
function isPromise(value: unknown): value is Promise<unknown> {
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.getPrototypeOf(value)?.[Symbol.toStringTag] === 'Promise'
  );
}

function refusePromise<R>(result: R, call: string): R {
  if (!isPromise(result)) return result;
  // The rest of that function will fail for the same reason, and one error is enough.
  result.catch(() => {});
  throw new HeapError('ERR_INVALID_ARGUMENT', `${call} takes a synchronous function. Await outside it.`);
}
