/**
 * The tables that give every thread the same number for a type or a global of the same name.
 *
 * A table is open-addressed, and an entry points into `HeapMemory.names` at a name and its definition.
 * A thread writes that text first and then claims an entry by compare-and-swap, so it holds no lock to die with.
 *
 *     text   [ length of the name ][ length of both ][ one UTF-16 unit a word… ]
 */
import { step } from '@slideheap/sync';
import { NAMES_USED } from './control.js';
import { describe, HeapError } from './errors.js';
import { GLOBALS_TYPE, type HeapMemory } from './memory.js';

const TOTAL_LENGTH = 1;
const FIRST_UNIT = 2;
/** Entries below this are not given out: type 0 means freed. */
const FIRST_NUMBER = GLOBALS_TYPE + 1;

/** A heap, or an image of one. */
type Names = Pick<HeapMemory, 'names'>;

export interface Named {
  readonly name: string;
  readonly definition: string;
}

function readText({ names }: Names, at: number): Named {
  let text = '';
  for (let i = 0; i < names[at + TOTAL_LENGTH]; i++) text += String.fromCharCode(names[at + FIRST_UNIT + i]);
  return { name: text.slice(0, names[at]), definition: text.slice(names[at]) };
}

function noRoom(name: string): HeapError {
  return new HeapError(
    'ERR_TOO_MANY_TYPES',
    `The heap has no room to register ${describe(name)}. It takes 4,094 types and 1,022 globals, with a million characters in their declarations.`,
  );
}

function writeText({ words, names }: HeapMemory, { name, definition }: Named): number {
  const text = name + definition;
  const size = FIRST_UNIT + text.length;
  const fits = (used: number): boolean => used + size < names.length;
  if (!fits(Atomics.load(words, NAMES_USED))) throw noRoom(name);
  const used = Atomics.add(words, NAMES_USED, size);
  if (!fits(used)) throw noRoom(name);
  const at = used + 1;
  names[at] = name.length;
  names[at + TOTAL_LENGTH] = text.length;
  for (let i = 0; i < text.length; i++) names[at + FIRST_UNIT + i] = text.charCodeAt(i);
  return at;
}

/** The entry that holds `name`, or else the empty one where it belongs, or else −1. */
function probe(heap: Names, table: Int32Array, name: string): number {
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193);
  const size = table.length - FIRST_NUMBER;
  for (let tries = 0; tries < size; tries++) {
    const number = FIRST_NUMBER + (((hash >>> 0) + tries) % size);
    const at = Atomics.load(table, number);
    if (at === 0 || readText(heap, at).name === name) return number;
  }
  return -1;
}

export function nameAt(heap: Names, table: Int32Array, number: number): Named | undefined {
  const at = Atomics.load(table, number);
  return at === 0 ? undefined : readText(heap, at);
}

/** The number of `name`, or 0 if no thread has registered it. */
export function findName(heap: Names, table: Int32Array, name: string): number {
  const number = probe(heap, table, name);
  return number >= 0 && nameAt(heap, table, number)?.name === name ? number : 0;
}

export function registerName(heap: HeapMemory, table: Int32Array, wanted: Named): number {
  let text = 0;
  for (;;) {
    const number = probe(heap, table, wanted.name);
    if (number < 0) throw noRoom(wanted.name);
    const found = nameAt(heap, table, number);
    if (!found) {
      text ||= writeText(heap, wanted);
      step('register: text written');
      if (Atomics.compareExchange(table, number, 0, text) === 0) return number;
    } else if (found.name === wanted.name) {
      if (found.definition === wanted.definition) return number;
      throw new HeapError(
        'ERR_TYPE_MISMATCH',
        `${describe(wanted.name)} is declared here as ${wanted.definition}, but this heap knows it as ${found.definition}. Share one declaration, or rename one.`,
      );
    }
  }
}
