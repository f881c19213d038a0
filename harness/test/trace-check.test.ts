import { expect, test } from 'vitest';
import { checkTrace, type Verdict } from '../../packages/trace-tools/src/index.js';
import { find, indexOf, type Line, linesOf, open, RELEASED, remove } from './trace-fixtures/traces.js';

/** Damages the lines, and returns the one that the violation must name. */
type Damage = (lines: Line[]) => Line;

async function check(lines: readonly Line[]): Promise<Verdict> {
  return checkTrace(await open(lines));
}

function moveBefore(lines: Line[], what: Line, where: Line): Line {
  const moved = remove(lines, what);
  lines.splice(indexOf(lines, where), 0, moved);
  return moved;
}

/** Takes out the first line that matches `what`, and gives the one that shows its absence. */
function without(what: Line, witness: Line): Damage {
  return (lines: Line[]): Line => {
    remove(lines, what);
    return find(lines, witness);
  };
}

function changed(what: Line, change: Line): Damage {
  return (lines: Line[]): Line => Object.assign(find(lines, what), change);
}

function rename(lines: Line[], names: Record<string, string>): void {
  for (const line of lines)
    if (line.cycle === 1 && line.handshake in names) line.handshake = names[line.handshake];
}

const request = (handshake: string): Line => ({ type: 'request', handshake });
const completion = (handshake: string): Line => ({ type: 'handshake', handshake });

const END = { type: 'cycle-end', cycle: 2 };

