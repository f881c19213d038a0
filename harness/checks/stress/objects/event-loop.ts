/** A player's event loop, which turns only when its program says so, and keeps the stage's time. */
import { FURNISHED, type Stage } from '../../schedules/stage.js';

const LONGEST_REST_MS = 20;

interface Sleeper {
  readonly words: Int32Array;
  readonly index: number;
  readonly value: number;
  readonly deadline: number;
  readonly wake: () => void;
}

export class EventLoop {
  /** It is called when a task and its microtasks have ended. */
  onJobEnd = (): void => {};
  private readonly tasks: (() => void)[] = [];
  private sleepers: Sleeper[] = [];
  private readonly rejections: unknown[] = [];

  private constructor(private readonly stage: Stage) {
    stage.sleepInLoop = (words, index, value, ms): Promise<void> =>
      new Promise((wake) => this.sleepers.push({ words, index, value, deadline: stage.now() + ms, wake }));
  }

  /** Runs `body`. A promise of the level's that fails with nobody to hear it is thrown at the next turn. */
  static async run(stage: Stage, body: (loop: EventLoop) => Promise<void>): Promise<void> {
    const loop = new EventLoop(stage);
    const note = (error: unknown): void => void loop.rejections.push(error);
    process.on('unhandledRejection', note);
    try {
      await body(loop);
    } finally {
      await new Promise(setImmediate);
      process.off('unhandledRejection', note);
    }
  }

  defer(task: () => void): void {
    this.tasks.push(task);
  }

  /** Ends the running job, and runs each task that is due. */
  async turn(): Promise<void> {
    await this.endJob();
    const now = this.stage.now();
    const woken = this.sleepers.filter(
      ({ words, index, value, deadline }) => words[index] !== value || deadline <= now,
    );
    this.sleepers = this.sleepers.filter((sleeper) => !woken.includes(sleeper));
    for (const task of [...woken.map(({ wake }) => wake), ...this.tasks.splice(0)]) {
      task();
      await this.endJob();
    }
  }

  /** Turns until `work` has settled. */
  async finish<R>(work: Promise<R> | R): Promise<R> {
    let isSettled = !(work instanceof Promise);
    const settle = (): void => {
      isSettled = true;
    };
    Promise.resolve(work).then(settle, settle);
    while (!isSettled) {
      await this.turn();
      this.stage.step('turned');
      if (!isSettled) this.rest(this.stage.now() + LONGEST_REST_MS);
    }
    return work;
  }

  /** Does nothing but turn for `ms`. */
  async idle(ms: number): Promise<void> {
    const end = this.stage.now() + ms;
    while (this.stage.now() < end) {
      await this.turn();
      this.rest(end);
    }
  }

  /** Sleeps until something is due. The stage can watch only one word, which is that of the newest sleeper in the heap. */
  private rest(until: number): void {
    const { stage, sleepers } = this;
    if (this.tasks.length > 0) return;
    const nothing = { words: stage.words, index: FURNISHED, value: stage.words[FURNISHED] };
    const { words, index, value } = sleepers.findLast((sleeper) => sleeper.words.length > 1) ?? nothing;
    stage.sleep(
      words,
      index,
      value,
      Math.min(until, ...sleepers.map(({ deadline }) => deadline)) - stage.now(),
    );
  }

  private async endJob(): Promise<void> {
    // A real turn runs every microtask, and reports the promises that nobody handles.
    await new Promise(setImmediate);
    if (this.rejections.length > 0) throw this.rejections[0];
    this.onJobEnd();
  }
}
