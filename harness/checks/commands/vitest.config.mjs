// `npm run test:commands`: the tests that make many whole runs of a workload, and are too slow for `npm test`.
import base from '../../../vitest.config.mjs';

export default { ...base, test: { ...base.test, include: ['harness/checks/commands/*.test.ts'] } };
