/** From bytes to lines, whatever gzip, an editor or a shell did to them. */
import { pipeline } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { TraceFileError } from './errors.js';

export type Bytes = AsyncIterable<Uint8Array>;

/** Far more than any event needs. It bounds the memory that a file without line breaks can take. */
const LONGEST_LINE = 2 ** 24;
const SIGNATURE_BYTES = 4;
const GZIP = '1f8b';

/** By the hexadecimal of a file's first bytes. */
const UNREADABLE: readonly (readonly [RegExp, string])[] = [
  [/^504b0304/, 'is a zip archive. Unpack it first: only gzip is read directly'],
  [/^(28b52ffd|fd377a58|425a68)/, 'is compressed, but not with gzip. Unpack it first'],
  [/^(fffe0000|0000feff|7b000000|0000007b)/, 'is in UTF-32. Save it as UTF-8 or UTF-16'],
];

/** Gives the first bytes in hexadecimal, and all of the bytes again. */
async function peek(bytes: Bytes): Promise<[signature: string, all: Bytes]> {
  const rest = bytes[Symbol.asyncIterator]();
  let head: Uint8Array = Buffer.alloc(0);
  while (head.length < SIGNATURE_BYTES) {
    const { done, value } = await rest.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* all(): Bytes {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await rest.return?.();
    }
  }
  return [Buffer.from(head.subarray(0, SIGNATURE_BYTES)).toString('hex'), all()];
}

async function* gunzip(bytes: Bytes): Bytes {
  // With this flush, a stream that was cut short gives what it has. Errors reach the loop, not the callback.
  const inflated = pipeline(bytes, createGunzip({ finishFlush: constants.Z_SYNC_FLUSH }), () => {});
  try {
    yield* inflated;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_') ? new TraceFileError(`is a damaged gzip file (${message})`) : error;
  }
}

/** Without a byte-order mark, the zero half of the first character gives UTF-16 away. */
function encodingOf(signature: string): string {
  if (/^(fffe|..00)/.test(signature)) return 'utf-16le';
  return /^(feff|00)/.test(signature) ? 'utf-16be' : 'utf-8';
}

/** Yields every line, blank ones too, in batches. */
export async function* readLines(source: Bytes): AsyncGenerator<string[]> {
  const outer = await peek(source);
  const [signature, bytes] = outer[0].startsWith(GZIP) ? await peek(gunzip(outer[1])) : outer;
  const decoder = new TextDecoder(encodingOf(signature));
  const refusal = UNREADABLE.find(([pattern]) => pattern.test(signature));
  let unfinished = '';
  let afterReturn = false;
  for await (const chunk of bytes) {
    if (refusal) throw new TraceFileError(refusal[1]);
    const text = decoder.decode(chunk, { stream: true });
    if (text === '') continue;
    // A CRLF may lie across two chunks.
    const lines = (afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(/\r\n?|\n/);
    afterReturn = text.endsWith('\r');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() as string;
    yield lines;
    // A crash can leave a long run of zeros where the last lines should be.
    if (text.endsWith('\0')) unfinished = `${unfinished.slice(0, unfinished.indexOf('\0'))}\0`;
    if (unfinished.length > LONGEST_LINE)
      throw new TraceFileError('is not a slideheap trace: it has a line of more than 16 million characters');
  }
  yield [unfinished + decoder.decode()];
}
