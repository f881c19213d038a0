import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { type Summary, summarise, Trace, TraceFileError } from '../../packages/trace-tools/src/index.js';
import { find, linesOf, open, textOf, VERSION_1 } from './trace-fixtures/traces.js';

const text = readFileSync(VERSION_1, 'utf8');
const utf16 = (from: string): Buffer => Buffer.from(from, 'utf16le');

async function read(content: string | Buffer, chunkBytes = 2 ** 16): Promise<Summary> {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, i) =>
    bytes.subarray(i * chunkBytes, (i + 1) * chunkBytes),
  );
  return summarise(await Trace.open(Readable.from(chunks)));
}

test.each<[string, string | Buffer]>([
  ['a byte-order mark', `\ufeff${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['blank lines and indents', `\n \n${text.replaceAll('\n', ' \n\n\t')}`],
  ['no last line break', text.trimEnd()],
  ['UTF-16 from PowerShell', utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
  ['UTF-16 without a mark', utf16(text)],
  ['big-endian UTF-16 without a mark', utf16(text).swap16()],
  ['gzip', gzipSync(text)],
  ['gzip in two members', Buffer.concat([gzipSync(text.slice(0, 5000)), gzipSync(text.slice(5000))])],
  ['gzip of UTF-16', gzipSync(utf16(`\ufeff${text}`))],
])('%s changes nothing, wherever the chunks end', async (_, content) => {
  const expected = await read(text);
  expect(await read(content)).toEqual(expected);
  expect(await read(content, 3)).toEqual(expected);
});

test('line numbers count blank lines, and a CRLF across two chunks once', async () => {
  const [header, first, ...rest] = text.split('\n');
  await expect(read([header, '', first, 'oops', ...rest].join('\r\n'), 1)).rejects.toThrow(
    /damaged at line 4:/,
  );
});

test('a trace that is cut anywhere is read up to the cut, with a note', async () => {
  for (let length = text.indexOf('\n') + 1; length < text.length - 2; length += 211) {
    const kept = text.slice(0, length);
    const { complete, events, notes } = await read(kept);
    expect([complete, events]).toEqual([false, kept.split('}').length - 2]);
    expect(notes).toEqual([expect.stringMatching(/cut short (after|in the middle of) line \d+/)]);
  }
});

test.each<[string, Buffer]>([
  ['gzip', gzipSync(text).subarray(0, 2000)],
  ['UTF-16, in the middle of a character', utf16(text).subarray(0, 20_001)],
  ['a file that ends in zeros', Buffer.concat([Buffer.from(text.slice(0, 10_000)), Buffer.alloc(2 ** 25)])],
])('a cut is also understood in %s', async (_, content) => {
  const { cycles, notes } = await read(content);
  expect(cycles.count).toBeGreaterThan(0);
  expect(notes).toEqual([expect.stringContaining('cut short')]);
});

test.each(
  [
    ['', /is empty/],
    ['name,size\na,1\n', /not a slideheap trace: its first line/],
    ['null\n', /not a slideheap trace/],
    ['{\n  "type": "header"\n}', /one JSON object a line/],
    ['{"traceEvents":[\n', /is Trace Event JSON/],
    ['{"snapshot":{"meta":', /heap snapshot/],
    [text.slice(text.indexOf('\n')), /header line is missing/],
    [text.slice(0, 60), /header line is cut short/],
    [text.replace('"version":1', '"version":2').replace('"plan"', '"scheme"'), /version 2, which is newer/],
    [text.replace('"version":1', '"version":"1"'), /line 1: "version"/],
    [
      text.replace('"us":471.4', '"us":"471"'),
      /line 10: "us" of this pause line must be a number from 0, and is "471"/,
    ],
    [text.replace('"us":471.4', '"us":1e999'), /line 10: "us"/],
    [text.replace('"thread":1,', ''), /line 2: "thread" .* is missing/],
    [text.replace('"type":"attach",', ''), /line 2: it has no "type"/],
    [text + text, /second trace from line 352/],
    [Buffer.from('PK\u0003\u0004....'), /zip archive/],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /UTF-32/],
    [gzipSync(text).fill(0xff, 20, 200), /damaged gzip/],
    [Buffer.alloc(2 ** 24 + 1, 'x'), /line of more than/],
  ].map(([content, message]) => [message, content]),
)('other input is refused: %s', async (message, content) => {
  const reading = read(content);
  await expect(reading).rejects.toBeInstanceOf(TraceFileError);
  await expect(reading).rejects.toThrow(message);
});

test('unknown types are counted, unknown fields ignored, and unknown phases shown', async () => {
  const lines = linesOf().map((line) => ({ ...line, extra: [1] }));
  find(lines, { phase: 'scan' }).phase = '__proto__';
  lines.splice(9, 0, { type: 'constructor', extra: [] });
  const { events, phases, notes } = await summarise(await open(lines));
  expect(events).toBe(350);
  expect(phases).toContainEqual({
    name: '__proto__',
    us: expect.objectContaining({ count: 1, total: 14.3 }),
  });
  expect(notes).toEqual([expect.stringMatching(/Skipped 1 line .* "constructor"/)]);
});

test('a name that a legacy code page has garbled gets a note', async () => {
  const { notes } = await read(Buffer.from(textOf(linesOf()), 'latin1'));
  expect(notes).toEqual([expect.stringContaining('name in line 5 has lost characters')]);
});

test('a gzip trace that is cut at any byte gives at least the members before the cut', async () => {
  const lines = text.split(/(?<=\n)/);
  const members = [0, 1, 2].map((index) => gzipSync(lines[index]));
  const file = Buffer.concat(members);
  for (let length = members[0].length; length <= file.length; length++) {
    // A member also ends where a piece of the stream does.
    const trace = await Trace.open(Readable.from([members[0], file.subarray(members[0].length, length)]));
    await trace.read(() => {});
    expect(trace.events).toBeGreaterThanOrEqual(
      Number(length >= file.length - members[2].length) + Number(length === file.length),
    );
    expect(trace.notes()).toEqual([expect.stringContaining('cut short')]);
  }
});
