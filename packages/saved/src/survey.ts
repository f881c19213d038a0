/**
 * The first pass over a copy of the heap. It finds the cells that are reached in more than one way, and short strings that
 * are equal, and it refuses what cannot be saved.
 *
 * It keeps what it learns in the copy: flags in each header, and in each log pointer the cell that first led there.
 */
import { describe, FIRST_ELEMENT, GRAY, HEADER, HeapError, LENGTH, TYPE_MASK } from '@slideheap/heap';
import {
  type Address,
  isAddress,
  NULL,
  ROOT_OBJECT,
  type Stored,
  type StoredValue,
} from '@slideheap/objects';
import { IntQueue } from './int-queue.js';

/** No object of a stopped heap is gray. */
const SEEN = GRAY;
export const REPEATED = 1 << 20;
/** A string whose log pointer has an equal one, which is saved in its place. */
export const TWIN = 1 << 21;

/** Equal strings are sought up to this many bytes, and among so many of the latest. */
const TWIN_BYTES = 128;
const TWIN_BITS = 18;
const PATH_STEPS_SHOWN = 12;

export function survey({ cells, bytes, primitives, tables, containers, binaries, rawTypes }: Stored): void {
  const { words, kindOf, headOf } = cells;
  const pending = new IntQueue();
  const texts = new Int32Array(1 << TWIN_BITS);

  /** Visits the values that an object holds, each with a name, an index or a stored key. */
  function forEachPart(object: Address, visit: (value: StoredValue, key?: string | number) => void): void {
    const kind = kindOf(object);
    if (kind === 'raw') {
      for (const { key, holds, at } of rawTypes.of(object).declaration?.fields ?? refuse(object))
        if (holds === 'any') visit(words[object + at] as StoredValue, key);
    } else if (kind === 'view') visit(binaries.bufferOf(object));
    else if (kind === 'encoded' || kind === 'constant') visit(headOf(object));
    else if (['object', 'instance', 'array', 'channel', 'map', 'set'].includes(kind)) {
      const isList = kind === 'array' || kind === 'channel';
      if (!isList) finishCompaction(object);
      containers.forEach(object, (key, value) => {
        if (!isList && typeof key === 'number') visit(key as StoredValue);
        visit(value, key);
        return true;
      });
      const holder = containers.holderOf(object);
      if (holder !== object) visit(holder, '');
    }
  }

  /** A writer may have been stopped in the middle of one. */
  function finishCompaction(object: Address): void {
    const head = headOf(object) as Address;
    if (containers.hasTable(object) && tables.movesOf(head) & 1) tables.compact(head);
  }

  function stepTo(child: Address, parent: Address): string {
    const kind = kindOf(parent);
    let step: string | undefined;
    forEachPart(parent, (value, key) => {
      if (value !== child) return;
      const isIndex = kind === 'array' || kind === 'channel';
      const name = typeof key === 'number' && !isIndex ? primitives.readWhole(key as StoredValue) : key;
      if (key === undefined) step ??= '.keys()[…]';
      else if (key === '' && containers.holderOf(parent) === child) step ??= '';
      else if (kind === 'map') step ??= `.get(${typeof name === 'symbol' ? '…' : describe(name)})`;
      else step ??= /^[A-Za-z_$][\w$]{0,79}$/.test(String(name)) ? `.${String(name)}` : `[${describe(name)}]`;
    });
    return step as string;
  }

  function refuse(object: Address): never {
    const chain = [object];
    while (chain.at(-1) !== ROOT_OBJECT) chain.push(words[chain.at(-1) as Address] as Address);
    const steps = chain.slice(0, -1).reverse();
    const shown = (part: Address[]): string =>
      part.map((cell) => stepTo(cell, words[cell] as Address)).join('');
    const half = PATH_STEPS_SHOWN / 2;
    const path =
      steps.length > PATH_STEPS_SHOWN
        ? `${shown(steps.slice(0, half))}…${shown(steps.slice(-half))}`
        : shown(steps);
    throw new HeapError(
      'ERR_NOT_SHAREABLE',
      `Cannot save the object of the raw type ${describe(rawTypes.of(object).name)} at heap.root${path}. Store a copy from heap.toJS there, or keep it in a global.`,
    );
  }

  /** An earlier string with the same characters, or `NULL`. */
  function twinOf(text: Address): Address {
    const size = words[text + LENGTH];
    const length = (size >> 1) << (size & 1);
    if (length > TWIN_BYTES) return NULL;
    const start = (text + FIRST_ELEMENT) * 4;
    let hash = size;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ bytes[start + i], 0x01000193);
    const place = Math.imul(hash, 0x9e3779b1) >>> (32 - TWIN_BITS);
    const known = texts[place] as Address;
    let isEqual = known !== NULL && words[known + LENGTH] === size;
    for (let i = 0, other = (known + FIRST_ELEMENT) * 4; isEqual && i < length; i++)
      isEqual = bytes[start + i] === bytes[other + i];
    if (!isEqual) texts[place] = text;
    return isEqual ? known : NULL;
  }

  let parent = ROOT_OBJECT;

  function reach(value: StoredValue): void {
    if (!isAddress(value)) return;
    const kind = kindOf(value);
    // The box of a number may be written over, so each place gets its own.
    if (kind === 'number') return;
    if (words[value + HEADER] & SEEN) {
      words[value + HEADER] |= REPEATED;
      return;
    }
    const twin = kind === 'string' ? twinOf(value) : NULL;
    words[value + HEADER] = (words[value + HEADER] & TYPE_MASK) | SEEN | (twin === NULL ? 0 : TWIN);
    words[value] = twin || parent;
    if (twin !== NULL) words[twin + HEADER] |= REPEATED;
    else if (kind !== 'string') pending.add(value);
  }

  forEachPart(ROOT_OBJECT, reach);
  while (pending.length > 0) {
    parent = pending.take() as Address;
    forEachPart(parent, reach);
  }
}
