// `npm run test:stress`: a short run of each suite, in the memory order that SLIDEHEAP_TEST_ORDER chooses.
import { expect, test } from 'vitest';
import { memoryOrder } from '../../../packages/slideheap/test/support.js';
import { stress } from '../../test/run-fixtures/stress.js';
import { runShape, SHAPES } from './shapes.js';

test.each([
  [
    '--count 100 --seed 100000',
    /^schedules +100 from seed 100000.*\nthreads +4 threads.*nothing left\nok\n$/,
  ],
  ['--suite threads --count 100 --seed 1', /nothing left\nok\n$/],
  [
    '--suite kills --count 30 --seed 1',
    /30 threads killed.*nothing left\nkills +30 collectors killed.*\nok\n$/,
  ],
  ['--suite threads --count 30 --seed 1 --collector-threads 8', /nothing left\nok\n$/],
  [
    '--suite kills --count 6 --seed 2 --collector-threads 4',
    /nothing left\nkills +6 collectors killed meanwhile \(2 through a helper\).*\nok\n$/,
  ],
  ['--suite bank --count 4 --seed 1', /the total held: 2 threads, 4 more killed.*nothing left\nok\n$/],
  ['--suite drift --count 8 --seed 1', /(.*never full.*\n){5}(.*full at.*\n){3}ok\n$/],
  [
    '--suite objects --count 5 --seed 1001',
    /^objects +\d+ schedules.*linearizable\nobjects +2 threads, 1 more killed.*nothing left\nok\n$/,
  ],
])('stress %s passes', async (flags, output) => {
  expect(await stress(flags)).toEqual({ status: 0, stdout: expect.stringMatching(output), stderr: '' });
});

test.each(Object.keys(SHAPES))('the shape "%s" survives, and is then freed', async (shape) => {
  await expect(runShape(shape, 300_000, { memoryOrder })).resolves.toBeDefined();
});
