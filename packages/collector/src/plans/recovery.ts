/** The first cycle of a collector that takes over from a dead one. It is the only cycle in which a sliding view stops the threads. */
import type { Engine } from '../engine.js';
import { markAnchors } from './handover.js';
import { PLANS } from './index.js';

/** A stop that one thread holds up for this long is given up, so that the others can run until that thread is back. */
const FIRST_PATIENCE_MS = 250;

async function stopAll({ handshakes, view }: Engine): Promise<void> {
  // It doubles, or a thread whose safepoints are always further apart would miss every stop.
  for (let patienceMs = FIRST_PATIENCE_MS; ; patienceMs *= 2) {
    // Ends whatever stop or snooping the dead collector left. Once all have answered, nobody marks.
    await handshakes.perform('resume');
    view.forgetAllMarks();
    if (await handshakes.perform('halt', patienceMs)) return;
  }
}

export async function recover(engine: Engine): Promise<void> {
  const { handshakes, view, rebuilder, space, ledger, pacer, searches, algorithm, phase } = engine;
  await stopAll(engine);
  phase('rebuild', () => {
    pacer.forgiveDebt();
    ledger.bookRebuild(rebuilder.rebuild(handshakes.request));
    space.publish(true);
  });
  markAnchors(engine);
  view.open(handshakes.request);
  searches.chooseRecovery();

  const staysStopped = algorithm.view === 'stop-the-world';
  if (staysStopped) handshakes.announceAllStopped();
  else await handshakes.perform('resume');
  PLANS[algorithm.plan].recover(engine);
  if (staysStopped) await handshakes.perform('resume');
}
