// Other releases of Node, from the npm package `node`. They are kept under node_modules/.cache.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The oldest that `engines` allows. */
export const OLDEST = ['20.19.0', '22.12.0'];
export const NEWER = ['22.23.3', '24.21.0'];

/** Gives the path of that Node, after installing it if need be. */
export function installNode(version) {
  const prefix = fileURLToPath(new URL(`../../node_modules/.cache/node-${version}`, import.meta.url));
  const node = join(prefix, 'node_modules/node/bin/node');
  if (!existsSync(node)) {
    const args = [
      'install',
      '--prefix',
      prefix,
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
      `node@${version}`,
    ];
    execFileSync('npm', args, { stdio: ['ignore', 2, 2], timeout: 240_000 });
  }
  return node;
}
