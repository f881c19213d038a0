import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createHeap } from 'slideheap';
import { expect, test } from 'vitest';
import { EVENT_STALL, openMemory, writeEvent } from '../../heap/src/index.js';
import {
  openHeap,
  raiseFlag,
  runProcess,
  sharedWords,
  startMutator,
  temporaryFolder,
  withCode,
} from './support.js';

function readTrace(file) {
  return readFileSync(file, 'utf8').trimEnd().split('\n').map(JSON.parse);
}

test('a trace has every request, answer, phase, stall and total', async () => {
  const trace = join(temporaryFolder(), 'run.jsonl');
  const heap = await openHeap({ maxBytes: '4M', plan: 'rc', trace, name: 'line\nbreak "quoted"' });
  const collected = sharedWords();
  const worker = startMutator(
    heap,
    async ({ lib, heap, say, collected }) => {
      heap.mutate((m) => {
        const Slots = lib.arrayOf('any');
        for (let i = 0; i < 300_000; i++) Slots.new(m, 20);
        // The second does not fit until the first is freed.
        for (let i = 0; i < 2; i++) Slots.new(m, 600_000);
        // The collector answers for a thread that waits for memory. One that runs must answer by itself.
        say('running');
        while (Atomics.load(collected, 0) === 0) m.safepoint();
      });
      await heap.close();
    },
    { collected },
  );
  expect(await worker.next()).toBe('running');
  await heap.collect();
  raiseFlag(collected);
  expect(await worker.next()).toBeUndefined();
  await heap.collect();
  expect(readTrace(trace).some(({ type }) => type === 'cycle-end')).toBe(true);
  const stats = heap.stats();
  await heap.close();

  const events = readTrace(trace);
  const ofType = (type) => events.filter((event) => event.type === type);
  const sum = (type, key) => ofType(type).reduce((total, event) => total + event[key], 0);
  expect(events[0]).toMatchObject({
    type: 'header',
    format: 'slideheap-trace',
    version: 1,
    plan: 'rc',
    maxBytes: 2 ** 22,
  });
  expect(events.at(-1)).toEqual({ t: expect.any(Number), type: 'end', droppedEvents: 0 });
  expect(ofType('attach').map(({ name }) => name)).toEqual(['line\nbreak "quoted"', 'helper']);
  expect(ofType('detach')).toMatchObject([{ thread: 2, died: false }]);
  expect([ofType('cycle-end').length, ofType('stall').length, ofType('pause').length]).toEqual([
    stats.collections,
    stats.stalls,
    stats.pauses,
  ]);
  expect(stats.stalls).toBeGreaterThan(0);
  expect([sum('cycle-end', 'newObjects'), sum('cycle-end', 'freedByCount')]).toEqual([300_002, 300_002]);
  expect(new Set(ofType('answer').map(({ by }) => by))).toEqual(new Set(['thread', 'collector']));

  const steps = events.filter(({ cycle, type }) => cycle === 1 && (type === 'request' || type === 'phase'));
  expect(steps.map(({ handshake, phase }) => handshake ?? phase).join(' ')).toMatch(
    /^snoop first adopt clear second reinforce third fourth consolidate count release/,
  );
  const attached = new Set();
  let waiting = new Set();
  for (const { type, thread } of events) {
    if (type === 'attach') attached.add(thread);
    else if (type === 'request') waiting = new Set(attached);
    else if (type === 'answer') expect(waiting.delete(thread)).toBe(true);
    else if (type === 'handshake') expect([...waiting].filter((id) => attached.has(id))).toEqual([]);
    else if (type === 'detach') attached.delete(thread);
  }
});

test('events that do not fit in a ring are counted', async () => {
  const trace = join(temporaryFolder(), 'run.jsonl');
  const heap = await openHeap({ trace });
  const memory = openMemory(heap.descriptor.buffer);
  for (let i = 0; i < 100_000; i++) writeEvent(memory, 0, [EVENT_STALL, 0, 0, 0]);
  await heap.close();
  const events = readTrace(trace);
  const dropped = events
    .filter(({ type }) => type === 'dropped')
    .reduce((total, line) => total + line.events, 0);
  expect(dropped).toBeGreaterThan(0);
  expect(dropped + events.filter(({ type }) => type === 'stall').length).toBe(100_000);
  expect([events.at(-1).droppedEvents, heap.stats().droppedTraceEvents]).toEqual([dropped, dropped]);
});

test.each(['returns', 'exits'])(
  'the trace is complete when the program %s without closing the heap',
  async (ending) => {
    const trace = join(temporaryFolder(), 'run.jsonl');
    const result = await runProcess(
      async (lib, { trace, ending }) => {
        await (await lib.createHeap({ trace })).collect();
        if (ending === 'exits') process.exit(0);
      },
      { data: { trace, ending } },
    );
    expect(result).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(readTrace(trace).at(-1).type).toBe('end');
  },
);

test('a trace that cannot be written is refused at the start', async () => {
  const folder = temporaryFolder();
  const full = existsSync('/dev/full') ? [['/dev/full', /ENOSPC/]] : [];
  for (const [trace, reason] of [[join(folder, 'missing/run.jsonl'), /ENOENT/], [folder, /EISDIR/], ...full])
    await expect(createHeap({ trace })).rejects.toEqual(withCode('ERR_TRACE_FILE', reason));
});
