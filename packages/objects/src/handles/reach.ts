/**
 * Finds the anchors whose objects a thread can reach only through its handles, and says which of them lead to which.
 * With those links V8 can tell which of the handles the program could still meet.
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

export interface Reach {
  readonly unreached: Anchor[];
  /** In pairs. The second is an anchor that the first leads to, or its complement if the first may lead wherever that does. */
  readonly links: number[];
}

/** The thread must be inside the heap. The objects of `inertType` lead to nothing that can have a handle. */
export function findReach(m: RawMutator, anchors: Anchors, pages: Pages, inertType: number): Reach {
  const { words, slotCounts } = m.heap;
  const newLabels = (): Int32Array => new Int32Array((words[BLOCK_FRONTIER] * BLOCK_WORDS) >> LABEL_SHIFT);
  let labels = newLabels();
  /** In pairs: an object, and the unit of it that is to be read next. */
  const pending: number[] = [];
  const links: number[] = [];
  const holds = new Holds(anchors);

  function meet(object: number, label: number): void {
    if (object >> LABEL_SHIFT >= labels.length) {
      const before = labels;
      labels = newLabels();
      labels.set(before);
    }
    const known = labels[object >> LABEL_SHIFT];
    if (known === label || known === -label || known === FROM_ROOTS) return;
    const type = words[object + HEADER] & TYPE_MASK;
    const isInert = slotCounts[type] === 0 || type === inertType;
    if (known === 0) labels[object >> LABEL_SHIFT] = label;
    if (known === 0 && !isInert) pending.push(object, object);
    const target = known < 0 ? -known - 1 : ~(known - 1);
    const isRepeated = known !== 0 && links.at(-1) === target && links.at(-2) === label - 1;
    if ((known < 0 || (known > 0 && !isInert)) && !isRepeated) links.push(label - 1, target);
  }

  function flood(label: number): void {
    while (pending.length > 0) {
      step('reach: next');
      if (words[REQUEST] !== words[m.record + ANSWERED]) passSafepoint();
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

  function passSafepoint(): void {
    holds.clear();
    for (let i = 0; i < pending.length; i += 2) holds.add(pending[i] as Address);
    m.safepoint();
  }

  try {
    for (const root of rootsOf(m)) if (root > 0) meet(root, FROM_ROOTS);
    flood(FROM_ROOTS);
    const unreached: Anchor[] = [];
    pages.forEach((anchor, object) => {
      if (labels[object >> LABEL_SHIFT] === FROM_ROOTS) return;
      unreached.push(anchor);
      // Of two handles of one object, each leads to the other.
      const twin = -labels[object >> LABEL_SHIFT] - 1;
      if (twin >= 0) links.push(anchor, twin, twin, anchor);
      else labels[object >> LABEL_SHIFT] = -anchor - 1;
    });
    for (const anchor of unreached) {
      const object = anchors.objectAt(pages.indexOf(anchor));
      pending.push(object, object);
      flood(anchor + 1);
    }
    return { unreached, links };
  } finally {
    holds.end();
  }
}
