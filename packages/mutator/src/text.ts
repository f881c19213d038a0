/** Strings in the heap: Latin-1 where it will do, else UTF-16, so that lone surrogates come back as they went in. */
import { FIRST_ELEMENT, type HeapMemory, LENGTH } from '@slideheap/heap';

const LAST_OF_LATIN_1 = 0xff;
/** A text is read in pieces of this length. */
const PIECE = 256;
/** For each length, an array to pass to `String.fromCharCode`. Given a view, that is slower and leaves garbage. */
const UNITS: (number[] | undefined)[] = Array(PIECE + 1).fill(undefined);

/** No regular expression: V8 compiles one at its first use, and reports a full stack then as a SyntaxError. */
export function isWide(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > LAST_OF_LATIN_1) return true;
  return false;
}

export function textWords(text: string, wide: boolean): number {
  return FIRST_ELEMENT + (wide ? (text.length + 1) >> 1 : (text.length + 3) >> 2);
}

/** Returns `false` if the text is wide, and what was written is of no use. */
export function writeLatin1(words: Int32Array, object: number, text: string): boolean {
  const { length } = text;
  let all = 0;
  let packed = 0;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    all |= unit;
    packed = (i & 3 ? packed : 0) | (unit << ((i & 3) << 3));
    words[object + FIRST_ELEMENT + (i >> 2)] = packed;
  }
  words[object + LENGTH] = length * 2;
  return all <= LAST_OF_LATIN_1;
}

export function writeWide(words: Int32Array, object: number, text: string): void {
  const { length } = text;
  words[object + LENGTH] = length * 2 + 1;
  for (let i = 0; i < length; i += 2)
    words[object + FIRST_ELEMENT + (i >> 1)] =
      text.charCodeAt(i) | (i + 1 < length ? text.charCodeAt(i + 1) << 16 : 0);
}

function readPiece(words: Int32Array, first: number, length: number, wide: boolean): string {
  UNITS[length] ??= Array.from({ length }, () => 0);
  const units = UNITS[length];
  // A shift counts modulo 32.
  if (wide) for (let i = 0; i < length; i++) units[i] = (words[first + (i >> 1)] >> (i << 4)) & 0xffff;
  else for (let i = 0; i < length; i++) units[i] = (words[first + (i >> 2)] >> (i << 3)) & 0xff;
  return String.fromCharCode.apply(undefined, units);
}

/** `size` is the object's length word, for a caller that has checked it and cannot trust it to stay. */
export function readText({ words }: HeapMemory, object: number, size = words[object + LENGTH]): string {
  const length = size >> 1;
  const wide = (size & 1) !== 0;
  const first = object + FIRST_ELEMENT;
  let text = '';
  for (let done = 0; done < length; done += PIECE)
    text += readPiece(words, first + (done >> (wide ? 1 : 2)), Math.min(PIECE, length - done), wide);
  return text;
}

export function textEquals({ words, bytes }: HeapMemory, object: number, text: string): boolean {
  const { length } = text;
  const first = object + FIRST_ELEMENT;
  if (words[object + LENGTH] === length * 2) {
    const start = first * 4;
    for (let i = 0; i < length; i++) if (bytes[start + i] !== text.charCodeAt(i)) return false;
    return true;
  }
  if (words[object + LENGTH] !== length * 2 + 1) return false;
  for (let i = 0; i < length; i++) {
    if (((words[first + (i >> 1)] >>> ((i & 1) << 4)) & 0xffff) !== text.charCodeAt(i)) return false;
  }
  return true;
}
