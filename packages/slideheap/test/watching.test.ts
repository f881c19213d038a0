import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getHeapSnapshot } from 'node:v8';
import { arrayOf, globalSlot, struct, Text } from 'slideheap';
import { expect, onTestFinished, test } from 'vitest';
import { openHeap, runProcess, startMutator, temporaryFolder, withCode } from './support.js';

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

/** Every node, with the shortest path of names that leads to it. */
function readSnapshot(file) {
  const { snapshot, nodes, edges, strings } = JSON.parse(readFileSync(file, 'utf8'));
  const width = snapshot.meta.node_fields.length;
  expect([nodes.length, edges.length]).toEqual([snapshot.node_count * width, snapshot.edge_count * 3]);
  const all = [];
  for (let at = 0, edge = 0; at < nodes.length; edge += nodes[at + 4] * 3, at += width)
    all.push({
      name: strings[nodes[at + 1]],
      id: nodes[at + 2],
      size: nodes[at + 3],
      edges: edges.slice(edge, edge + nodes[at + 4] * 3),
    });
  all[0].path = '';
  for (const node of all) {
    for (let i = 0; i < node.edges.length; i += 3) {
      const [type, name, to] = node.edges.slice(i, i + 3);
      const target = all[to / width];
      target.path ??=
        node === all[0]
          ? target.name
          : `${node.path} > ${snapshot.meta.edge_types[0][type] === 'element' ? name : strings[name]}`;
    }
  }
  return { meta: snapshot.meta, all };
}

test('a snapshot says what keeps each object alive, and accounts for every live byte', async () => {
  const heap = await openHeap();
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  const Job = struct('Job', { id: 'int32', names: arrayOf(Text) });
  const wide = Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`key "${i}"`, [i + 0.5]]));
  heap.root.users = new Map([
    ['ann', { tags: ['a', 'in a list'], top: heap.root, big: 5n, set: new Set(['in a set']), wide }],
  ]);
  heap.scope(() => heap.ticket(heap.create({ note: 'on a ticket' })));
  heap.mutate((m) => {
    const names = m.root(arrayOf(Text).new(m, 200));
    m.storeAt(names, 150, Text.new(m, 'in a struct'));
    m.storeGlobal(globalSlot('job', Job), Job.new(m, { names }));
  });
  const holder = startMutator(heap, async ({ heap, say }) => {
    const held = heap.create(['in a handle']);
    say('holding');
    await new Promise((resolve) => parentPort.once('message', resolve));
    return held.length;
  });
  await holder.next();
  await heap.collect();
  await heap.writeSnapshot(file);

  const { meta, all } = readSnapshot(file);
  const pathTo = (text) => all.find(({ name }) => name === text).path;
  expect(['in a list', 'in a set', 'in a struct', 'in a handle', 'on a ticket'].map(pathTo)).toEqual([
    'heap.root > users > ann > tags > 1',
    'heap.root > users > ann > set > 0',
    'globals > job > names > 150',
    'thread helper > handle > 0',
    expect.stringMatching(/^tickets > .* > note$/),
  ]);
  expect(pathTo('Job')).toBe('globals > job');
  expect(all.reduce((sum, { size }) => sum + size, 0)).toBe(heap.stats().liveBytes);
  expect(new Set(all.map(({ id }) => id)).size).toBe(all.length);

  // V8's own header is the format's only description.
  const stream = getHeapSnapshot();
  const [start] = await stream.take(1).toArray();
  const own = JSON.parse(String(start).match(/"meta":(.*?\}),"node_count"/s)[1]);
  expect([meta.edge_fields, meta.edge_types, meta.node_types[0]]).toEqual([
    own.edge_fields,
    own.edge_types,
    own.node_types[0].slice(0, meta.node_types[0].length),
  ]);
  expect(meta.node_fields).toEqual(expect.arrayContaining(own.node_fields));
});

test('a snapshot that cannot be written says why, and the heap goes on', async () => {
  const heap = await openHeap();
  await expect(heap.writeSnapshot(join(temporaryFolder(), 'missing/file'))).rejects.toEqual(
    withCode('ERR_TRACE_FILE', /ENOENT/),
  );
  await expect(heap.writeSnapshot()).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT'));
  await heap.collect();
});
