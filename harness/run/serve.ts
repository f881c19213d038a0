/**
 * A run is one piscina task for each thread, which answers the runner's calls over a port of its own.
 * Separate tasks would not do, since piscina gives a task to whichever worker is free.
 */
import type { MessagePort } from 'node:worker_threads';
import { Board } from './board.js';
import type { Failure } from './errors.js';
import type { RunSettings } from './settings.js';
import { RunThread } from './thread.js';

export interface Task {
  readonly settings: RunSettings;
  readonly thread: number;
  readonly board: SharedArrayBuffer;
  readonly port: MessagePort;
}

export type Step = Exclude<keyof RunThread, 'describe'>;

export interface Call {
  readonly step: Step;
  readonly args: unknown[];
}

export type Message =
  { readonly line: string } | { readonly result: unknown } | { readonly failure: Failure };

/** A worker's output waits for its event loop, and is lost if the worker is ended first. */
async function flush(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
}

/** Resolves when the runner closes the port. */
export function serve({ settings, thread, board, port }: Task): Promise<void> {
  const send = (message: Message): void => port.postMessage(message);
  const runThread = new RunThread(settings, thread, new Board(board), (line: string) => {
    if (thread === 0) send({ line });
  });
  if (settings.json) process.stdout.write = process.stderr.write.bind(process.stderr);

  port.on('message', async ({ step, args }: Call) => {
    let answer: Message;
    try {
      answer = { result: await Reflect.apply(runThread[step], runThread, args) };
    } catch (error) {
      answer = { failure: runThread.describe(error, step) };
    }
    await Promise.all([flush(process.stdout), flush(process.stderr)]);
    send(answer);
  });
  return new Promise((resolve) => port.once('close', () => resolve()));
}
