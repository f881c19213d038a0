// `npm run test:packaging`: the package as users install it. It needs git and the npm registry.
import base from '../../../vitest.config.mjs';

export default {
  ...base,
  test: { ...base.test, include: ['harness/checks/packaging/*.test.ts'], maxConcurrency: 2 },
};
