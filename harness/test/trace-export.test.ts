import { expect, test } from 'vitest';
import { exportedEvents } from './trace-fixtures/trace-event-format.js';
import { find, HOSTILE_NAME, type Line, linesOf } from './trace-fixtures/traces.js';

function onTrack(events: readonly Line[], name: string): Line[] {
  const { tid } = events.find((event) => event.name === 'thread_name' && event.args.name === name) as Line;
  return events.filter((event) => event.tid === tid && event.ph !== 'M');
}

test('the export has every span on a named track, in microseconds', async () => {
  const lines = linesOf();
  find(lines, { type: 'attach', thread: 4 }).name = HOSTILE_NAME;
  const events = await exportedEvents(lines);
  const named = (pattern: RegExp): number => events.filter(({ name }) => pattern.test(name)).length;
  expect([/^cycle /, /^snooping/, / handshake$/, /^pause/, /^stall/, /^heap/].map(named)).toEqual([
    8, 8, 42, 56, 2, 8,
  ]);
  expect(find(onTrack(events, 'reports (awaited)'), { name: 'wait: first' })).toMatchObject({
    ts: 276_030.9,
    dur: 299_462.6,
  });
  expect(find(onTrack(events, 'collector'), { name: 'first handshake' }).args.slowest).toBe('reports');
  expect(find(onTrack(events, 'collector'), { name: 'cycle 1' }).args).toMatchObject({
    reason: 'pace',
    newObjects: 29_997,
  });
  expect(onTrack(events, HOSTILE_NAME).at(-1)).toMatchObject({ ph: 'I', name: 'died' });
});

test('a cut leaves slices that are marked unfinished, and still nest', async () => {
  const lines = linesOf();
  const unfinished = (await exportedEvents(lines.slice(0, 22))).filter(
    ({ args }) => args.outcome === 'unfinished',
  );
  expect(unfinished.map(({ name }) => name)).toEqual([
    'wait: first',
    'first handshake',
    'snooping',
    'cycle 1',
  ]);
  for (let length = 1; length < lines.length; length += 7) await exportedEvents(lines.slice(0, length));
});

test('slices nest in spite of rounding, and of a stall whose length leaves out another', async () => {
  const pause = { type: 'pause', cycle: 1, handshake: 'snoop', thread: 1 };
  const events = await exportedEvents([
    ...linesOf().slice(0, 2),
    { ...pause, t: 100, us: 10.1 },
    { ...pause, t: 110, us: 5 },
    { t: 250, type: 'stall', thread: 1, reason: 'log', us: 60 },
    { t: 200, type: 'stall', thread: 1, reason: 'memory', us: 70 },
  ]);
  expect(find(events, { name: 'stall: memory' })).toMatchObject({ ts: 200, dur: 110 });
});
