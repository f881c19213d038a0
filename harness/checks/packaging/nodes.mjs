// Other releases of Node, as conda-forge builds them. They are kept under node_modules/.cache.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The oldest minor releases that `engines` allows. */
export const OLDEST = ['20.19.3', '22.12.0'];
export const NEWER = ['22.22.3', '24.16.0'];

/** Gives the path of that Node, after installing it if need be. */
export function installNode(version) {
  const prefix = fileURLToPath(new URL(`../../../node_modules/.cache/nodejs-${version}`, import.meta.url));
  const node = join(prefix, 'bin/node');
  if (existsSync(node)) return node;
  const args = ['create', '--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  try {
    execFileSync('micromamba', [...args, '--prefix', prefix, `nodejs==${version}`], {
      stdio: ['ignore', 2, 2],
      timeout: 240_000,
    });
  } catch (cause) {
    if (cause.code !== 'ENOENT') throw cause;
    throw new Error(`No micromamba on the PATH. Install it, or put Node ${version} at ${node}.`, { cause });
  }
  return node;
}
