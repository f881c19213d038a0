/**
 * Strings in the heap: Latin-1 where it will do, else UTF-16, so that lone surrogates come back as they went in.
 *
 * A short one is moved by JavaScript. A longer one is moved by Node's `Buffer`, at the speed of a memory copy, and in
 * a browser by the same JavaScript, piece by piece.
 */
import { FIRST_ELEMENT, LENGTH } from '@slideheap/heap';

/** The methods behind `toString` and `write`. Those two cost more, and cut an offset to 31 bits in some releases. */
interface NativeText {
  latin1Slice(start: number, end: number): string;
  ucs2Slice(start: number, end: number): string;
  latin1Write(text: string, start: number, bytes: number): number;
  ucs2Write(text: string, start: number, bytes: number): number;
}

export interface Texts {
  /** `size` is the object's length word, for a caller that has checked it and cannot trust it to stay. */
  read(object: number, size?: number): string;
  /** Writes the characters and the length word. Returns `false` if the text is wide, and what was written is of no use. */
  writeLatin1(object: number, text: string, length: number): boolean;
  /** Writes the characters and the length word, of a text that is known to be wide or not. */
  write(object: number, text: string, wide: boolean): void;
  equals(object: number, text: string): boolean;
}

type PieceReader = (words: Int32Array, first: number) => string;

/**
 * V8 has a hidden class for each way of storing a string. Code that has met five of them looks `text.charCodeAt` up
 * anew for each character, which takes four times as long as the rest.
 */
export const { charCodeAt } = String.prototype;

const LAST_OF_LATIN_1 = 0xff;
const BEYOND_LATIN_1 = /[\u0100-\uffff]/;
/** Up to this length, JavaScript moves a text faster than a call of native code does. A multiple of 4. */
export const SHORT_TEXT = 48;
/**
 * V8 maps fresh pages for each string of 128 KiB or more, which costs several times the copy. So a text is read in
 * smaller pieces, unless it is so long that Node keeps it outside V8's heap.
 */
const PIECE_BYTES = 120 * 1024;
const EXTERNAL_BYTES = 2 ** 20;
/** For each length up to `SHORT_TEXT`, the reader of a Latin-1 text and then that of a wide one. */
const READERS: (PieceReader | undefined)[] = Array(2 * SHORT_TEXT + 2).fill(undefined);

export function isWide(text: string): boolean {
  const { length } = text;
  try {
    // V8 knows without a search that a string of one-byte characters cannot match.
    if (length > SHORT_TEXT) return BEYOND_LATIN_1.test(text);
  } catch {
    // V8 reports a stack that overflows while it compiles the expression as a SyntaxError.
  }
  for (let i = 0; i < length; i++) if (charCodeAt.call(text, i) > LAST_OF_LATIN_1) return true;
  return false;
}

export function textWords(length: number, wide: boolean): number {
  return FIRST_ELEMENT + (wide ? (length + 1) >> 1 : (length + 3) >> 2);
}

/** One call of `String.fromCharCode` with its arguments written out is two to three times as fast as one with an array. */
function compileReader(size: number): PieceReader {
  const [length, bits] = [size >> 1, size & 1 ? 16 : 8];
  const mask = (1 << bits) - 1;
  const places = Array.from({ length }, (_, i) => [(i * bits) >> 5, (i * bits) & 31]);
  try {
    const units = places.map(([word, shift]) => `words[first + ${word}] >> ${shift} & ${mask}`);
    return new Function('words', 'first', `return String.fromCharCode(${units.join()});`) as PieceReader;
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    const units = places.map(() => 0);
    return (words, first) => {
      for (let i = 0; i < length; i++) units[i] = (words[first + places[i][0]] >> places[i][1]) & mask;
      return String.fromCharCode.apply(undefined, units);
    };
  }
}

function readPiece(words: Int32Array, first: number, size: number): string {
  READERS[size] ??= compileReader(size);
  return READERS[size](words, first);
}

