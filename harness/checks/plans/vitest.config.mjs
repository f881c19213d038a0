// `npm run test:plans`: the tests of the heap's guarantees, once for each collector but the default.
// The slow files run on a sample, or on all with SLIDEHEAP_TEST_PLANS=all.
import { resolveAlgorithm } from '../../../packages/heap/src/algorithm.ts';
import base from '../../../vitest.config.mjs';
import { COLLECTORS, nameOf } from '../stress/matrix.ts';

const QUICK = ['packages/slideheap/test/{verify,debug}.test.ts', 'harness/checks/plans/*.test.ts'];
const SLOW = [
  'packages/slideheap/test/{faults,memory,snapshots}.test.ts',
  'packages/objects/test/{threads,lifetimes}.test.ts',
];
/** With the default, these have every plan and view, and each counting plan with two ways to free cycles or more. */
const SAMPLE = [
  'rc/stop-the-world/trial-deletion',
  'age-oriented/snapshot/backup-trace',
  'generational/sliding',
  'mark-sweep/sliding',
  'rc/sliding/backup-trace',
  'age-oriented/sliding/adaptive',
  'mark-sweep/stop-the-world',
];

function filesFor(collector) {
  const getsAll = process.env.SLIDEHEAP_TEST_PLANS === 'all' || SAMPLE.includes(nameOf(collector));
  return getsAll ? [...QUICK, ...SLOW] : QUICK;
}

const projects = COLLECTORS.filter((collector) => nameOf(collector) !== nameOf(resolveAlgorithm({}))).map(
  (collector) => ({
    ...base,
    test: {
      ...base.test,
      name: nameOf(collector),
      include: filesFor(collector),
      env: { SLIDEHEAP_TEST_COLLECTOR: JSON.stringify(collector) },
    },
  }),
);

export default { test: { projects, maxWorkers: base.test.maxWorkers } };
