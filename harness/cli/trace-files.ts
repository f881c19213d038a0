/** The trace that a command reads, and the page or export that it writes. */
import {
  createReadStream,
  createWriteStream,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { getSystemErrorMap } from 'node:util';
import { escapeControls, Trace, TraceFileError } from '@slideheap/trace-tools';
import { codeOf, UsageError } from '../run/errors.js';
import { fileName } from './values.js';

/** As a file's name: standard input, or standard output. */
export const STANDARD = '-';

export function outputName(text: string): string {
  return text === STANDARD ? text : fileName(text);
}

/** Turns the system's refusal into a message. Any other error passes. */
function refusal(action: string, path: string, error: unknown): unknown {
  const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  return reason ? new UsageError(`cannot ${action} ${escapeControls(path)}: ${reason}`) : error;
}

async function* bytesOf(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* path === STANDARD ? process.stdin : createReadStream(path);
  } catch (error) {
    throw refusal('read', path, error);
  }
}

export async function withTrace<Result>(
  path: string,
  use: (trace: Trace) => Promise<Result>,
): Promise<Result> {
  try {
    return await use(await Trace.open(bytesOf(path)));
  } catch (error) {
    if (!(error instanceof TraceFileError)) throw error;
    throw new UsageError(`${path === STANDARD ? 'the input' : escapeControls(path)} ${error.message}`);
  }
}

/** `run.jsonl.gz` gives `run` and then `ending`. What comes from a pipe goes to one. */
export function beside(path: string, ending: string): string {
  return path === STANDARD ? STANDARD : path.replace(/(\.(jsonl|ndjson))?(\.gz)?$/i, ending);
}

async function writeFile(text: AsyncIterable<string>, path: string, source: string): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  const input = source === STANDARD ? undefined : statSync(source);
  if (existing && existing.dev === input?.dev && existing.ino === input.ino)
    throw new UsageError(`${escapeControls(path)} is the trace itself. Give --out another name.`);
  if (existing && !existing.isFile()) return pipeline(text, createWriteStream(path));
  // A trace that turns out to be damaged must not leave half a file in the place of a whole one.
  const target = existing ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  const stream = createWriteStream(draft, { fd: openSync(draft, 'wx') });
  try {
    await pipeline(text, stream);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Returns `false` if the reader went away first, as `head` does. */
export async function writeOutput(
  text: AsyncIterable<string>,
  path: string,
  source = STANDARD,
): Promise<boolean> {
  try {
    await (path === STANDARD
      ? pipeline(text, process.stdout, { end: false })
      : writeFile(text, path, source));
    return true;
  } catch (error) {
    if (codeOf(error) === 'EPIPE') return false;
    throw refusal('write', path, error);
  }
}
