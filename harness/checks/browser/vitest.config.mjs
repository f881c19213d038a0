// `npm run test:browser`: the tests that need Chromium or Firefox.
import base from '../../../vitest.config.mjs';

export default {
  ...base,
  test: { ...base.test, include: ['harness/checks/browser/*.test.ts'], maxWorkers: 1 },
};