const DAMAGES: [rule: string, message: RegExp, Damage][] = [
  [
    'accounts',
    /collection 2 leaves .* objects, but it had .* freed 5,0/,
    changed(END, { freedByCount: 5e6 }),
  ],
  ['accounts', /collection 2 leaves .* objects, but it had .* found 0 new/, changed(END, { newObjects: 0 })],
  ['accounts', /collection 2 leaves 1,000,000 bytes, but/, changed(END, { liveBytes: 1e6 })],
  ['accounts', /promotes more objects than are new/, changed(END, { promoted: 1e9 })],
  ...['adopt', 'consolidate'].map((phase): [string, RegExp, Damage] => [
    'phases',
    new RegExp(`collection 2 ends without its ${phase} phase`),
    without({ cycle: 2, phase }, END),
  ]),
  [
    'phases',
    /the count phase of collection 1 runs after its release phase/,
    (lines) => {
      const [count, release] = ['count', 'release'].map((phase) => find(lines, { phase }));
      count.phase = 'release';
      return Object.assign(release, { phase: 'count' });
    },
  ],
  [
    'order',
    /third handshake of collection 1 is requested, but second is next/,
    (lines) => {
      rename(lines, { second: 'third', third: 'second' });
      return find(lines, request('third'));
    },
  ],
  [
    'order',
    /fourth handshake of collection 1 is requested, but third is next/,
    (lines) => {
      lines.splice(
        0,
        Infinity,
        ...lines.filter(({ cycle, handshake }) => cycle !== 1 || handshake !== 'third'),
      );
      return find(lines, request('fourth'));
    },
  ],
  [
    'order',
    /collection 1 ends without its fourth handshake/,
    (lines) => {
      const from = indexOf(lines, request('fourth'));
      lines.splice(from, indexOf(lines, { type: 'cycle-end' }) - from);
      return lines[from];
    },
  ],
  [
    'order',
    /requested before the snoop handshake of collection 1 is complete/,
    without(completion('snoop'), request('first')),
  ],
  [
    'order',
    /is complete, but is not the one that was requested/,
    without(request('third'), completion('third')),
  ],
  ['order', /between collections/, changed(request('stop'), { handshake: 'first' })],
  [
    'order',
    /last stop has had no resume/,
    (lines) => {
      lines.splice(0, Infinity, ...lines.filter(({ handshake }) => handshake !== 'resume'));
      return find(lines, { type: 'cycle-start', cycle: 6 });
    },
  ],
  [
    'order',
    /follows the end/,
    (lines) => lines[lines.push({ t: 1e6, type: 'attach', thread: 9, name: '' }) - 1],
  ],
  [
    'cycles',
    /collection 2 starts, but collection 1 of line 6 has not ended/,
    without({ type: 'cycle-end' }, { type: 'cycle-start', cycle: 2 }),
  ],
  [
    'cycles',
    /collection 3 starts, but collection 2 is next/,
    changed({ type: 'cycle-start', cycle: 2 }, { cycle: 3 }),
  ],
  [
    'cycles',
    /belongs to collection 1, but no collection is in progress/,
    (lines) => moveBefore(lines, { phase: 'release' }, { type: 'cycle-start', cycle: 2 }),
  ],
  [
    'answers',
    /thread #3 \("reports"\) has not answered the request of line 7/,
    without({ type: 'answer', thread: 3 }, completion('snoop')),
  ],
  ['answers', /thread #1 \("main"\) has not answered/, without({ by: 'collector' }, completion('snoop'))],
  [
    'answers',
    /answers the snoop handshake of collection 1, which is not in progress/,
    (lines) => moveBefore(lines, { type: 'answer', thread: 3 }, completion('first')),
  ],
  ['threads', /answer is of thread #7, which is not attached/, changed({ type: 'answer' }, { thread: 7 })],
  ['threads', /attaches twice/, changed({ type: 'attach', thread: 2 }, { thread: 1 })],
  [
    'phases',
    /clear phase of collection 1 runs before the first handshake is complete/,
    (lines) => moveBefore(lines, { phase: 'clear' }, completion('first')),
  ],
  [
    'phases',
    /clear phase of collection 1 runs after the second handshake was requested/,
    (lines) => moveBefore(lines, { phase: 'clear' }, { phase: 'reinforce' }),
  ],
  [
    'phases',
    /reinforce phase of collection 1 runs before the second/,
    (lines) => moveBefore(lines, { phase: 'reinforce' }, request('second')),
  ],
  [
    'phases',
    /reinforce phase of collection 1 runs after the third/,
    (lines) => moveBefore(lines, { phase: 'reinforce' }, request('fourth')),
  ],
  [
    'phases',
    /release phase of collection 1 runs before the fourth/,
    (lines) => moveBefore(lines, { phase: 'release' }, request('fourth')),
  ],
  [
    'phases',
    /collect phase of collection 1 runs before the fourth/,
    (lines) => moveBefore(lines, { phase: 'collect' }, completion('fourth')),
  ],
  [
    'phases',
    /collection 1 ends without its reinforce phase/,
    without({ phase: 'reinforce' }, { type: 'cycle-end' }),
  ],
  [
    'time',
    /adopt phase comes 277 ms before the end of the step in line 25/,
    changed({ phase: 'adopt' }, { t: 299_272.4 }),
  ],
  ['time', /before its request/, changed({ type: 'answer' }, { t: 250_000 })],
  ['time', /after it was complete/, changed({ type: 'answer' }, { t: 290_000 })],
  ['time', /does not begin at the time of its request/, changed(completion('snoop'), { t: 271_000 })],
  [
    'held',
    /collection 1 stops the threads/,
    (lines) => {
      rename(lines, { third: 'stop' });
      return find(lines, request('stop'));
    },
  ],
];

test.each(DAMAGES)('the rule "%s" fires: %s', async (rule, message, damage) => {
  const lines = linesOf();
  const culprit = damage(lines);
  const { ok, violations } = await check(lines);
  expect(ok).toBe(false);
  expect(violations).toContainEqual({
    line: lines.indexOf(culprit) + 1,
    rule,
    message: expect.stringMatching(message),
  });
});

test('one missing answer is one violation', async () => {
  const lines = linesOf();
  remove(lines, { type: 'answer', cycle: 2, thread: 4 });
  expect((await check(lines)).violationCount).toBe(1);
});

function holdUntilComplete(lines: readonly Line[], pause: Line): void {
  const { t, us } = find(lines, { type: 'handshake', cycle: pause.cycle, handshake: pause.handshake });
  pause.us = Math.max(pause.us, t + us - pause.t);
}

test('a thread that stays paused until the others have answered is held', async () => {
  const lines = linesOf();
  for (const line of lines) if (line.type === 'pause' && line.thread === 4) holdUntilComplete(lines, line);
  const { violations } = await check(lines);
  expect(violations).toMatchObject([
    { rule: 'held', message: expect.stringMatching(/"café"\) is held .* until .*"reports"/) },
  ]);
  expect(lines[violations[0].line - 1]).toMatchObject({ type: 'pause', thread: 4 });
});

test('one such pause may be a lost core, and gets a note', async () => {
  const lines = linesOf();
  holdUntilComplete(lines, find(lines, { type: 'pause', handshake: 'first', thread: 4 }));
  expect(await check(lines)).toMatchObject({
    ok: true,
    notes: [expect.stringMatching(/^1 pause .* line 22/)],
  });
});

test('dropped events excuse their own thread in their own handshake, and nothing else', async () => {
  const lines = linesOf();
  const index = indexOf(lines, { type: 'answer', thread: 3 });
  lines.splice(index, 2, { t: 275_000, type: 'dropped', thread: 3, events: 2 });
  expect(await check(lines)).toMatchObject({
    ok: true,
    notes: [expect.stringContaining('dropped 2 events')],
  });
  remove(lines, { type: 'answer', thread: 4 });
  remove(lines, { type: 'answer', thread: 3 });
  expect((await check(lines)).violations.map(({ message }) => message)).toEqual([
    expect.stringMatching(/snoop .*"café"/),
    expect.stringMatching(/first .*"reports"/),
  ]);
});

test('a thread that attaches during a handshake owes it no answer', async () => {
  const lines = linesOf();
  moveBefore(lines, { type: 'attach', thread: 4 }, completion('snoop'));
  remove(lines, { type: 'answer', thread: 4 });
  remove(lines, { type: 'pause', thread: 4 });
  expect((await check(lines)).violations).toEqual([]);
});

test('the stop of verify may be given up, and answered late', async () => {
  const lines = linesOf();
  remove(lines, completion('stop'));
  moveBefore(lines, { type: 'answer', handshake: 'stop', thread: 3 }, { type: 'pause', handshake: 'stop' });
  expect((await check(lines)).violations).toEqual([]);
});

test('no cut is a violation', async () => {
  const lines = linesOf();
  for (let length = 1; length <= lines.length; length++)
    expect((await check(lines.slice(0, length))).violations).toEqual([]);
});

test('an unknown phase passes, and an unknown view is held to the common rules', async () => {
  const lines = linesOf();
  lines.splice(indexOf(lines, request('second')), 0, {
    t: 583_460,
    type: 'phase',
    cycle: 1,
    phase: 'new',
    us: 1,
  });
  expect((await check(lines)).ok).toBe(true);
  lines[0].view = 'future';
  rename(lines, { third: 'extra' });
  expect(await check(lines)).toMatchObject({ ok: true, notes: [expect.stringContaining('no protocol')] });
  remove(lines, { type: 'answer' });
  expect((await check(lines)).violations).toMatchObject([{ rule: 'answers' }]);
});

test('no phase of a released trace can be taken out unnoticed, unless the trace cannot tell that it is needed', async () => {
  const lines = linesOf(RELEASED);
  const unnoticed = new Set();
  for (const line of lines.filter(({ type, cycle }) => type === 'phase' && cycle > 1))
    if ((await check(lines.filter((other) => other !== line))).ok) unnoticed.add(line.phase);
  // Its header has no filters, and what one `publish` leaves out the next gives.
  expect([...unnoticed].sort()).toEqual(['blacken', 'publish']);
});
