import { expect, test } from 'vitest';
import { algorithm, memoryOrder } from '../../../packages/slideheap/test/support.js';
import { slideheap } from '../../test/run-fixtures/command.js';

const { plan, view, cycles } = algorithm;
const flags = `--plan ${plan} --view ${view} ${cycles === 'none' ? '' : `--cycles ${cycles}`} --memory-order ${memoryOrder}`;

// An even seed runs the fast paths, and an odd one poisons what is freed.
test.each(['--suite threads --count 30 --seed 1', '--suite kills --count 9 --seed 2'])(
  'stress %s passes',
  async (suite) => {
    expect(await slideheap(`stress ${suite} ${flags}`)).toEqual({
      code: 0,
      stdout: expect.stringMatching(/nothing left\n(kills +9 collectors killed .*\n)?ok\n$/),
      stderr: '',
    });
  },
);
