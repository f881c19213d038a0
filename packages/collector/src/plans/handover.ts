/** What the collector takes from the threads in any view: their blocks, their logs and their anchors. */
import { ANCHOR_FRONTIER, areStampsUsedUp } from '@slideheap/heap';
import { markAnchored } from '../anchors.js';
import type { Engine } from '../engine.js';

export function adoptNewObjects({
  phase,
  pacer,
  space,
  newborn,
  ledger,
  handshakes,
  lifetimes,
}: Engine): void {
  phase('adopt', () => {
    pacer.forgiveDebt();
    space.adopt(handshakes.request);
    lifetimes?.noteBorn(newborn);
    ledger.bookAdoption(handshakes.request);
    pacer.setAllowance();
    space.publish();
  });
}

export function clearDirtyMarks({ phase, logs, updater, handshakes, heap }: Engine): void {
  phase('clear', () => {
    logs.takeChunks(handshakes.request);
    logs.clearDirtyMarks();
    if (areStampsUsedUp(heap.words)) updater.clearNewborn();
  });
}

/** A heap that is used only on the raw level has no anchors, and no such phase. */
export function markAnchors({ phase, heap, handshakes }: Engine): void {
  if (Atomics.load(heap.words, ANCHOR_FRONTIER) > 0)
    phase('anchors', () => markAnchored(heap, handshakes.request));
}
