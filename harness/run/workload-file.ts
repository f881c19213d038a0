/** Loads a user's workload file, and says what is wrong with one that will not do. */
import { spawnSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import * as library from 'slideheap';
import type { Workload } from '../workloads/workload.js';
import { codeOf, messageOf, UsageError } from './errors.js';

const HOOKS = ['setup', 'setupThread', 'operation', 'check', 'teardown'];
const MEMBERS = [...HOOKS, 'liveBytes'];

/** The line of the file at which `error` was thrown, as ` (file:line)`, or nothing. */
export function locate(error: unknown, path: string): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  for (const name of [pathToFileURL(realpathSync(path)).href, realpathSync(path)]) {
    const line = stack.split(`${name}:`)[1]?.match(/^\d+/);
    if (line) return ` (${path}:${line[0]})`;
  }
  return '';
}

/** A module's syntax error carries no position, but Node's own check prints one. */
function locateSyntaxError(path: string): string {
  const { stderr } = spawnSync(process.execPath, ['--check', realpathSync(path)], { encoding: 'utf8' });
  const line = stderr?.match(/^.+:(\d+)\r?$/m);
  return line ? ` (${path}:${line[1]})` : '';
}

function checkReadable(path: string): void {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
    throw new UsageError(`cannot read ${path}: ${reasons[codeOf(error) ?? ''] ?? messageOf(error)}`);
  }
  if (bytes.subarray(0, 8).includes(0))
    throw new UsageError(`cannot load ${path}: it is UTF-16 or binary. Save it as UTF-8.`);
}

function explain(error: unknown, path: string): string {
  const message = messageOf(error);
  if (codeOf(error) === 'ERR_MODULE_NOT_FOUND' && message.includes("'slideheap'"))
    return 'slideheap is not installed beside it. Export a function instead, which is given the library: export default ({ struct }) => ({ … })';
  if (codeOf(error) === 'ERR_UNKNOWN_FILE_EXTENSION')
    return 'a workload is a JavaScript module. Name it *.mjs.';
  return message + (locate(error, path) || (error instanceof SyntaxError ? locateSyntaxError(path) : ''));
}

function findFault(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null)
    return 'its default export must be an object with an operation(m) function, or a function that returns one';
  const members = value as Record<string, unknown>;
  const unknown = Object.keys(members).find((name) => !MEMBERS.includes(name));
  if (unknown !== undefined) return `'${unknown}' is not one of ${MEMBERS.join(', ')}`;
  if (members.operation === undefined) return 'it has no operation(m) function';
  for (const name of HOOKS) {
    const hook = members[name];
    if (hook !== undefined && typeof hook !== 'function') return `${name} must be a function`;
    if (types.isAsyncFunction(hook) || types.isGeneratorFunction(hook))
      return `${name} must be a plain, synchronous function, because it runs inside heap.mutate`;
  }
  const { liveBytes = 0 } = members;
  if (!Number.isFinite(liveBytes) || (liveBytes as number) < 0) return 'liveBytes must be a number of bytes';
  return undefined;
}

export async function loadWorkloadFile(path: string): Promise<Workload> {
  checkReadable(path);
  let workload: unknown;
  try {
    const { default: exported } = await import(pathToFileURL(path).href);
    workload = typeof exported === 'function' ? await exported(library) : exported;
  } catch (error) {
    throw new UsageError(`cannot load ${path}: ${explain(error, path)}`);
  }
  const fault = findFault(workload);
  if (fault) throw new UsageError(`${path} is not a workload: ${fault}`);
  return workload as Workload;
}
