import { types } from 'node:util';
import type { Piscina } from 'piscina';
import { isShared } from 'slideheap';

/** Of one thing to transfer or a list of them, those that are not in shared memory already. */
export function transferable(transfers: unknown): unknown[] {
  const list = Array.isArray(transfers) && !isShared(transfers) ? transfers : [transfers];
  return list.filter((item) => !isShared(item) && !types.isSharedArrayBuffer(item));
}

/** Gives a function that finds the value and the transfers of what `Piscina.move` has marked, and nothing for anything else. */
export function movesOf({ move, transferableSymbol, valueSymbol }: typeof Piscina) {
  // piscina does not export the symbol of its mark.
  const [mark] = Object.getOwnPropertySymbols(move(new ArrayBuffer(0)));
  return (marked: unknown): { value: unknown; transfers: unknown[] } | undefined =>
    typeof marked === 'object' && marked !== null && Reflect.get(marked, mark) === true
      ? {
          value: Reflect.get(marked, valueSymbol),
          transfers: transferable(Reflect.get(marked, transferableSymbol)),
        }
      : undefined;
}
