import { expect, test } from 'vitest';
import { createMemory } from '../../heap/src/index.js';
import { withCode } from '../../slideheap/test/support.js';
import { Members } from '../src/members.js';

const LINE = { number: 1, thread: 0 };

test('the 257th thread is refused by name, and a freed slot goes to a new id', () => {
  const members = new Members(
    createMemory({ maxBytes: 2 ** 22, debug: false, strict: false, trace: false, stallTimeoutMs: 1 }),
  );
  const admitted = Array.from({ length: 256 }, () => members.admit('thread', 0, LINE));
  expect(() => members.admit('one more', 0, LINE)).toThrow(withCode('ERR_TOO_MANY_THREADS', /256/));
  members.remove(admitted[9]);
  expect(members.admit('one more', 0, LINE)).toMatchObject({ slot: 9, id: 257 });
  expect(members.has(admitted[9])).toBe(false);
});
