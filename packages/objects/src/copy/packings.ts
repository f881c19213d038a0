/** Keeps what `constant` has packed for the store that most likely follows. */
import { type Packing, pack } from './pack.js';

/** The last constant is held strongly, unless it has more words and characters than this. */
const SMALL = 4096;

const kept: { last?: Packing; large?: WeakMap<object, Packing> } = { last: undefined, large: undefined };

export function keepPacking(packing: Packing): void {
  if (packing.body.length + packing.text.length <= SMALL) kept.last = packing;
  else {
    kept.large ??= new WeakMap();
    kept.large.set(packing.objects[0], packing);
  }
}

/** The packing of `value`, if that is the small constant that has just been made. */
export function takeLast(value: object): Packing | undefined {
  const { last } = kept;
  if (last === undefined || last.objects[0] !== value) return undefined;
  kept.last = undefined;
  return last.isCurrent() ? last : undefined;
}

/** A constant's packing, unless it cannot be packed. */
export function packingOf(constant: object): Packing | undefined {
  const large = kept.large?.get(constant);
  kept.large?.delete(constant);
  return takeLast(constant) ?? (large?.isCurrent() ? large : pack(constant));
}
