/** Strings in the heap: Latin-1 where it will do, else UTF-16, so that lone surrogates come back as they went in. */
import { FIRST_ELEMENT, type HeapMemory, LENGTH } from '@slideheap/heap';

const LAST_OF_LATIN_1 = 0xff;
/** Up to this length a loop beats making a view. */
const SHORT = 12;
/** Arguments to one call of `String.fromCharCode`. */
const BATCH = 4096;

/** No regular expression: V8 compiles one at its first use, and reports a full stack then as a SyntaxError. */
export function isWide(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > LAST_OF_LATIN_1) return true;
  return false;
}

export function textWords(text: string, wide: boolean): number {
  return FIRST_ELEMENT + (wide ? (text.length + 1) >> 1 : (text.length + 3) >> 2);
}

export function writeText({ words, bytes }: HeapMemory, object: number, text: string, wide: boolean): void {
  const { length } = text;
  const first = object + FIRST_ELEMENT;
  words[object + LENGTH] = length * 2 + (wide ? 1 : 0);
  if (wide) {
    for (let i = 0; i < length; i += 2)
      words[first + (i >> 1)] = text.charCodeAt(i) | (i + 1 < length ? text.charCodeAt(i + 1) << 16 : 0);
  } else {
    for (let i = 0; i < length; i++) bytes[first * 4 + i] = text.charCodeAt(i);
  }
}

/** `size` is the object's length word, for a caller that has checked it and cannot trust it to stay. */
export function readText(
  { words, bytes, buffer }: HeapMemory,
  object: number,
  size = words[object + LENGTH],
): string {
  const length = size >> 1;
  const wide = (size & 1) !== 0;
  const start = (object + FIRST_ELEMENT) * 4;
  let text = '';
  if (!wide && length <= SHORT) {
    for (let i = 0; i < length; i++) text += String.fromCharCode(bytes[start + i]);
    return text;
  }
  for (let done = 0; done < length; done += BATCH) {
    const count = Math.min(BATCH, length - done);
    const units = wide
      ? new Uint16Array(buffer, start + done * 2, count)
      : new Uint8Array(buffer, start + done, count);
    text += Reflect.apply(String.fromCharCode, undefined, units);
  }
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
