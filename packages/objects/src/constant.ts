import type { Constant } from './api.js';
import { isConstant, markBeforeFreezing, markConstant } from './copy/constant-marks.js';
import type { DraftNode } from './copy/draft.js';
import { draftConstant } from './copy/drafter.js';
import { freezeSource, isFreezable } from './copy/freezing.js';

function settle(whole: DraftNode): boolean {
  let isAllFrozen = true;
  const takesField = isFreezable(whole) && Object.isExtensible(whole.source);
  if (takesField) markBeforeFreezing(whole.source);
  for (let node: DraftNode | undefined = whole; node !== undefined; node = node.next) {
    if (isFreezable(node)) freezeSource(node);
    else isAllFrozen = false;
  }
  // It may have refused to be frozen.
  if (!takesField || !isFreezable(whole)) markConstant(whole.source);
  return isAllFrozen;
}

/**
 * Freezes a plain value deeply, marks it as a constant and returns it. Wherever a constant is stored, it is packed, and
 * each read gives a frozen native copy. Use it for data that is read whole and replaced whole.
 *
 * @param value Any value that the heap takes, with no shared object in it. A primitive is returned as it is.
 */
export function constant<T>(value: T): Constant<T> {
  const isPrimitive = Object(value) !== value && typeof value !== 'symbol';
  if (!isPrimitive && !isConstant(value)) draftConstant(value, settle);
  return value as Constant<T>;
}
