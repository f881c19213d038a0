import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests of the library run the shipped bundle, as their worker threads do.
  resolve: { alias: { slideheap: fileURLToPath(new URL('dist/index.js', import.meta.url)) } },
  test: {
    include: ['{packages/*,harness}/test/**/*.test.ts'],
    tags: [{ name: 'slow', description: '`npm test` leaves it to `npm run test:slow`.' }],
    server: { deps: { external: [/\/(dist|build)\//] } },
    testTimeout: 60_000,
    hookTimeout: 30_000,
    maxWorkers: 2,
  },
});
