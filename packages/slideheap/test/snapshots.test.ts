// @module-tag slow
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getHeapSnapshot } from 'node:v8';
import { arrayOf, constant, globalSlot, registerClass, struct, Text, tagInt } from 'slideheap';
import { expect, test } from 'vitest';
import { LAST_OBJECT_ID } from '../../heap/src/index.js';
import {
  isInMatrix,
  openHeap,
  openHeapWithCollector,
  PERMISSION,
  runProcess,
  sharedWords,
  startMutator,
  temporaryFolder,
  withCode,
} from './support.js';

/** Only the ids depend on the collector. */
const once = test.skipIf(isInMatrix);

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

once(
  'a snapshot says what keeps each object alive, and accounts for every live byte',

  async () => {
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
  },
);

once('each kind of value has the name of its class, its edges and its bytes', async () => {
  class Account {
    owner = { name: 'in an instance' };
  }
  class Overdrawn extends RangeError {}
  registerClass(Account, 'Bank account');
  registerClass(Overdrawn);
  const buffer = new ArrayBuffer(50_000);
  const values = {
    'Bank account': new Account(),
    Overdrawn: new Overdrawn('in a message'),
    TypeError: new TypeError('', { cause: ['in a cause'] }),
    RegExp: /in a pattern/g,
    Int32Array: new Int32Array(buffer, 8, 4),
    DataView: new DataView(buffer),
    ArrayBuffer: buffer,
    Float64Array: new Float64Array(1000),
    Uint8Array: new Uint8Array(3000),
    Number: Object(0.5),
    Boolean: Object(false),
    BigInt: Object(5n),
    String: Object('in a box'.padEnd(5000)),
  };
  const heap = await openHeap();
  heap.root.values = values;
  await heap.collect();
  const all = await nodesOf(heap);
  const at = (path) => all.find((node) => node.path === `heap.root > values > ${path}`);
  const names = Object.keys(values);
  expect(names.map((name) => at(name).name)).toEqual(names);
  const paths = [
    'Bank account > owner > name',
    'Overdrawn > message',
    'TypeError > cause > 0',
    'RegExp > literal',
    'String > value',
  ];
  expect(paths.map((path) => at(path).name.trim())).toEqual([
    'in an instance',
    'in a message',
    'in a cause',
    '/in a pattern/g',
    'in a box',
  ]);
  const binaries = ['Int32Array', 'DataView', 'ArrayBuffer', 'Float64Array', 'Uint8Array'];
  expect(binaries.map((name) => Math.floor(at(name).size / 1000))).toEqual([0, 0, 50, 8, 3]);
  expect(all[at('DataView').edges[2] / 7]).toBe(at('ArrayBuffer'));
  expect(all.reduce((sum, { size }) => sum + size, 0)).toBe(heap.stats().liveBytes);
});

once('a snapshot that cannot be written says why, and the heap goes on', async () => {
  const heap = await openHeap();
  await expect(heap.writeSnapshot(join(temporaryFolder(), 'missing/file'))).rejects.toEqual(
    withCode('ERR_TRACE_FILE', /ENOENT/),
  );
  await expect(heap.writeSnapshot()).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT'));
  await heap.collect();
});

async function nodesOf(heap) {
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  await heap.writeSnapshot(file);
  return readSnapshot(file).all;
}

const idsByPath = (nodes, key) =>
  new Map(
    nodes.filter(({ path }) => path.startsWith(`heap.root > ${key}`)).map(({ path, id }) => [path, id]),
  );

/** Small, medium and large objects, strings among them. */
function fill(heap, key) {
  const sized = [3000, 30_000, 300_000].map((size) => new Uint8Array(size));
  heap.scope(() => {
    heap.root[key] = [
      ...sized,
      ...Array.from({ length: 1000 }, (_, i) => (i % 2 ? new Date(i) : `text ${i}`)),
    ];
  });
}

