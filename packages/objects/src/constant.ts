import type { Constant } from './api.js';
import { isConstant, markBeforeFreezing, markConstant } from './copy/constant-marks.js';
import type { DraftKind, DraftNode } from './copy/draft.js';
import { draftConstant } from './copy/drafter.js';
import { freezeSource, isFreezable } from './copy/freezing.js';
import { pack } from './copy/pack.js';
import { keepPacking } from './copy/packings.js';
import type { InstanceType } from './stored/classes.js';

function settle(source: object, kind: DraftKind, instance: InstanceType | undefined, isWhole: boolean): void {
  const freezes = isFreezable(source, kind, instance);
  const takesField = isWhole && freezes && Object.isExtensible(source);
  if (takesField) markBeforeFreezing(source);
  if (freezes) freezeSource(source, kind);
  // It may have refused to be frozen.
  if (isWhole && !(takesField && isFreezable(source, kind, instance))) markConstant(source);
}

/** Nothing is frozen until all of the value has been read, and none of it refused. */
function makeConstant(value: object): void {
  const packing = pack(value);
  if (packing === undefined) {
    for (let node: DraftNode | undefined = draftConstant(value); node !== undefined; node = node.next)
      settle(node.source, node.kind, node.instance, node.source === value);
    return;
  }
  const { objects, kinds } = packing;
  for (let i = 0; i < objects.length; i++)
    settle(objects[i], kinds?.get(objects[i]) ?? 'object', undefined, i === 0);
  keepPacking(packing);
}

/**
 * Freezes a plain value deeply, marks it as a constant and returns it. Wherever a constant is stored, it is packed, and
 * each read gives a frozen native copy. Use it for data that is read whole and replaced whole.
 *
 * @param value Any value that the heap takes, with no shared object in it. A primitive is returned as it is.
 */
export function constant<T>(value: T): Constant<T> {
  // The drafter refuses these two.
  if (typeof value === 'function' || typeof value === 'symbol') draftConstant(value);
  if (typeof value === 'object' && value !== null && !isConstant(value)) makeConstant(value);
  return value as Constant<T>;
}
