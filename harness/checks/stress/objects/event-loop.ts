/** A player's event loop, which turns only when its program says so, and keeps the stage's time. */
import { FURNISHED, type Stage } from '../../schedules/stage.js';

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
  async finish(work: Promise<void> | undefined): Promise<void> {
    let isSettled = work === undefined;
    const settle = (): void => {
      isSettled = true;
    };
    work?.then(settle, settle);
    while (!isSettled) {
      await this.turn();
      this.stage.step('turned');
    }
    await work;
  }

  /** Does nothing but turn for `ms`. The level has one sleeper at most, which listens for the alarm. */
  async idle(ms: number): Promise<void> {
    const { stage } = this;
    const end = stage.now() + ms;
    const nothing = { words: stage.words, index: FURNISHED, value: stage.words[FURNISHED], deadline: end };
    while (stage.now() < end) {
      await this.turn();
      const { words, index, value, deadline } = this.sleepers[0] ?? nothing;
      if (this.tasks.length === 0) stage.sleep(words, index, value, Math.min(end, deadline) - stage.now());
    }
  }

  private async endJob(): Promise<void> {
    // A real turn runs every microtask, and reports the promises that nobody handles.
    await new Promise(setImmediate);
    if (this.rejections.length > 0) throw this.rejections[0];
    this.onJobEnd();
  }
}
