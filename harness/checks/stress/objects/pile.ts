/** A list that players sort while others replace its elements. A sort is no atomic step, so the history leaves this list out. */
import type { User } from './user.js';

export const PILE = ['text 3', 'text 1', 'text 4', 'text 2'];

/** Throws unless the pile has as many texts as ever, each of them once, and `wanted` among them. */
export function checkPile(user: User, ...wanted: string[]): void {
  const texts = user.heap.toJS(user.target<string[]>('pile'));
  user.hands.endCall();
  const isWhole = new Set(texts.filter((text) => /^text \d+$/.test(text))).size === PILE.length;
  if (!isWhole || !wanted.every((text) => texts.includes(text)))
    throw new Error(`the pile has become ${texts}`);
}

export function sortPile(user: User): void {
  user.target<string[]>('pile').sort();
  checkPile(user);
}

export function replaceInPile(user: User, text: string): void {
  user.target<string[]>('pile')[0] = text;
  checkPile(user);
}
