/** The options that Node's environment sets, so that a program can be watched without a change to its code. */
import { format, parse } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { HeapOptions } from '../../api.js';

const traces = { started: 0 };

/** Each heap needs a file of its own. The main thread's first gets the name as it is. */
function nextTracePath(pattern: string): string {
  const path = pattern.replaceAll('%p', String(process.pid));
  if (++traces.started === 1 && threadId === 0) return path;
  const plain = path.replace(/\.gz$/i, '');
  const { dir, name, ext } = parse(plain);
  return format({ dir, name: `${name}-${threadId}-${traces.started}`, ext }) + path.slice(plain.length);
}

/** What the program has chosen itself stands. */
export function withEnvironment(options: HeapOptions): HeapOptions {
  if (typeof options !== 'object' || options === null) return options;
  const { SLIDEHEAP_TRACE: trace, SLIDEHEAP_LOG: log } = process.env;
  return {
    ...options,
    trace: options.trace ?? (trace ? nextTracePath(trace) : undefined),
    log: options.log ?? (Boolean(log) && log !== '0'),
  };
}
