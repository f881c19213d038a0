import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { memoryOrder } from '../../../packages/slideheap/test/support.js';
import { ROOT } from './command.js';

/** Runs `slideheap stress` of the package in the folder `from`. */
export function stress(flags, from = ROOT) {
  const args = [join(from, 'dist/cli.js'), 'stress', ...flags.split(' '), '--memory-order', memoryOrder];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { timeout: 55_000, killSignal: 'SIGKILL' }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}
