// @module-tag slow
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test.each([
  ['lru-cache/main.mjs', /^40000 requests, \d{5} hits, 500 pages cached\n$/],
  [
    'json-document/main.mjs',
    /^(\{"id":\d+,"category":"\w+","cents":10072,"stock":\{"count":1\d\},"sale":\{"percent":20,"cents":8058\}\}\n){4}$/,
  ],
  [
    'vector-search/main.mjs',
    /^\{"title":"The red fox in 1666","url":"\/articles\/166","hits":1\}\n.*snowy owl in 1789.*\n.*1666.*"hits":2\}\n$/,
  ],
  ['lock-free-queue.mjs', /^sum 125000500000, 1 node left\n$/],
])('the example %s runs', async (file, output) => {
  const path = join(import.meta.dirname, '../../../examples', file);
  const result = await promisify(execFile)(process.execPath, [path], { timeout: 50_000 });
  expect(result).toEqual({ stdout: expect.stringMatching(output), stderr: '' });
});
