import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Text } from 'slideheap';
import { expect, onTestFinished, test } from 'vitest';
import { openHeap, runProcess, temporaryFolder } from './support.js';

test('the environment records each heap in a file of its own, and logs each collection', async () => {
  const folder = temporaryFolder();
  const { stderr, stdout } = await runProcess(
    async (lib, { pattern }) => {
      Object.assign(process.env, { SLIDEHEAP_TRACE: pattern, SLIDEHEAP_LOG: '1' });
      for (const options of [{}, { log: false }]) await (await lib.createHeap(options)).collect();
      console.log(process.pid);
    },
    { data: { pattern: join(folder, 'run%p.jsonl') } },
  );
  expect(stderr).toMatch(/^slideheap: collection 1 at [\d.]+ s \(collect, full\): .* freed 0 objects.*\n$/);
  const files = readdirSync(folder).sort();
  expect(files).toEqual([`run${stdout}-0-2.jsonl`, `run${stdout}.jsonl`]);
  for (const file of files) expect(readFileSync(join(folder, file), 'utf8')).toMatch(/"cycle-end".*"end"/s);
});

test('each collection is published, however many there are', async () => {
  const heap = await openHeap();
  const messages = [];
  const listener = (message) => messages.push(message);
  subscribe('slideheap:collection', listener);
  onTestFinished(() => unsubscribe('slideheap:collection', listener));
  heap.mutate((m) => Text.new(m, 'garbage'));
  for (let i = 0; i < 1100; i++) await heap.collect();
  expect(messages.map(({ cycle }) => cycle)).toEqual(Array.from({ length: 1100 }, (_, i) => i + 1));
  expect(messages[0]).toMatchObject({
    reason: 'collect',
    full: true,
    freedObjects: 1,
    freedBytes: 24,
    liveBytes: 0,
  });
  expect(messages[0].heap).toBe(heap);
});
