/** Runs the built command line in a child process, which never outlives the test that started it. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import type { Report } from '../../run/report.js';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const MEMORY_ORDER = process.env.SLIDEHEAP_TEST_ORDER === 'strict' ? 'strict' : 'auto';

/** Shorter than a test's own time-out, so that a hang is reported with the command's output. */
const DEADLINE_MS = 50_000;

export interface Outcome {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export class Command {
  readonly child: ChildProcessWithoutNullStreams;
  /** Rejects if the command has to be killed at the deadline. */
  readonly outcome: Promise<Outcome>;
  private readonly output = { stdout: '', stderr: '' };

  constructor(args: readonly string[], nodeFlags: readonly string[] = []) {
    const child = spawn(process.execPath, [...nodeFlags, join(ROOT, 'dist/cli.js'), ...args], {
      cwd: ROOT,
      timeout: DEADLINE_MS,
      killSignal: 'SIGKILL',
    });
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        this.output[name] += text;
      });
    }
    this.child = child;
    this.outcome = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (code: number | null, signal: string | null) => {
        const { stdout, stderr } = this.output;
        if (signal) reject(new Error(`slideheap ${args.join(' ')} ended by ${signal}\n${stdout}${stderr}`));
        else resolve({ code, stdout, stderr });
      });
    });
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await this.outcome.catch(() => {});
    });
  }

  /** Resolves once `text` has been written to `stream`, and rejects if the command ends first. */
  printed(stream: 'stdout' | 'stderr', text: string): Promise<void> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        if (this.output[stream].includes(text)) resolve();
      };
      this.child[stream].on('data', look);
      look();
      this.outcome.then(({ stderr }) => reject(new Error(`"${text}" was never printed\n${stderr}`)), reject);
    });
  }
}

/** The arguments are the words of `line`, and then `more`, which may hold spaces. */
export function start(line: string, ...more: string[]): Command {
  return new Command([...line.split(' ').filter(Boolean), ...more]);
}

export function slideheap(line: string, ...more: string[]): Promise<Outcome> {
  return start(line, ...more).outcome;
}

/** The report of a run that must succeed. */
export async function reportOf(line: string, ...more: string[]): Promise<Report> {
  const { code, stdout, stderr } = await slideheap(
    `run --json --memory-order ${MEMORY_ORDER} ${line}`,
    ...more,
  );
  expect(code, stderr + stdout).toBe(0);
  return JSON.parse(stdout);
}

/** Expects an exit code, and one line on stderr that holds `message`. */
export function expectError({ code, stderr }: Outcome, expectedCode: number, message: string | RegExp): void {
  expect(stderr).toMatch(/^slideheap: [^\n]+\n$/);
  expect(stderr).toMatch(message);
  expect(code).toBe(expectedCode);
}

/** A path in a new folder, which is removed when the test ends. */
export function scratchPath(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'slideheap test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

/** Parses every line of a trace, and expects it to be whole. */
export function readWholeTrace(path: string): Record<string, unknown>[] {
  const events = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(events[0]).toMatchObject({ type: 'header' });
  expect(events.at(-1)).toMatchObject({ type: 'end' });
  return events;
}
