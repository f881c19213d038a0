import { types } from 'node:util';
import type { Piscina } from 'piscina';
import { isShared } from 'slideheap';

/** Of one thing to transfer or a list of them, those that are not in shared memory already. */
export function transferable(transfers: unknown): unknown[] {
  const list = Array.isArray(transfers) && !isShared(transfers) ? transfers : [transfers];
  return list.filter((item) => !isShared(item) && !types.isSharedArrayBuffer(item));
}

/** What `Piscina.move` has marked wraps its value and its transfers. */
export function unwrapMove(
  { transferableSymbol, valueSymbol }: typeof Piscina,
  marked: unknown,
): { value: unknown; transfers: unknown[] } {
  const isPlainObject = typeof marked === 'object' && marked !== null && !isShared(marked);
  const transfers = isPlainObject && Reflect.get(marked, transferableSymbol);
  return transfers
    ? { value: Reflect.get(marked, valueSymbol), transfers: transferable(transfers) }
    : { value: marked, transfers: [] };
}
