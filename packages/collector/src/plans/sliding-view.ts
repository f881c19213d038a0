import type { Engine } from '../engine.js';
import { adoptNewObjects, clearDirtyMarks, markAnchors } from './handover.js';

/** Takes a sliding view, as in Levanoni and Petrank's collector. No thread waits for another at any point. */
export async function takeSlidingView(engine: Engine): Promise<void> {
  const { handshakes, logs, view, phase } = engine;

  // Every thread snoops before any part of the view is taken.
  await handshakes.perform('snoop');

  // Each thread gives up its log and its new objects. Cleared, they are logged again at their next change.
  await handshakes.perform('first');
  adoptNewObjects(engine);
  clearDirtyMarks(engine);

  // Each thread sees the clearing, and has finished any store that relied on an old dirty mark.
  await handshakes.perform('second');
  phase('reinforce', () => {
    logs.takeChunks(handshakes.request);
    logs.reinforceDirtyMarks();
  });

  // Each thread sees the reinforced marks.
  await handshakes.perform('third');

  // Every thread still snoops, and so marks what it anchors behind the collector's back.
  markAnchors(engine);

  // Each thread marks its roots, stops snooping, and gives up the entries that hold the view.
  await handshakes.perform('fourth');
  phase('consolidate', () => {
    logs.takeChunks(handshakes.request);
    logs.dropOrphans();
    view.open(handshakes.request);
  });
}
