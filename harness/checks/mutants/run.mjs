// Breaks a copy of the test build in one way at a time, and plays the test suite's schedules on it.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle, bundleTestBuild, patching } from '../../../scripts/bundle.mjs';
import { MUTANTS } from './mutants.mjs';

const folder = mkdtempSync(join(tmpdir(), 'slideheap-mutants-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
await bundle(folder, { team: 'harness/checks/schedules/team.ts' });
const { OBJECTS_SEEDS, SUITE_SEEDS, Team } = await import(pathToFileURL(join(folder, 'team.js')));

/** The first job that finds damage. A directed case that only fails to follow its script does not count. */
async function firstCatch(listJobs) {
  const team = new Team(join(folder, 'schedule.js'));
  try {
    for (const job of await listJobs(team)) {
      const { failure, offScript } = await team.play(job);
      if (failure && !offScript)
        return { job, text: `${job.script ?? `seed ${job.seed}`}: ${failure.split('. ')[0]}` };
    }
    return undefined;
  } finally {
    await team.dismiss();
  }
}

/** In a case with several collector threads, the seed chooses how they take turns. */
const CREW_SEEDS = 16;
const RC = { plan: 'rc', view: 'sliding', cycles: 'trial-deletion' };
/** The mutants and the cases are in much the same order, so the search begins at the case that made the last catch. */
function directed({ level, collectorThreads }, lastCatch) {
  return async (team) => {
    const all = await team.cases(level);
    const scripts = all.filter((script) => script.startsWith('crew: ') === collectorThreads > 1);
    if (collectorThreads > 1)
      return Array.from({ length: CREW_SEEDS }, (_, seed) =>
        scripts.map((script) => ({ seed, script })),
      ).flat();
    const start = Math.max(0, scripts.indexOf(lastCatch));
    return [...scripts.slice(start), ...scripts.slice(0, start)].map((script) => ({
      seed: 0,
      level,
      script,
    }));
  };
}

function random({ level, on, collectorThreads = 1 }) {
  const [length, collector] = level === 'objects' ? [OBJECTS_SEEDS, on] : [SUITE_SEEDS, on ?? RC];
  return () => Array.from({ length }, (_, seed) => ({ seed, level, collector, collectorThreads }));
}

/** A job that fails on the engine as it is has caught nothing. */
async function requireSound(listJobs) {
  await bundleTestBuild(folder);
  const found = await firstCatch(listJobs);
  if (found) throw new Error(`The engine fails as it is. ${found.text}`);
}

// The argument is a level, or a part of a name.
const wanted = process.argv[2] ?? '';
const chosen = MUTANTS.filter(({ name, level = 'raw' }) =>
  ['raw', 'objects'].includes(wanted) ? level === wanted : name.includes(wanted),
);
if (chosen.length === 0) throw new Error(`No mutant's name contains "${wanted}".`);
const catches = new Map();
let lastCatch;
for (const mutant of chosen) {
  await bundleTestBuild(folder, [patching([mutant])]);
  const found = (await firstCatch(directed(mutant, lastCatch))) ?? (await firstCatch(random(mutant)));
  const caught = found !== undefined;
  const expected = caught === !mutant.survives;
  console.log(`${caught ? 'caught  ' : 'survives'}  ${mutant.name}${expected ? '' : '  <- UNEXPECTED'}`);
  if (caught) {
    console.log(`    ${found.text}`);
    catches.set(JSON.stringify(found.job), found.job);
    lastCatch = found.job.script ?? lastCatch;
  }
  if (mutant.survives) console.log(`    ${mutant.survives}`);
  if (!expected) process.exitCode = 1;
}
await requireSound(() => catches.values());
