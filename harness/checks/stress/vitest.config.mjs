import base from '../../../vitest.config.mjs';

export default { ...base, test: { ...base.test, include: ['harness/checks/stress/*.test.ts'] } };
