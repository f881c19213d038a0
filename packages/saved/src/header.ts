/**
 * The header of a saved heap. Its numbers are little-endian.
 *
 *     0             8           12                   20
 *     [ signature  ][ version  ][ bytes of the body ][ CRC-32 of the body ]
 */
import { Damage } from './input.js';

/** Its first byte and its line ending show a file that was handled as text. */
const SIGNATURE = [0x89, ...[...'SHEAP\r\n'].map((letter) => letter.charCodeAt(0))];
const VERSION = 1;
const AT = { version: 8, length: 12, checksum: 20 };
export const HEADER_BYTES = 24;

export function headerFor(length: number, checksum: number): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  const numbers = new DataView(header.buffer);
  header.set(SIGNATURE);
  numbers.setUint32(AT.version, VERSION, true);
  numbers.setBigUint64(AT.length, BigInt(length), true);
  numbers.setUint32(AT.checksum, checksum, true);
  return header;
}

function whatElse(start: Uint8Array): string {
  const text = String.fromCharCode(...start);
  if (text.includes('SHEAP')) return 'it has been changed as if it were text. Copy it as a binary file';
  if (text.startsWith('\x1f\x8b')) return 'it is compressed with gzip. Decompress it first';
  if (/^(\xef\xbb\xbf)?\s*[[{]/.test(text)) return 'it looks like JSON, and not like a file from heap.save';
  return 'it was not written by heap.save';
}

/** `start` has the first bytes of a file of `size` bytes. Returns the checksum that its body must have. */
export function checkHeader(start: Uint8Array, size: number): number {
  if (size === 0) throw new Damage('it is empty');
  if (SIGNATURE.some((byte, i) => i < start.length && byte !== start[i])) throw new Damage(whatElse(start));
  if (start.length < HEADER_BYTES) throw new Damage('it is cut short, within its header');
  const numbers = new DataView(start.buffer, start.byteOffset, HEADER_BYTES);
  const version = numbers.getUint32(AT.version, true);
  if (version > VERSION)
    throw new Damage(
      `it has format version ${version}, and this release reads up to ${VERSION}. Use a newer slideheap`,
    );
  if (version === 0) throw new Damage('its header is damaged');
  const expected = numbers.getBigUint64(AT.length, true) + BigInt(HEADER_BYTES);
  if (size < expected) throw new Damage(`it is cut short, with ${size} of its ${expected} bytes`);
  if (size > expected) throw new Damage(`it is damaged: it has ${size} bytes, and should have ${expected}`);
  return numbers.getUint32(AT.checksum, true);
}
