import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { nodeFlags } from '../../run/child.js';
import type { Comparison } from '../../run/compare/summary.js';
import {
  Command,
  expectError,
  ROOT,
  scratchPath,
  slideheap,
  start,
} from '../../test/run-fixtures/command.js';

const SHORT = '--operations 200 --rounds';

test('runs are interleaved, and each ratio is to the first configuration of its round and setting', async () => {
  const page = scratchPath('charts.html');
  const { code, stdout, stderr } = await slideheap(
    `compare cycles mark-sweep/stop-the-world rc/prefetch=free-list,object-release/profile/headroom=2 --headroom 0.5 --threads 1,2 --heap 8M ${SHORT} 2 --json --out`,
    page,
  );
  expect(code, stderr).toBe(0);
  expect(stderr.match(/(?<=: )\w+|\d(?= thread)/g)?.join(' ')).toBe(
    'mark 1 rc 1 mark 2 rc 2 rc 2 mark 2 rc 1 mark 1',
  );
  const { rows }: Comparison = JSON.parse(stdout);
  const [, , baseline, other] = rows;
  expect(baseline.runs[0]).toMatchObject({
    plan: 'mark-sweep',
    view: 'stop-the-world',
    threads: 2,
    headroom: 0.5,
    heapBytes: 2 ** 23,
  });
  expect(other.runs[1]).toMatchObject({
    plan: 'rc',
    prefetch: ['object-release', 'free-list'],
    operations: 200,
    headroom: 2,
  });
  const cpuUs = other.runs.map((run) => (run.cpuMs * 1000) / 200);
  expect(other.figures.cpu).toMatchObject({ least: Math.min(...cpuUs), most: Math.max(...cpuUs) });
  expect(other.figures.cpu?.least).toBeGreaterThan(0);
  const byTime = other.runs.map((run) => Number(run.latencyByTimeUs?.p999));
  expect(other.figures.p999).toMatchObject({ least: Math.min(...byTime), most: Math.max(...byTime) });
  const ratios = other.runs.map((run, round) => run.opsPerSecond / baseline.runs[round].opsPerSecond);
  expect(other.figures.throughput?.ratio).toEqual({
    median: (ratios[0] + ratios[1]) / 2,
    least: Math.min(...ratios),
    most: Math.max(...ratios),
  });
  expect([baseline, other].map(({ figures }) => 'slow-stores' in figures)).toEqual([false, true]);
  const html = readFileSync(page, 'utf8');
  expect(html.match(/<tr><td>/g)).toHaveLength(4 * 9);
  expect(html.match(/<body>.*<script/s)?.[0]).not.toMatch(/NaN|undefined/);
});

test('a run that was too short for any collection is pointed out', async () => {
  const { stdout } = await slideheap('compare race default --operations 1 --rounds 1 --heap 1G');
  expect(stdout).toMatch(/"default" \(race, 1 thread, heap 1 GiB\) had a run without any collection/);
});

test('a configuration that fails is named, and the others are still reported', async () => {
  const { code, stdout, stderr } = await slideheap(
    `compare mostly-old default --rows 200000 --heap 4M,32M ${SHORT} 1 --figures peak`,
  );
  expect(stderr).toMatch(/default \(mostly-old, 1 thread, heap 4 MiB\) failed: .*ERR_HEAP_FULL/);
  expect(stdout).toMatch(
    /heap 4 MiB\n.* {2}peak bytes\n {4}default +-\n\n.*heap 32 MiB\n.* {2}peak bytes\n {4}default +8\.\d+ MiB/s,
  );
  expect(code).toBe(1);
});

test('a sweep over multiples of the least heap really varies the room, and its page has curves', async () => {
  const page = scratchPath('sweep.html');
  const line =
    'compare mostly-old default --rows 100000 --operations 40000 --heap 2x,30x --rounds 1 --json --out';
  const { code, stdout, stderr } = await slideheap(line, page);
  expect(code, stderr).toBe(0);
  const { leastHeaps, rows }: Comparison = JSON.parse(stdout);
  const [[{ minHeapBytes }], [small], [large]] = [leastHeaps, rows[0].runs, rows[1].runs];
  expect(minHeapBytes / small.liveBytes).toBeCloseTo(1.2, 0);
  expect(large.heapBytes / minHeapBytes).toBeCloseTo(30, 1);
  expect(small.collections).toBeGreaterThan(4 * large.collections);
  expect(large.peakBytes).toBeGreaterThan(2 * small.peakBytes);
  expect(readFileSync(page, 'utf8')).toMatch(/<th>size of the heap<.*time for an operation/s);
});

