/**
 * Assignment takes the value. A plain value that has been copied into a container is frozen, so that a later write to it
 * throws and is not lost, and it is marked, so that it does not become a second copy.
 *
 * An assignment is drafted here before the step, which refuses what was assigned before, and `take` follows its success.
 */
import { HeapError } from '@slideheap/heap';
import { Adopter } from '../handles/private-fields.js';
import type { Journal } from '../stored/journal.js';
import { type Draft, DraftNode, pathTo } from './draft.js';
import type { Drafter } from './drafter.js';
import { freezeSource, isFreezable } from './freezing.js';

/** The marks. An object that was only part of another value is copied anew each time that it is part of one again. */
const NESTED = 1;
const ASSIGNED = 2;
/** An object that stays as it was, such as a Date, and whose copy is an array's element, or a key. */
const AN_ELEMENT = 4;
const A_KEY = 8;
const MARK_BITS = 4;
const FROZEN_HERE = NESTED | ASSIGNED;
/** In a node: its source cannot be given a private field. */
const IS_CLOSED = 16;

/** Where a value goes. An element or a key can be sought by its identity afterwards. */
export type Place = 0 | typeof AN_ELEMENT | typeof A_KEY;
export const PLACES = { value: 0, element: AN_ELEMENT, key: A_KEY } as const;

const heaps = { count: 0 };

/** A private field, which costs a fifth of an entry in a WeakMap. It has the number of a heap, and then the mark. */
class Stamp extends Adopter {
  #stamp: number;

  static read(object: object): number {
    return #stamp in object && !Object.isExtensible(object) ? object.#stamp : 0;
  }

  /** Makes it a stamp of no heap. */
  static cancel(object: object): void {
    if (#stamp in object) object.#stamp = -1;
  }

  constructor(object: object, stamp: number) {
    super(object);
    this.#stamp = stamp;
  }
}

export function createAssignments(draft: Drafter, journal: Journal) {
  const heap = ++heaps.count;
  /** The marks of objects that have no stamp of this heap. */
  const marks = new WeakMap<object, number>();

  function markOf(source: object): number {
    const stamp = Stamp.read(source);
    return stamp >> MARK_BITS === heap ? stamp & FROZEN_HERE : (marks.get(source) ?? 0);
  }

  function refuse(node: DraftNode, name: string | number, top: DraftNode): HeapError {
    const path = pathTo(name, top, node === top ? -1 : top.parts.indexOf(node));
    return new HeapError(
      'ERR_ALREADY_ASSIGNED',
      `The plain object at ${path} has been assigned before, and a second copy would not follow the first. Share it once, with heap.create, and assign the result in each place. For a copy each time, assign heap.create(value) each time.`,
    );
  }

  /** Checks the nodes from `first` on. Those that are themselves assigned have their marks, and the others get theirs. */
  function check(first: DraftNode | undefined, name: string | number, top: DraftNode): void {
    for (let node = first; node !== undefined; node = node.next) {
      const { source, mark } = node;
      if (mark & A_KEY && markOf(source) & A_KEY) throw refuse(node, name, top);
      if (node.kind === 'constant') node.mark = 0;
      else if (!isFreezable(source, node.kind, node.instance)) node.mark &= ~FROZEN_HERE;
      else if (Object.isExtensible(source)) node.mark = mark & ASSIGNED || NESTED;
      else if (markOf(source) & (mark & ASSIGNED ? FROZEN_HERE : ASSIGNED)) throw refuse(node, name, top);
      // What its user has frozen stays free to be assigned again. What another heap has frozen does not.
      else if (Stamp.read(source) === 0 && Object.isFrozen(source)) node.mark &= ~FROZEN_HERE;
      else node.mark = (mark & ASSIGNED || NESTED) | IS_CLOSED;
    }
  }

  /** Drafts a value that is about to be assigned. */
  function draftOne(value: unknown, name: string | number = 'value', place: Place = 0): Draft {
    const drafted = draft(value, name);
    if (typeof drafted !== 'object' || !(drafted instanceof DraftNode)) return drafted;
    drafted.mark = ASSIGNED | place;
    check(drafted, name, drafted);
    return drafted;
  }

  /** Drafts several as one array, which keeps their aliases. */
  function draftMany(values: unknown[], placeOf: (index: number) => Place): DraftNode {
    const list = draft(values, 'arguments') as DraftNode;
    for (let i = 0; i < values.length; i++) {
      const part = list.parts[i];
      if (part instanceof DraftNode) part.mark |= ASSIGNED | placeOf(i);
    }
    check(list.next, 'arguments', list);
    return list;
  }

  function freeze(node: DraftNode): void {
    const { source, mark } = node;
    if (mark & IS_CLOSED) marks.set(source, mark & FROZEN_HERE);
    // A stamp counts only on an object that is no longer extensible. Within a `try`, V8 would not inline this.
    else new Stamp(source, (heap << MARK_BITS) | mark);
    freezeSource(source, node.kind);
  }

  /** The object stays frozen, but can be assigned again. */
  function unmarkOnUndo(source: object): void {
    const mark = markOf(source);
    journal.onUndo.push(() => {
      if (Stamp.read(source) >> MARK_BITS === heap) Stamp.cancel(source);
      marks.set(source, mark);
    });
  }

  /** Freezes and marks the plain objects of a draft whose assignment has succeeded. */
  function take(drafted: Draft): void {
    if (typeof drafted !== 'object' || !(drafted instanceof DraftNode)) return;
    for (let node: DraftNode | undefined = drafted; node !== undefined; node = node.next) {
      if (journal.isOpen === true && node.mark !== 0) unmarkOnUndo(node.source);
      if (node.mark & FROZEN_HERE) freeze(node);
      else if (node.mark !== 0) marks.set(node.source, markOf(node.source) | node.mark);
    }
  }

  /** Throws if a search for a plain object would miss its copy. */
  function checkSought(source: object): void {
    if (markOf(source) === 0) return;
    throw new HeapError(
      'ERR_ALREADY_ASSIGNED',
      'This plain object has been assigned, so the heap holds a copy of it, which a search for the original cannot find. Share it first, with heap.create, and use the result both times.',
    );
  }

  return { draftOne, draftMany, take, checkSought };
}

export type Assignments = ReturnType<typeof createAssignments>;
