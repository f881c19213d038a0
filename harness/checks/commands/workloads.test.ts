import { describe, expect, test } from 'vitest';
import type { Report } from '../../run/report.js';
import { reportOf, slideheap } from '../../test/run-fixtures/command.js';

const HEAP_BYTES = 4 * 2 ** 20;
const TURNOVERS = 10;

async function runThroughSmallHeap(line: string): Promise<Report> {
  const report = await reportOf(`${line} --heap 4M --verify`);
  expect(report).toMatchObject({ ok: true, checked: true, leakedObjects: 0, heapBytes: HEAP_BYTES });
  expect(report.allocatedBytes).toBeGreaterThanOrEqual(TURNOVERS * HEAP_BYTES);
  expect(report.peakBytes).toBeLessThanOrEqual(HEAP_BYTES);
  expect(report.freed.byCount + report.freed.byTrace).toBeGreaterThan(0);
  return report;
}

describe.each([
  { workload: 'warehouse --scale 0.002', operations: 180_000 },
  { workload: 'cycles', operations: 45_000 },
  { workload: 'race', operations: 200_000 },
  { workload: 'phases --messages 100', operations: 360_000 },
])('$workload', ({ workload, operations }) => {
  test.each([1, 2, 8])(
    'allocates through its heap ten times on %i threads and leaks nothing',
    async (threads) => {
      const report = await runThroughSmallHeap(`${workload} --threads ${threads} --operations ${operations}`);
      expect(report).toMatchObject({ threads, operations });
      expect(report.freed.byCycle + report.freed.byTrace).toBeGreaterThan(0);
    },
  );

  test('uses no stale or mistyped reference', async () => {
    const report = await reportOf(`${workload} --operations ${operations / 5} --heap 4M --verify --debug`);
    expect(report.leakedObjects).toBe(0);
    expect(report.allocatedBytes).toBeGreaterThan(HEAP_BYTES);
  });
});

describe('warehouse', () => {
  test.each([1, 5])('deals %i warehouses out to 3 threads', async (warehouses) => {
    const report = await reportOf(
      `warehouse --threads 3 --warehouses ${warehouses} --scale 0.001 --operations 20000 --verify`,
    );
    expect(report).toMatchObject({ parameters: { warehouses }, leakedObjects: 0 });
  });

  test('makes cyclic garbage, and with --acyclic none', async () => {
    const line = 'warehouse --scale 0.002 --operations 50000 --heap 8M --plan rc --verify';
    expect((await reportOf(line)).freed.byCycle).toBeGreaterThan(10_000);
    expect(await reportOf(`${line} --acyclic`)).toMatchObject({ freed: { byCycle: 0 }, leakedObjects: 0 });
  });

  test('keeps about 25 MB a warehouse at the default scale', async () => {
    const { liveBytes } = await reportOf('warehouse --threads 1 --operations 1');
    expect(liveBytes).toBeGreaterThan(22e6);
    expect(liveBytes).toBeLessThan(32e6);
  });
});

describe('binary-trees', () => {
  test('allocates through its heap ten times and leaks nothing', async () => {
    const { output } = await runThroughSmallHeap('binary-trees --depth 14');
    expect(output.at(-1)).toBe('long lived tree of depth 14\t check: 32767');
  });

  test("prints the Benchmarks Game's lines before its report", async () => {
    const { code, stdout } = await slideheap('run binary-trees --depth 10');
    expect(stdout.split('\n').slice(0, 7)).toEqual([
      'stretch tree of depth 11\t check: 4095',
      '1024\t trees of depth 4\t check: 31744',
      '256\t trees of depth 6\t check: 32512',
      '64\t trees of depth 8\t check: 32704',
      '16\t trees of depth 10\t check: 32752',
      'long lived tree of depth 10\t check: 2047',
      '',
    ]);
    expect(code).toBe(0);
  });

  test('prints its lines once, however many threads and rounds there are', async () => {
    const report = await reportOf('binary-trees --depth 0 --threads 2 --operations 1000 --verify --debug');
    expect(report.leakedObjects).toBe(0);
    expect(report.output).toEqual([
      'stretch tree of depth 7\t check: 255',
      '64\t trees of depth 4\t check: 1984',
      '16\t trees of depth 6\t check: 2032',
      'long lived tree of depth 6\t check: 127',
    ]);
  });
});

test('splay keeps its keys in order, and leaks nothing', async () => {
  const report = await reportOf('splay --threads 2 --operations 2000 --verify');
  expect(report).toMatchObject({ ok: true, operations: 2000, leakedObjects: 0 });
  // A node has 63 payload objects, 32 arrays and 32 strings.
  expect(report.liveObjects).toBeGreaterThan(2 * 8000 * 127);
});

test('gcbench builds the trees of the original, and leaks nothing', async () => {
  const { output, allocatedObjects, leakedObjects } = await reportOf('gcbench --verify');
  expect([output[0], output[1], ...output.slice(-2)]).toEqual([
    '1\t stretch tree of depth 18\t check: 524287',
    '33824\t top-down trees of depth 4\t check: 1048544',
    '8\t bottom-up trees of depth 16\t check: 1048568',
    'long lived tree of depth 16\t check: 131071',
  ]);
  // Beside the nodes there are the array of doubles and the table of handles.
  const nodes = output.reduce((sum, line) => sum + Number(line.split('check: ')[1]), 0);
  expect(allocatedObjects - nodes).toBeGreaterThanOrEqual(1);
  expect(allocatedObjects - nodes).toBeLessThan(5);
  expect(leakedObjects).toBe(0);
});

test('mostly-old allocates through its heap ten times, and keeps the size that it states', async () => {
  const { liveBytes } = await runThroughSmallHeap('mostly-old --rows 20000 --operations 100000');
  expect(Number(liveBytes) / (20_000 * 44)).toBeCloseTo(1, 1);
});
