/** The worker threads of a run, as the runner sees them. */
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Board } from './board.js';
import { fromFailure, messageOf } from './errors.js';
import type { Call, Message, Step, Task } from './serve.js';
import type { RunSettings } from './settings.js';
import type { RunThread } from './thread.js';

interface Pending {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** One thread. It takes one call at a time. */
export class Member {
  private pending: Pending | undefined;
  private death: Error | undefined;

  constructor(
    private readonly port: MessagePort,
    print: (line: string) => void,
  ) {
    port.on('message', (message: Message) => {
      if ('line' in message) print(message.line);
      else if ('failure' in message) this.pending?.reject(fromFailure(message.failure));
      else this.pending?.resolve(message.result);
    });
  }

  call<S extends Step>(
    step: S,
    ...args: Parameters<RunThread[S]>
  ): Promise<Awaited<ReturnType<RunThread[S]>>> {
    if (this.death) return Promise.reject(this.death);
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
      this.port.postMessage({ step, args } satisfies Call);
    });
  }

  died(error: Error): void {
    this.death = error;
    this.pending?.reject(error);
    this.port.close();
  }
}

export class Crew {
  readonly members: readonly Member[];
  private readonly pool: Piscina<Task, void>;

  /** `onDeath` hears of a thread that ends before `dismiss`, even between calls. */
  constructor(
    settings: RunSettings,
    board: Board,
    print: (line: string) => void,
    private onDeath: (error: Error) => void,
  ) {
    this.pool = new Piscina({
      filename: new URL('workload-worker.js', import.meta.url).href,
      minThreads: settings.threads,
      maxThreads: settings.threads,
      // By default an idle worker blocks its event loop.
      atomics: 'disabled',
      recordTiming: false,
    });
    this.pool.on('error', (error: unknown) =>
      this.onDeath(new Error(`a thread failed: ${messageOf(error)}`)),
    );
    this.members = Array.from({ length: settings.threads }, (_, thread) => {
      const { port1, port2: port } = new MessageChannel();
      const member = new Member(port1, print);
      const task: Task = { settings, thread, board: board.buffer, port };
      this.pool.run(task, { transferList: [port] }).catch((cause: unknown) => {
        const error = new Error(`thread ${thread} ended unexpectedly: ${messageOf(cause)}`);
        this.onDeath(error);
        member.died(error);
      });
      return member;
    });
  }

  callAll<S extends Step>(
    step: S,
    ...args: Parameters<RunThread[S]>
  ): Promise<Awaited<ReturnType<RunThread[S]>>[]> {
    return Promise.all(this.members.map((member) => member.call(step, ...args)));
  }

  /** Ends every thread, whatever it is doing, and resolves when all have stopped. */
  dismiss(): Promise<void> {
    this.onDeath = (): void => {};
    return this.pool.destroy();
  }
}
