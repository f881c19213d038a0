import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { crc32, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { createHeap } from 'slideheap';
import { expect, test } from 'vitest';
import { SEEDED, withCode } from '../../slideheap/test/support.js';
import * as format from '../src/format.js';
import { HEADER_BYTES, headerFor } from '../src/header.js';
import './every-kind.mjs';
import { FIXTURE, spelt, temporaryFile } from './support.js';

const WHOLE = readFileSync(FIXTURE);
const BODY = WHOLE.subarray(HEADER_BYTES);

function open(bytes, from = temporaryFile()) {
  writeFileSync(from, bytes);
  return createHeap({ from, maxBytes: '8M', debug: true });
}

const withHeader = (body) => Buffer.concat([headerFor(body.length, crc32(body)), body]);
const changed = (at, byte) => Uint8Array.from(WHOLE).with(at, byte);

test.each([
  ['an empty file', '', /empty/],
  ['a file cut in its header', WHOLE.subarray(0, 10), /cut short/],
  ['a file cut in its body', WHOLE.subarray(0, -1), /cut short, with \d+ of its \d+ bytes/],
  ['a file with more behind it', Buffer.concat([WHOLE, WHOLE]), /damaged/],
  ['a changed byte', changed(500, WHOLE[500] ^ 1), /checksum/],
  ['a newer version', changed(8, 2), /version 2.*newer slideheap/],
  ['JSON', '\ufeff {"a": 1}', /JSON/],
  ['a compressed file', gzipSync(WHOLE), /gzip/],
  ['a file that went through UTF-8', WHOLE.toString(), /as if it were text/],
  [
    'a file with other line endings',
    Buffer.from(WHOLE.toString('latin1').replaceAll('\r\n', '\n'), 'latin1'),
    /as if it were text/,
  ],
  ['another kind of file', 'SQLite format 3', /not written by heap.save/],
])('%s is refused with the cause', (_, bytes, cause) =>
  expect(open(bytes)).rejects.toEqual(withCode('ERR_BAD_FILE', cause)),
);

test('a missing file and a folder are refused with the cause', async () => {
  const from = temporaryFile();
  await expect(createHeap({ from })).rejects.toMatchObject({
    code: 'ERR_BAD_FILE',
    cause: { code: 'ENOENT' },
  });
  mkdirSync(from);
  await expect(createHeap({ from })).rejects.toEqual(withCode('ERR_BAD_FILE', /not a regular file/));
});

const { AGAIN, ARRAY, CONSTANT, DICTIONARY, ENCODED, MAP, MUTEX, NULL, NUMBERED, TEXT } = format;
const text = (letters) => [letters.length * 2, ...Buffer.from(letters)];
const holding = (...value) => Uint8Array.of(DICTIONARY, 1, TEXT, ...text('a'), ...value);

test.each([
  [
    'a list that claims more than the file holds',
    holding(ARRAY, 0xff, 0xff, 0xff, 0x7f),
    /longer than the file/,
  ],
  ['a key twice', holding(MAP, 2, NULL, NULL, NULL, NULL), /key twice/],
  ['a constant that holds itself', holding(NUMBERED, CONSTANT, 0, AGAIN, 0), /cannot reach/],
  [
    'a constant that holds a live object',
    holding(NUMBERED, ARRAY, 1, CONSTANT, 0, ARRAY, 1, AGAIN, 0),
    /cannot reach/,
  ],
  [
    'a mutex in what an encode gave',
    holding(ENCODED, 0, ...text('A'), ...text('encoded'), 0, 0, MUTEX),
    /shared object/,
  ],
])('%s is refused, though its checksum is right', (_, body, cause) =>
  expect(open(withHeader(body))).rejects.toEqual(withCode('ERR_BAD_FILE', cause)),
);

const edits = fc.array(
  fc.tuple(
    fc.noBias(fc.nat(BODY.length)),
    fc.nat(2),
    fc.array(fc.oneof(fc.nat(32), fc.nat(255)), { maxLength: 2 }),
  ),
  { minLength: 1, maxLength: 3 },
);

/** The checksum is made right again, so that the reader itself meets the damage. */
async function fuzz(numRuns) {
  const from = temporaryFile();
  const outcomes = new Set();
  const property = fc.asyncProperty(edits, async (all) => {
    const body = [...BODY];
    for (const [at, removed, added] of all)
      body.splice(at, all.length === 1 ? added.length : removed, ...added);
    const heap = await open(withHeader(Uint8Array.from(body)), from).catch((error) => {
      // Only an error that was not foreseen has a cause.
      expect([error.code, error.cause]).toEqual([
        expect.stringMatching(/^ERR_(BAD_FILE|TYPE_MISMATCH)$/),
        undefined,
      ]);
      outcomes.add('refused');
    });
    if (heap === undefined) return;
    outcomes.add('opened');
    await heap.collect();
    await heap.verify();
    spelt(heap.root);
    await heap.close();
  });
  await fc.assert(property, { ...SEEDED, numRuns, endOnFailure: true });
  expect([...outcomes].sort()).toEqual(['opened', 'refused']);
}

test('a body that is changed at random is refused, or gives a sound heap', { tags: 'slow' }, () =>
  fuzz(Number(process.env.SLIDEHEAP_TEST_RUNS ?? 200)),
);