test('a run that is killed costs its row alone, and a command that fails leaves no empty page', async () => {
  const [load, page] = [scratchPath('load.mjs'), scratchPath('page.html')];
  writeFileSync(
    load,
    "export default () => ({ operation(m, { heap }) { if (heap.stats().profile) process.kill(process.pid, 'SIGKILL'); } });",
  );
  expect((await slideheap('compare ./missing.mjs rc --out', page)).code).toBe(2);
  expect(existsSync(page)).toBe(false);
  const { code, stdout, stderr } = await slideheap(
    `compare ${SHORT} 1 --headroom 0.5,2 --out`,
    page,
    load,
    'profile',
    'default',
  );
  expect([code, stdout.match(/operations a second\n +profile +-\n +default +\d/g)?.length]).toEqual([1, 2]);
  expect(stderr).toMatch(/profile \(.*headroom 2\) failed: .*SIGKILL/);
  expect(readFileSync(page, 'utf8')).toContain('peak size of the heap');
});

test("runs get --rate and Node's flags, and one that falls behind is named", async () => {
  const line = 'compare harness/test/run-fixtures/node-flags.mjs rc --rate 1e9 --operations 1000 --rounds 1';
  const { code, stdout, stderr } = await new Command(line.split(' '), ['--expose-gc']).outcome;
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/^Node v\S+ --expose-gc, .*\n.*\nrc \(.*\) did not keep up in 1 of 1 run\./);
  expect(stdout).toContain('99th percentile of latency');
});

test("runs do not get a debugger's flags", () => {
  const flags = ['--inspect', '--inspect-brk=0', '--inspect-wait', '--expose-gc'];
  vi.stubGlobal('process', { ...process, execArgv: flags });
  const passed = nodeFlags();
  vi.unstubAllGlobals();
  expect(passed).toEqual(['--expose-gc']);
});

test('Ctrl-C ends the run in progress, and reports the finished ones', async () => {
  const command = start(`compare race rc ${SHORT} 1000 --json`);
  await command.printed('stderr', 'run 2 of');
  command.child.kill('SIGINT');
  const { code, stdout } = await command.outcome;
  const { ok, interrupted, rows }: Comparison = JSON.parse(stdout);
  expect({ code, ok, interrupted, error: rows[0].error }).toEqual({
    code: 130,
    ok: false,
    interrupted: true,
  });
  expect(rows[0].runs.length).toBeGreaterThan(0);
});

test.each([
  ['compare nothing', 'unknown workload'],
  ['compare race copying', /"copying".*unknown part/],
  ['compare race rc/mark-sweep', 'sets --plan twice'],
  ['compare race mark-sweep/backup-trace', '--cycles makes no sense'],
  ['compare race candidate-delay=7', /--candidate-delay.*0 to 2/],
  ['compare race --depth 3', '--depth is a flag of binary-trees'],
  ['compare race --heap 0.5x', '--heap'],
  ['compare race none/sliding', '--view makes no sense'],
  ['minheap race copying', /"copying".*unknown part/],
  ['compare race --threads 1,x', '--threads'],
  ['compare race --figures joy', 'Choose from throughput'],
  ['compare race --out no/such/folder.html', 'cannot write'],
  ['run race --cycles backup-trace --candidate-delay 2', '--candidate-delay makes no sense'],
  ['run race --prefetch psychic', /--prefetch must be.*"psychic"/],
])('%s is refused before anything runs', async (line, message) => {
  expectError(await slideheap(line), 2, message);
});

test.each(['compare', 'minheap', 'score', 'stress'])(
  'every flag in the help of %s is documented',
  async (command) => {
    const flags = (await slideheap(`${command} --help`)).stdout.match(/--[a-z-]+/g) ?? [];
    const page = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
    expect(flags).toContain('--seed');
    expect(flags.filter((flag) => !page.includes(`\`${flag}`))).toEqual([]);
  },
);
