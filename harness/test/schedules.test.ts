import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { memoryOrder } from '../../packages/slideheap/test/support.js';
import { addCounts, Team } from '../checks/schedules/team.js';
import { COLLECTORS, nameOf } from '../checks/stress/matrix.js';

const root = new URL('../../', import.meta.url);
const team = new Team(new URL('dist/stress/schedule.js', root));
const strict = memoryOrder === 'strict' || undefined;
/** A few random schedules that together reach every yield point. If they no longer do, run `npm run seeds`. */
const SEEDS = JSON.parse(readFileSync(new URL('seeds.json', import.meta.url), 'utf8'));
const counts = {};
/** For each yield point at which a player of the objects level could have died, the first schedule that came there. */
const exposures = new Map();
/** The same for the collector, on either level. */
const collectorExposures = new Map();
afterAll(() => team.dismiss());

async function play(job) {
  const outcome = await team.play({ ...job, strict });
  expect(outcome.failure, JSON.stringify(job)).toBeUndefined();
  addCounts(counts, outcome.counts);
  if (job.script === undefined && !job.death && !outcome.counts['collector killed'])
    noteExposures(collectorExposures, outcome, job);
  return outcome;
}

/** Keeps, for each of the last collector's yield points, the first job that came there. */
function noteExposures(found, { collectorSteps }, job) {
  for (const [at, times] of Object.entries(collectorSteps)) if (!found.has(at)) found.set(at, { job, times });
}

/** Plays a job again, with one more death of the collector. */
async function playWithDeath(at, { job, times }) {
  const collectorDeaths = [...(job.collectorDeaths ?? []), { at, count: Math.ceil(times / 2) }];
  const deadly = { ...job, collectorDeaths };
  const outcome = await play(deadly);
  expect(outcome.counts['collector killed'], JSON.stringify(deadly)).toBe(collectorDeaths.length);
  return [outcome, deadly];
}

/** The names of the yield points in the files under packages/ whose paths match. */
function yieldPointsIn(paths) {
  return readdirSync(new URL('packages', root), { recursive: true })
    .filter((file) => paths.test(file))
    .flatMap((file) => [
      ...readFileSync(new URL(`packages/${file}`, root), 'utf8').matchAll(/\bstep\('(.+?)'\)/g),
    ])
    .map(([, name]) => name);
}

function labelOf(point) {
  return point === 'handshake: start' ? point : point.replace('handshake', 'fourth');
}

// The seed chooses the debug and strict modes, and what follows the script.
test.each(await team.cases())('%s', async (script) => {
  for (const seed of [0, 1]) await play({ script, seed });
});

test.each(await team.cases())('%s, with further seeds', { tags: 'slow' }, async (script) => {
  for (const seed of [2, 3, 4]) await play({ script, seed });
});

test.each(COLLECTORS.filter(({ view }) => view === 'sliding'))(
  'the directed cases do no harm to $plan with $cycles',
  { tags: 'slow' },
  async (collector) => {
    const scripts = (await team.cases()).filter((script) => !script.startsWith('crew: '));
    let played = 0;
    for (const script of scripts) {
      const { failure, offScript } = await team.play({ script, seed: 0, strict, collector });
      // A case may wait for a step that this collector does not have.
      if (!offScript) expect(failure, script).toBeUndefined();
      if (!offScript) played++;
    }
    expect(played).toBeGreaterThanOrEqual(scripts.length - 7);
  },
);

/** The seed chooses the collector too, with its filters and its prefetching. */
async function playSeeds() {
  for (const seed of SEEDS.raw) await play({ seed });
  for (const seed of SEEDS.objects) {
    const { exposed, counts: passed } = await play({ level: 'objects', seed });
    // A planned death takes the place of the seed's own, which would have changed the way there.
    if (passed.killed || passed['collector killed']) continue;
    for (const [at, times] of Object.entries(exposed))
      if (!exposures.has(at)) exposures.set(at, { seed, times });
  }
}
beforeAll(playSeeds);

test('a player of the objects level dies at each yield point', { tags: 'slow' }, async () => {
  const points = yieldPointsIn(/^(objects.src.*|mutator.src.(anchors|room))\.ts$/);
  expect(points.length).toBeGreaterThan(15);
  expect(points.filter((at) => !exposures.has(at))).toEqual([]);
  for (const [at, { seed, times }] of exposures) {
    const job = { level: 'objects', seed, death: { at, count: Math.ceil(times / 2) } };
    expect((await play(job)).counts.killed, JSON.stringify(job)).toBe(1);
  }
});

test('each thread of the collector dies at each yield point, and its successor at each one of the recovery', {
  tags: 'slow',
}, async () => {
  const labels = yieldPointsIn(/^(collector.src.*|heap.src.answer)\.ts$/).map(labelOf);
  const inRecovery = new Map();
  for (const [at, exposure] of collectorExposures)
    noteExposures(inRecovery, ...(await playWithDeath(at, exposure)));
  const second = [...inRecovery].filter(([at]) => at.startsWith('recovery '));
  for (const [at, exposure] of second) await playWithDeath(at, exposure);
  const wasFatal = (at) =>
    [at, `helper 1 ${at}`].some((name) => collectorExposures.has(name)) || inRecovery.has(`recovery ${at}`);
  expect(labels.filter((at) => !wasFatal(at))).toEqual([]);
  expect(second.length).toBeGreaterThan(25);
});

test('the chosen seeds pass every yield point of the engine, and meet every kind of trouble', () => {
  const points = yieldPointsIn(/^\w+.src.*\.ts$/);
  const labels = points.map(labelOf);
  const trouble = [
    'killed',
    'collector killed',
    'heap full',
    'told of a death',
    'duplicateEntries',
    'reinforced',
    'freedByCycle',
    'freedByTrace',
    'trial after trace',
    'trace after trial',
    ...COLLECTORS.map(nameOf),
    ...[1, 2, 3, 4].map((threads) => `${threads} threads`),
  ];
  expect(points.length).toBeGreaterThan(40);
  // Only the x86 order has fast paths.
  expect([...labels, ...trouble].filter((label) => !(counts[label] > 0))).toEqual(
    strict ? ['store: seen dirty', 'copy: seen dirty'] : [],
  );
});

test('a seed replays exactly, and another seed differs', { tags: 'slow' }, async () => {
  const fingerprints = async () => {
    const found = [];
    for (let seed = 0; seed < 12; seed++) found.push((await play({ seed })).fingerprint);
    return found;
  };
  const first = await fingerprints();
  expect(await fingerprints()).toEqual(first);
  expect(new Set(first).size).toBe(first.length);
});

test('the library holds no yield point', () => {
  const read = (file) => readFileSync(new URL(`dist/${file}`, root), 'utf8');
  const yieldPoint = /\bstep\d*\(|log: copied|clear: entry/;
  expect(['index.js', 'browser.js', 'stress/schedule.js'].map((file) => yieldPoint.test(read(file)))).toEqual(
    [false, false, true],
  );
});