/** `later` takes the second snapshot, after new objects have taken the cells of dead ones. */
async function expectLeakToShow(heap, later) {
  for (const key of ['kept', 'cache']) fill(heap, key);
  const before = await nodesOf(heap);
  delete heap.root.cache;
  await heap.collect();
  fill(heap, 'leak');
  const after = await later();
  expect(idsByPath(before, 'kept').size).toBe(1004);
  expect(idsByPath(after, 'kept')).toEqual(idsByPath(before, 'kept'));
  const highest = Math.max(...before.map(({ id }) => id));
  const leaked = [...idsByPath(after, 'leak').values()];
  expect(leaked.filter((id) => id > highest && id % 2 === 1)).toHaveLength(1004);
  expect(new Set(after.map(({ id }) => id)).size).toBe(after.length);
  await heap.verify();
}

test("an object keeps its id, and a new one gets a higher id, in another thread's snapshot too", async () => {
  const heap = await openHeap();
  const file = join(temporaryFolder(), 'other.heapsnapshot');
  await expectLeakToShow(heap, async () => {
    const other = startMutator(heap, ({ heap, file }) => heap.writeSnapshot(file), { file });
    expect(await other.next()).toBeUndefined();
    return readSnapshot(file).all;
  });
});

test("ids outlast the collector's thread", async () => {
  const { heap, collector } = await openHeapWithCollector();
  await expectLeakToShow(heap, async () => {
    await collector.terminate();
    return nodesOf(heap);
  });
});

once(
  'no id is used twice when a thread without the table of ids is the first to meet a new collector',
  async () => {
    const { heap, collector } = await openHeapWithCollector();
    const file = join(temporaryFolder(), 'other.heapsnapshot');
    fill(heap, 'cache');
    const before = await nodesOf(heap);
    delete heap.root.cache;
    await collector.terminate();
    await heap.collect();
    fill(heap, 'leak');
    await startMutator(heap, ({ heap, file }) => heap.writeSnapshot(file), { file }).next();
    const leaked = idsByPath(readSnapshot(file).all, 'leak');
    expect(Math.min(...leaked.values())).toBeGreaterThan(Math.max(...before.map(({ id }) => id)));
    // This thread now shows a table that is out of date.
    expect(idsByPath(await nodesOf(heap), 'leak')).toEqual(leaked);
  },
);

once('ids start again before they outgrow the 32 bits that Chrome reads', async () => {
  const heap = await openHeap();
  const words = new Int32Array(heap.descriptor.buffer);
  const highestOf = (nodes) => Math.max(...nodes.map(({ id }) => id));
  fill(heap, 'kept');
  words[LAST_OBJECT_ID] = 2 ** 31 - 1_000_000;
  expect(highestOf(await nodesOf(heap))).toBeGreaterThan(2 ** 32 - 2_000_000);
  fill(heap, 'leak');
  words[LAST_OBJECT_ID] = 2 ** 31 - 500;
  const nodes = await nodesOf(heap);
  expect(highestOf(nodes)).toBeLessThan(5000);
  expect(new Set(nodes.map(({ id }) => id)).size).toBe(nodes.length);
});

once(
  'snapshots that are asked for together are all written, and one that fails holds up no other',
  async () => {
    const heap = await openHeap();
    const folder = temporaryFolder();
    const files = ['a', 'missing/b', 'c'].map((name) => join(folder, name));
    fill(heap, 'kept');
    const outcomes = await Promise.allSettled(files.map((file) => heap.writeSnapshot(file)));
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(readFileSync(files[2], 'utf8')).toBe(readFileSync(files[0], 'utf8'));
  },
);

test.skipIf(isInMatrix || !existsSync('/dev/full'))('a full disk is reported', async () => {
  const heap = await openHeap();
  await expect(heap.writeSnapshot('/dev/full')).rejects.toEqual(withCode('ERR_TRACE_FILE', /ENOSPC/));
});

once("the file is written while the caller's thread is blocked, and even if the heap is closed", async () => {
  const heap = await openHeap();
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  fill(heap, 'kept');
  const started = new Promise((resolve) => process.once('worker', resolve));
  const written = heap.writeSnapshot(file);
  await started;
  const closed = heap.close();
  const isComplete = () => readFileSync(file, 'utf8').endsWith(']}\n');
  for (const deadline = Date.now() + 30_000; !isComplete() && Date.now() < deadline; )
    Atomics.wait(sharedWords(), 0, 0, 5);
  expect(isComplete()).toBe(true);
  await Promise.all([written, closed]);
});

