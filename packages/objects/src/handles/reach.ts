/**
 * Ends the strong hold on the handles whose objects a thread can reach only through its handles, and links those handles
 * as their objects are linked. V8 then keeps each one that the program could still meet.
 *
 * Each object is labelled by the first source that reaches it. The other threads go on meanwhile.
 */
import {
  ANSWERED,
  BLOCK_FRONTIER,
  BLOCK_WORDS,
  countSlots,
  firstSlot,
  HEADER,
  nextUnit,
  REQUEST,
  TYPE_MASK,
} from '@slideheap/heap';
import { type Anchors, type RawMutator, rootsOf } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Address } from '../stored/values.js';
import type { Anchor } from './handle.js';
import { Holds } from './holds.js';
import type { Pages } from './pages.js';

/** No two objects start within four words. */
const LABEL_SHIFT = 2;
/** Any other label is an anchor plus one, and is negative on the anchored object itself. */
const FROM_ROOTS = 2 ** 31 - 1;

export interface Loosened {
  readonly anchors: Anchor[];
  /** For a handle, what its object leads to. V8 keeps that for as long as the handle and this map. */
  readonly links: WeakMap<object, object[]>;
  /** Whether some handle was linked to more than its object leads to. */
  readonly isInexact: boolean;
}

/** The thread must be inside the heap. The objects of `inertType` lead to nothing that can have a handle. */
export function loosenUnreached(m: RawMutator, anchors: Anchors, pages: Pages, inertType: number): Loosened {
  const { words, slotCounts } = m.heap;
  let labels = new Int32Array(0);
  /** In pairs: an object, and the unit of it that is to be read next. */
  const pending: number[] = [];
  const holds = new Holds(anchors);
  const lists = new Map<number, object[]>();
  /** The anchors from whose objects another source has reached something. It is taken to reach all that they do. */
  const overlapped = new Set<number>();
  const listOf = (anchor: number): object[] =>
    lists.get(anchor) ?? (lists.set(anchor, []).get(anchor) as object[]);
  const standFor = (anchor: number): object => pages.peek(anchor as Anchor) ?? listOf(anchor);

  function labelOf(object: number): number {
    if (object >> LABEL_SHIFT >= labels.length) {
      const before = labels;
      labels = new Int32Array((words[BLOCK_FRONTIER] * BLOCK_WORDS) >> LABEL_SHIFT);
      labels.set(before);
    }
    return labels[object >> LABEL_SHIFT];
  }

  function link(anchor: number, target: object): void {
    if (listOf(anchor).at(-1) !== target) listOf(anchor).push(target);
  }

  function meet(object: number, label: number): void {
    const known = labelOf(object);
    if (known === label || known === -label || known === FROM_ROOTS) return;
    const type = words[object + HEADER] & TYPE_MASK;
    if (known === 0) labels[object >> LABEL_SHIFT] = label;
    if (known < 0) link(label - 1, standFor(-known - 1));
    else if (slotCounts[type] === 0 || type === inertType) return;
    else if (known === 0) pending.push(object, object);
    else {
      link(label - 1, listOf(known - 1));
      overlapped.add(known - 1);
    }
  }

  function flood(label: number): void {
    while (pending.length > 0) {
      step('reach: next');
      if (words[REQUEST] !== words[m.record + ANSWERED]) {
        holds.clear();
        for (let i = 0; i < pending.length; i += 2) holds.add(pending[i] as Address);
        m.safepoint();
      }
      const unit = pending.pop() as number;
      const object = pending.pop() as number;
      const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
      const next = nextUnit(words, unit, shape);
      if (next !== 0) pending.push(object, next);
      for (let at = firstSlot(unit, shape), end = at + countSlots(words, unit, shape); at < end; at++) {
        const child = words[at];
        if (child > 0) meet(child, label);
      }
    }
  }

  try {
    for (const root of rootsOf(m)) if (root > 0) meet(root, FROM_ROOTS);
    flood(FROM_ROOTS);
    const unreached: Anchor[] = [];
    pages.forEach((anchor, object) => {
      const twin = -labelOf(object) - 1;
      if (labelOf(object) !== FROM_ROOTS) unreached.push(anchor);
      if (twin === -1) labels[object >> LABEL_SHIFT] = -anchor - 1;
      if (twin < 0) return;
      // Of two handles of one object, each leads to the other.
      link(anchor, standFor(twin));
      link(twin, standFor(anchor));
    });
    for (const anchor of unreached) {
      const object = anchors.objectAt(pages.indexOf(anchor));
      pending.push(object, object);
      flood(anchor + 1);
    }
    const links = new WeakMap<object, object[]>();
    for (const [anchor, list] of lists) links.set(standFor(anchor), list);
    pages.loosen(unreached);
    const isInexact = [...overlapped].some((anchor) => listOf(anchor).length > 0);
    return { anchors: unreached, links, isInexact };
  } finally {
    // V8 holds on to a closure, and so to the lists, while it compiles that in the background.
    lists.clear();
    holds.end();
  }
}
