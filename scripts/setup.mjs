// Installs and builds whatever is missing or stale. It needs only Node and npm, and writes only to stderr.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PNPM = 'pnpm@10.34.9';
const root = fileURLToPath(new URL('..', import.meta.url));
const members = [
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`),
  'workers',
  'harness',
  'scripts/reference',
];

function filesUnder(path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(join(root, path))
    .filter((name) => name !== 'node_modules')
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

/** Runs `command` unless the stamp shows that neither its inputs nor its outputs have changed since it ran. */
function refresh(what, stamp, paths, command, args) {
  const stampFile = join(root, stamp);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === fingerprint(paths)) return;
  console.error(`slideheap: ${what}`);
  const shell = process.platform === 'win32' && command === 'npx';
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) {
    console.error(`slideheap: ${what} failed${error ? `: ${error.message}` : ''}`);
    process.exit(1);
  }
  writeFileSync(stampFile, fingerprint(paths));
}

const manifests = ['package.json', 'pnpm-lock.yaml', 'pnpm-workspace.yaml'];
refresh(
  'installing dependencies',
  'node_modules/.installed',
  [...manifests, ...members.map((member) => `${member}/package.json`)],
  'npx',
  [
    '--yes',
    PNPM,
    'install',
    '--frozen-lockfile',
    '--ignore-scripts',
    '--prod=false',
    '--config.confirmModulesPurge=false',
  ],
);
refresh(
  'building',
  'node_modules/.built',
  [
    ...manifests,
    'tsconfig.base.json',
    'tsconfig.types.json',
    'scripts',
    'dist',
    'build',
    ...members.map((member) => `${member}/src`),
    ...['cli', 'explain', 'run', 'workloads', 'bench', 'checks/stress', 'checks/schedules'].map(
      (name) => `harness/${name}`,
    ),
  ],
  process.execPath,
  ['scripts/build.mjs'],
);
