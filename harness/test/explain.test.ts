import { expect, test } from 'vitest';
import { RACES, STEPS } from '../explain/races.js';
import { expectError, scratchPath, slideheap } from './run-fixtures/command.js';

async function storyOf(line) {
  const { code, stdout, stderr } = await slideheap(`explain --json ${line}`);
  expect([code, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

const textOf = ({ steps }) => steps.map(({ text }) => text).join('\n');
const LEAKING = ['second-look', 'trial-deletion', 'requeueing'];

test('the list has a race for every step that can be taken out', async () => {
  const { races } = await storyOf('');
  expect(races.map(({ needs }) => needs).sort()).toEqual(Object.keys(STEPS).sort());
});

test.each(RACES)('$name is safe, and fails without $needs', { tags: 'slow' }, async ({ name, needs }) => {
  const [safe, broken] = await Promise.all([storyOf(name), storyOf(`${name} --without ${needs}`)]);
  expect(safe).toMatchObject({ ok: true, outcome: 'safe' });
  expect(broken).toMatchObject({
    ok: false,
    outcome: LEAKING.includes(needs) ? 'garbage stays' : 'live object freed',
  });
  expect(textOf(safe)).not.toContain('is wrong');
  for (const story of [safe, broken]) expect(textOf(story)).not.toMatch(/undefined|NaN|\[object/);
});

test('the story follows the engine, which saves x only while it snoops', { tags: 'slow' }, async () => {
  const [safe, broken, unrelated] = await Promise.all(
    ['', '--without snooping', '--without trial-deletion'].map((flag) => storyOf(`moving-reference ${flag}`)),
  );
  expect(textOf(safe)).toMatch(
    /T loads x.*T logs p, with x as.*first handshake. T answers and hands over 1 log entry.*T snoops x. x is local.*x goes from count 1 to 0 and waits in the zero-count table.*x goes from count 0 to 1/s,
  );
  expect(textOf(broken)).toMatch(/should snoop x here.*x is freed.*q.next still refers to x.$/s);
  expect(broken.steps.at(-1).objects.at(-1)).toEqual({ name: 'x', next: null, isReachable: true });
  expect(unrelated.ok).toBe(true);
});

test.each([
  [
    'stale-dirty-mark --without second-handshake',
    'The count of x is wrong: it is 1, with 2 references to x.',
  ],
  ['changing-cycle --without logged-view', 'It reads null from a.next, and so misses b'],
  ['changing-cycle', 'It finds b in the log entry of a.'],
  ['moving-reference --without first-handshake', 'It takes the log of T, which has not handed it over.'],
])('%s names the cause', { tags: 'slow' }, async (line, sentence) => {
  expect(textOf(await storyOf(line))).toContain(sentence);
});

test('a wrong race, step or file gets one line', { tags: 'slow' }, async () => {
  expectError(await slideheap('explain nothing'), 2, 'moving-reference');
  expectError(await slideheap('explain dead-cycle --without luck'), 2, 'snooping');
  expectError(await slideheap('explain --without snooping'), 2, '--without needs a race');
  expectError(await slideheap('explain dead-cycle --out', scratchPath('no/page.html')), 2, 'cannot write');
});
