// `npm run test:release`: what was written for commit a6bac92, on today's build. It needs neither git nor a network.
import base from '../../../vitest.config.mjs';

export default {
  ...base,
  test: { ...base.test, include: ['harness/checks/release/*.test.ts'], maxConcurrency: 2 },
};