function nativeTextOf({ buffer, length }: Uint8Array): NativeText | undefined {
  const view = globalThis.Buffer?.from(buffer, 0, length) as Partial<NativeText> | undefined;
  return view?.latin1Slice && view.ucs2Slice && view.latin1Write && view.ucs2Write
    ? (view as NativeText)
    : undefined;
}

function readNatively(native: NativeText, start: number, bytes: number, wide: number): string {
  const end = start + bytes;
  const step = bytes < EXTERNAL_BYTES ? PIECE_BYTES : bytes;
  let text = '';
  for (let from = start; from < end; from += step) {
    const to = Math.min(from + step, end);
    text += wide ? native.ucs2Slice(from, to) : native.latin1Slice(from, to);
  }
  return text;
}

export function createTexts({ words, bytes }: { words: Int32Array; bytes: Uint8Array }): Texts {
  const native = nativeTextOf(bytes);

  function readLong(first: number, length: number, wide: number): string {
    if (native) return readNatively(native, first * 4, length * (wide + 1), wide);
    const pieces: string[] = [];
    for (let done = 0; done < length; done += SHORT_TEXT)
      pieces.push(
        readPiece(words, first + (done >> (2 - wide)), Math.min(SHORT_TEXT, length - done) * 2 + wide),
      );
    return pieces.join('');
  }

  function writeLatin1(object: number, text: string, length: number): boolean {
    let at = object + FIRST_ELEMENT;
    let all = 0;
    let i = 0;
    for (; i + 4 <= length; i += 4) {
      const a = charCodeAt.call(text, i);
      const b = charCodeAt.call(text, i + 1);
      const c = charCodeAt.call(text, i + 2);
      const d = charCodeAt.call(text, i + 3);
      all |= a | b | c | d;
      words[at++] = a | (b << 8) | (c << 16) | (d << 24);
    }
    for (let packed = 0; i < length; i++) {
      const unit = charCodeAt.call(text, i);
      all |= unit;
      // A shift counts modulo 32.
      packed |= unit << (i << 3);
      words[at] = packed;
    }
    words[object + LENGTH] = length * 2;
    return all <= LAST_OF_LATIN_1;
  }

  function write(object: number, text: string, wide: boolean): void {
    const { length } = text;
    const first = object + FIRST_ELEMENT;
    words[object + LENGTH] = length * 2 + (wide ? 1 : 0);
    if (native && length > SHORT_TEXT) {
      if (wide) native.ucs2Write(text, first * 4, length * 2);
      else native.latin1Write(text, first * 4, length);
    } else if (!wide) writeLatin1(object, text, length);
    else {
      for (let i = 0; i < length; i += 2)
        words[first + (i >> 1)] =
          charCodeAt.call(text, i) | (i + 1 < length ? charCodeAt.call(text, i + 1) << 16 : 0);
    }
  }

  function read(object: number, size = words[object + LENGTH]): string {
    const first = object + FIRST_ELEMENT;
    return size >> 1 <= SHORT_TEXT ? readPiece(words, first, size) : readLong(first, size >> 1, size & 1);
  }

  function equals(object: number, text: string): boolean {
    const { length } = text;
    const first = object + FIRST_ELEMENT;
    const size = words[object + LENGTH];
    if (size >> 1 !== length) return false;
    if (length > SHORT_TEXT) return readLong(first, length, size & 1) === text;
    // A shift counts modulo 32.
    if (size & 1) {
      for (let i = 0; i < length; i++)
        if (((words[first + (i >> 1)] >> (i << 4)) & 0xffff) !== charCodeAt.call(text, i)) return false;
    } else {
      for (let i = 0; i < length; i++)
        if (((words[first + (i >> 2)] >> (i << 3)) & 0xff) !== charCodeAt.call(text, i)) return false;
    }
    return true;
  }

  return { read, writeLatin1, write, equals };
}
