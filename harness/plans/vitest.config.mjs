// `npm run test:plans`: the tests of the heap's guarantees, once for each collector but the default.
import { resolveAlgorithm } from '../../packages/heap/src/algorithm.ts';
import base from '../../vitest.config.mjs';
import { COLLECTORS, nameOf } from '../src/stress/matrix.ts';

const include = [
  'packages/slideheap/test/{faults,verify,memory,debug}.test.ts',
  'packages/objects/test/{threads,lifetimes}.test.ts',
  'harness/plans/*.test.ts',
];

const projects = COLLECTORS.filter((collector) => nameOf(collector) !== nameOf(resolveAlgorithm({}))).map(
  (collector) => ({
    ...base,
    test: {
      ...base.test,
      name: nameOf(collector),
      include,
      env: { SLIDEHEAP_TEST_COLLECTOR: JSON.stringify(collector) },
    },
  }),
);

export default { test: { projects, maxWorkers: base.test.maxWorkers } };