once("a snapshot may hold more text than V8's heap does", async () => {
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  const { status, stderr } = await runProcess(
    async (lib, { file }) => {
      const heap = await lib.createHeap();
      heap.root.rows = [];
      for (let i = 0; i < 150; i++)
        heap.root.rows.push(Array.from({ length: 1000 }, (_, j) => `${i}/${j}`.padEnd(200, '.')));
      await heap.writeSnapshot(file);
    },
    { flags: ['--max-old-space-size=24'], data: { file } },
  );
  expect([status, stderr]).toEqual([0, '']);
  const { all } = readSnapshot(file);
  expect(all.find(({ path }) => path === 'heap.root > rows > 149 > 999').name).toBe(
    '149/999'.padEnd(200, '.'),
  );
});

once('a snapshot that memory is short for is refused, and one that the program may not write', async () => {
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  const { stdout } = await runProcess(
    async (lib, { file }) => {
      const heap = await lib.createHeap();
      const report = ({ code, message }) => console.log(code, message);
      await heap.writeSnapshot(file).catch(report);
      process.constrainedMemory = () => process.memoryUsage.rss() / 2;
      await heap.writeSnapshot(file).catch(report);
      await heap.collect();
    },
    { flags: [PERMISSION, '--allow-worker', '--allow-fs-read=*'], data: { file } },
  );
  expect(stdout).toMatch(/^ERR_TRACE_FILE .*restricted.*\nERR_OUT_OF_MEMORY .*needs \d+ bytes/);
  expect(existsSync(file)).toBe(false);
});

once('a snapshot names constants and instances with fields, and counts their bytes', async () => {
  const heap = await openHeap();
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  class Particle {
    x = 0.5;
    label = 'in a field';
  }
  registerClass(Particle, { fields: { x: 'float64', label: 'any' } });
  const shapes = Array.from({ length: 2000 }, (_, i) => ({ [`key ${i % 20}`]: i }));
  Object.assign(heap.root, {
    particle: new Particle(),
    small: constant([{ a: 1 }, { a: 2 }]),
    large: constant(shapes),
  });
  await heap.collect();
  await heap.writeSnapshot(file);
  const { all } = readSnapshot(file);
  const pathsTo = (text) => all.filter(({ name }) => name === text).map(({ path }) => path);
  expect(['Particle', 'in a field', '(constant)', '(packed constant)'].flatMap(pathsTo)).toEqual([
    'heap.root > particle',
    'heap.root > particle > label',
    'heap.root > large',
    'heap.root > small',
    'heap.root > large > value',
  ]);
  expect(all.reduce((sum, { size }) => sum + size, 0)).toBe(heap.stats().liveBytes);
});

once("a raw object shows its fields' values, and an array its length and first elements", async () => {
  const heap = await openHeap();
  const file = join(temporaryFolder(), 'raw.heapsnapshot');
  const Line = struct('Line', { id: 'int32', price: 'float64', tag: 'any', next: 'any', counts: 'any' });
  heap.mutate((m) => {
    const counts = arrayOf('int32').new(m, 1000);
    m.setIntAt(counts, 2, 9);
    m.storeGlobal(globalSlot('line', 'any'), Line.new(m, { id: -7, price: 2.5, tag: tagInt(12), counts }));
  });
  await heap.writeSnapshot(file);
  const { all } = readSnapshot(file);
  const named = Object.fromEntries(
    all.map(({ path, name }) => [path.replace('globals > line > ', ''), name]),
  );
  expect(named).toMatchObject({
    id: '-7',
    price: '2.5',
    tag: '12',
    next: 'null',
    'counts > length': '1000',
    'counts > 2': '9',
  });
  expect(all.filter(({ path }) => path.includes('counts > '))).toHaveLength(17);
  expect(new Set(all.map(({ id }) => id)).size).toBe(all.length);
});
