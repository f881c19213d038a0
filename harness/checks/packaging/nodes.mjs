// Other releases of Node, and other runtimes, as conda-forge builds them. They are kept under node_modules/.cache.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The oldest minor releases that `engines` allows. */
export const OLDEST = ['20.19.3', '22.12.0'];
export const NEWER = ['22.22.3', '24.16.0', '26.10.0'];

/** Gives the path of a package's program, after installing it if need be. */
export function installProgram(name, version, program = name) {
  const prefix = fileURLToPath(new URL(`../../../node_modules/.cache/${name}-${version}`, import.meta.url));
  const path = join(prefix, 'bin', program);
  if (existsSync(path)) return path;
  const args = ['create', '--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  try {
    execFileSync('micromamba', [...args, '--prefix', prefix, `${name}==${version}`], {
      stdio: ['ignore', 2, 2],
      timeout: 240_000,
    });
  } catch (cause) {
    if (cause.code !== 'ENOENT') throw cause;
    throw new Error(`No micromamba on the PATH. Install it, or put ${name} ${version} at ${path}.`, {
      cause,
    });
  }
  return path;
}

export function installNode(version) {
  return installProgram('nodejs', version, 'node');
}
