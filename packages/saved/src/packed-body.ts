/** Walks the body of a packed constant, which a saved heap holds as the heap does, but for the numbers of its classes. */
import { packedFormat as format, type Shape } from '@slideheap/objects';
import { damaged } from './input.js';

/** A packer goes 64 containers deep, and a Map, an instance or a Date takes two steps here. */
const DEEPEST = 140;
export const HEX = /^-?[\da-f]+$/;

export interface Walked {
  /** The bytes that the body takes. */
  readonly length: number;
  /** The places of its classes' numbers, which have two bytes each. */
  readonly classes: readonly number[];
}

/** Throws unless the unpacker could read the body, and would use up its text. */
export function walkPacked(body: Uint8Array, text: string, shapes: readonly Shape[]): Walked {
  const classes: number[] = [];
  let [at, inText] = [0, 0];
  /** The number of the last tag. */
  let number = 0;

  function check(holds: boolean): void {
    if (!holds) throw damaged('a constant is malformed');
  }

  /** Returns the tag's kind. */
  function readTag(): number {
    check(at < body.length);
    const tag = body[at++];
    number = tag >> format.KIND_BITS;
    for (let shift = 0, goesOn = number === format.MORE; goesOn; shift += 7) {
      check(at < body.length && shift <= 28);
      number += (body[at] & 0x7f) * 2 ** shift;
      goesOn = body[at++] > 0x7f;
    }
    check(number < 2 ** 31);
    return tag & format.KIND_MASK;
  }

  function readText(): string {
    check(readTag() === format.TEXT);
    inText += number;
    return text.slice(inText - number, inText);
  }

  function walkParts(count: number, depth: number, hasKeys = false): void {
    for (let i = 0; i < count; i++) {
      if (hasKeys) readText();
      walk(readTag(), depth + 1);
    }
  }

  function walkOther(other: number, depth: number): void {
    if (other === format.DOUBLE) at += 8;
    else if (other === format.BIGINT) check(HEX.test(readText()));
    else if (other === format.DATE) {
      const kind = readTag();
      check(
        kind === format.NATURAL ||
          kind === format.NEGATIVE ||
          (kind === format.OTHER && number === format.DOUBLE),
      );
      walk(kind, depth + 1);
    } else if (other === format.SET || other === format.MAP) {
      check(readTag() === format.LIST && (other === format.SET || number % 2 === 0));
      walkParts(number, depth + 1);
    } else if (other > format.TRUE) {
      check(other <= format.BUFFER && readTag() === format.NATURAL);
      at += number;
    }
  }

  function walk(kind: number, depth: number): void {
    check(depth <= DEEPEST);
    if (kind === format.TEXT) inText += number;
    else if (kind === format.OTHER) walkOther(number, depth);
    else if (kind === format.LIST || kind === format.DICTIONARY)
      walkParts(number, depth, kind === format.DICTIONARY);
    else if (kind === format.OBJECT) {
      check(number < shapes.length);
      walkParts(shapes[number].keys.length, depth);
    } else if (kind === format.INSTANCE) {
      classes.push(at);
      at += 2;
      const inner = readTag();
      check(inner === format.OBJECT || inner === format.DICTIONARY);
      walk(inner, depth + 1);
    }
  }

  const kind = readTag();
  check(kind === format.OTHER ? number >= format.DATE && number !== format.BIGINT : kind >= format.OBJECT);
  walk(kind, 0);
  check(at <= body.length && inText === text.length);
  return { length: at, classes };
}
