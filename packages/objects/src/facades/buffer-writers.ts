/** Which bytes the native methods of a Buffer or a Uint8Array may change. A transaction notes those, and `heap.read` refuses them. */
import { rangeOf } from './range.js';

type Preparation = (receiver: unknown, args: readonly unknown[]) => void;

const NUMBER_WRITER = /^write(?:Big)?(?:U?[iI]nt(\d*)|(Float)|(Double))/;
/** A character takes at most so many bytes, in any encoding. */
const CHARACTER_BYTES = 3;

/** An argument that is no number leaves the whole array in doubt. */
function prepare(target: unknown, offset: unknown, most: unknown): void {
  const range = rangeOf(target);
  if (range === undefined) return;
  const isKnown = (offset === undefined || typeof offset === 'number') && typeof most === 'number';
  const [from, to] = isKnown ? range.boundsOf(offset, Math.trunc(offset ?? 0) + most) : [0, range.length];
  range.prepareWrite(from, to);
}

function lengthOf(text: unknown): number | undefined {
  return typeof text === 'string' ? text.length * CHARACTER_BYTES : undefined;
}

/** Gives nothing for a method that only reads. */
export function preparationFor(name: string): Preparation | undefined {
  const [isNumber, bits, isFloat, isDouble] = NUMBER_WRITER.exec(name) ?? [];
  if (isNumber) {
    const size = isFloat ? 4 : isDouble ? 8 : Number(bits) / 8;
    return (receiver, [, offset, length]) => prepare(receiver, offset, size || length);
  }
  if (name === 'copy')
    return (source, [target, offset, start = 0, end = rangeOf(source)?.length]) =>
      prepare(
        target,
        offset,
        typeof start === 'number' && typeof end === 'number'
          ? Math.trunc(end) - Math.trunc(start)
          : undefined,
      );
  if (name === 'write' || name.endsWith('Write'))
    return (receiver, [text, offset]) => prepare(receiver, offset, lengthOf(text));
  return /^(fill|swap|setFrom)/.test(name) ? (receiver) => prepare(receiver, 0, Infinity) : undefined;
}
