/**
 * Strings for which the heap has no gap. Such a string is a chain of pieces, each as large as the gap that it fills.
 *
 *     piece   [ the next piece, or null ][ length × 2 + wide ][ characters… ]
 *
 * From its second word on, a piece looks like a `Text`. A chain never changes once it is stored.
 */
import { ACYCLIC, FIRST_ELEMENT, FIRST_FIELD, LENGTH, sizeAt } from '@slideheap/heap';
import { isWide, mostBytesOf, type RawMutator, SHORT_TEXT, type Texts, textWords } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Cells } from './cells.js';
import { type Address, isAddress, NULL } from './values.js';

const NEXT = FIRST_FIELD;
/** Added to a piece, it gives an address that `Texts` takes. */
const AS_TEXT = 1;
/** A piece is written inside the heap, so it must not take long. */
const MOST_PIECE_WORDS = 4096;

/** With `alwaysInPieces`, which is for schedules, every long string has several pieces. */
export function createPieces(m: RawMutator, cells: Cells, texts: Texts, alwaysInPieces: boolean) {
  const { words } = cells;
  const header = cells.typeNumber('piece') | ACYCLIC;
  const mostWords = alwaysInPieces ? SHORT_TEXT / 4 : MOST_PIECE_WORDS;
  const newWhole = (text: string): number => m.newText(text);

  /** Whether the whole heap could not hold a string, which is then refused at once. */
  function isHopeless(text: string): boolean {
    const most = mostBytesOf(m.heap);
    return text.length > most || (text.length * 2 > most && isWide(text));
  }

  /** A string, in one piece if there is room for that. A safepoint. */
  function newString(text: string): Address {
    const { length } = text;
    if (length <= SHORT_TEXT || isHopeless(text)) return m.newText(text) as Address;
    return ((alwaysInPieces ? 0 : m.ifRoomAtHand(newWhole, text)) || newChain(text)) as Address;
  }

  function newChain(text: string): Address {
    const wide = isWide(text);
    let [first, last] = [NULL, NULL];
    for (let done = 0; done < text.length; ) {
      const wanted = AS_TEXT + textWords(text.length - done, wide);
      const piece = m.newInGap(header, Math.min(wanted, mostWords)) as Address;
      const room = (sizeAt(m.heap.sizes, piece) - AS_TEXT - FIRST_ELEMENT) * (wide ? 2 : 4);
      texts.write(piece + AS_TEXT, text.slice(done, done + room), wide);
      step('piece: written');
      if (first === NULL) first = cells.root(piece);
      else m.initialize(last, last + NEXT, piece);
      last = piece;
      done += room;
    }
    cells.unroot();
    return first;
  }

  /** A chain that the caller keeps alive. None is longer than the heap, so the read ends even if the heap is damaged. */
  function read(first: Address): string {
    return readStart(first, words.byteLength);
  }

  /** The first `length` characters of a chain, or all of a shorter one. */
  function readStart(first: Address, length: number): string {
    let text = '';
    for (let piece = first; piece !== NULL && text.length < length; piece = words[piece + NEXT] as Address)
      text += texts.read(piece + AS_TEXT);
    return text.slice(0, length);
  }

  /** The number of characters in a chain that the caller keeps alive. */
  function lengthOf(first: Address): number {
    let length = 0;
    for (let piece = first; piece !== NULL; piece = words[piece + NEXT] as Address)
      length += words[piece + AS_TEXT + LENGTH] >> 1;
    return length;
  }

  /** Tells whether a chain, which may be nonsense, spells `text`. */
  function equals(first: Address, text: string): boolean {
    let done = 0;
    for (let piece = first; isAddress(piece); piece = words[piece + NEXT] as Address) {
      const length = words[piece + AS_TEXT + LENGTH] >> 1;
      const fits = length > 0 && done + length <= text.length;
      if (!fits || !texts.equals(piece + AS_TEXT, text.slice(done, done + length))) return false;
      done += length;
    }
    return done === text.length;
  }

  return { newString, read, readStart, lengthOf, equals };
}

export type Pieces = ReturnType<typeof createPieces>;
