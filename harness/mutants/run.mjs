// Breaks a copy of the test build in one way at a time, and plays the test suite's schedules on it.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle, bundleTestBuild, root } from '../../scripts/bundle.mjs';
import { MUTANTS } from './mutants.mjs';

const folder = mkdtempSync(join(tmpdir(), 'slideheap-mutants-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
await bundle(folder, { team: 'harness/src/stress/schedules/team.ts' });
const { SUITE_SEEDS, Team } = await import(pathToFileURL(join(folder, 'team.js')));

function breaking({ name, file, find, put }) {
  const parts = readFileSync(join(root, file), 'utf8').split(find);
  if (parts.length !== 2) throw new Error(`Mutant "${name}" matches ${parts.length - 1} places in ${file}.`);
  const load = ({ path }) =>
    path === join(root, file) ? { contents: parts.join(put), loader: 'ts' } : undefined;
  return { name, setup: (builder) => builder.onLoad({ filter: /\.ts$/ }, load) };
}

/** The first job that finds damage. A directed case that only fails to follow its script does not count. */
async function firstCatch(listJobs) {
  const team = new Team(join(folder, 'schedule.js'));
  try {
    for (const job of await listJobs(team)) {
      const { failure, offScript } = await team.play(job);
      if (failure && !offScript) return `${job.script ?? `seed ${job.seed}`}: ${failure.split('. ')[0]}`;
    }
    return undefined;
  } finally {
    await team.dismiss();
  }
}

const RC = { plan: 'rc', view: 'sliding', cycles: 'trial-deletion' };
const directed = async (team) => (await team.cases()).map((script) => ({ seed: 0, script }));
const random = (collector) => () => Array.from({ length: SUITE_SEEDS }, (_, seed) => ({ seed, collector }));

await bundleTestBuild(folder);
const unbroken = await firstCatch(directed);
if (unbroken) throw new Error(`The engine fails as it is. ${unbroken}`);

const chosen = MUTANTS.filter(({ name }) => name.includes(process.argv[2] ?? ''));
if (chosen.length === 0) throw new Error(`No mutant's name contains "${process.argv[2]}".`);
for (const mutant of chosen) {
  await bundleTestBuild(folder, [breaking(mutant)]);
  const found = (await firstCatch(directed)) ?? (await firstCatch(random(mutant.on ?? RC)));
  const caught = found !== undefined;
  const expected = caught === !mutant.survives;
  console.log(`${caught ? 'caught  ' : 'survives'}  ${mutant.name}${expected ? '' : '  <- UNEXPECTED'}`);
  if (caught) console.log(`    ${found}`);
  if (mutant.survives) console.log(`    ${mutant.survives}`);
  if (!expected) process.exitCode = 1;
}
