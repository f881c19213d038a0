import { keepsLog } from '@slideheap/heap';
import type { Engine } from '../engine.js';
import { adoptNewObjects, clearDirtyMarks, markAnchors } from './handover.js';
import { takeSlidingView } from './sliding-view.js';

/** Section 3 of Levanoni and Petrank. No thread runs, so nothing is snooped and no clearing can conflict. */
async function stopForSnapshot(engine: Engine): Promise<void> {
  const { handshakes, view, algorithm } = engine;
  await handshakes.perform('halt');
  adoptNewObjects(engine);
  if (keepsLog(algorithm)) clearDirtyMarks(engine);
  markAnchors(engine);
  view.open(handshakes.request);
}

/** Takes a view of the heap, and runs `collect` on it. */
export async function onView(engine: Engine, collect: () => void): Promise<void> {
  const { handshakes, algorithm } = engine;
  engine.view.forgetOldMarks();
  if (algorithm.view === 'sliding') {
    await takeSlidingView(engine);
    collect();
  } else if (algorithm.view === 'snapshot') {
    await stopForSnapshot(engine);
    await handshakes.perform('resume');
    collect();
  } else {
    await stopForSnapshot(engine);
    handshakes.announceAllStopped();
    collect();
    await handshakes.perform('resume');
  }
}
