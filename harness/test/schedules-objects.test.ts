// The random schedules of this level are in schedules.test.ts, which counts the yield points that they pass.
import { afterAll, expect, test } from 'vitest';
import { memoryOrder } from '../../packages/slideheap/test/support.js';
import { Team } from '../checks/schedules/team.js';
import { killAtEachStep } from '../checks/stress/objects/deaths.js';
import { findViolation } from '../checks/stress/objects/linearizability.js';

const team = new Team(new URL('../../dist/stress/schedule.js', import.meta.url));
const strict = memoryOrder === 'strict' || undefined;
afterAll(() => team.dismiss());

async function play(job) {
  const outcome = await team.play({ ...job, level: 'objects', strict });
  expect(outcome.failure, JSON.stringify(job)).toBeUndefined();
  return outcome;
}

// The seed chooses the debug and strict modes, and what follows the script.
const cases = await team.cases('objects');
test.each(cases)('%s', (script) => play({ script, seed: 0 }));
test.each(cases)('%s, with another seed', { tags: 'slow' }, (script) => play({ script, seed: 1 }));

// `slideheap stress --suite objects` does this for every kind of change.
test.each(['long excise', 'map delete', 'books commit', 'books undo'])(
  'a thread dies at each step of "%s"',
  { tags: 'slow' },
  async (change) => {
    // The seed chooses the key, which a Map may not have.
    let deaths = 0;
    for (let seed = 0; seed < 20 && deaths <= 8; seed++)
      deaths = await killAtEachStep(play, { seed }, change);
    expect(deaths).toBeGreaterThan(8);
  },
);

test('a seed replays exactly, with the same history, and another seed differs', {
  tags: 'slow',
}, async () => {
  const outcomes = async () => {
    const found = [];
    for (let seed = 0; seed < 5; seed++) found.push(await play({ seed }));
    return found;
  };
  const first = await outcomes();
  expect(await outcomes()).toEqual(first);
  expect(new Set(first.map(({ fingerprint }) => fingerprint)).size).toBe(first.length);
});

test('a real history has calls that overlap, and is rejected if any one result is changed', async () => {
  const overlap = (a, b) =>
    a.thread !== b.thread && a.target === b.target && a.start < b.start && b.start < a.end;
  const hasOverlap = (calls) => calls.some((a) => calls.some((b) => overlap(a, b)));
  let history = [];
  for (let seed = 0; seed < 20 && !hasOverlap(history); seed++) ({ history } = await play({ seed }));
  expect(hasOverlap(history)).toBe(true);
  for (const call of history.filter(({ result }) => result !== undefined))
    expect(findViolation(history.with(history.indexOf(call), { ...call, result: "'wrong'" }))).toContain(
      call.target,
    );
});
