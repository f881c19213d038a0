/** What follows the handshake at which the threads give up their blocks and their logs, in any view. */
import type { Engine } from '../engine.js';

export function adoptNewObjects({ phase, pacer, space, ledger, handshakes }: Engine): void {
  phase('adopt', () => {
    pacer.forgiveDebt();
    space.adopt(handshakes.request);
    ledger.bookAdoption(handshakes.request);
    space.publish();
  });
}

export function clearDirtyMarks({ phase, logs, updater, handshakes }: Engine): void {
  phase('clear', () => {
    logs.takeChunks(handshakes.request);
    logs.clearDirtyMarks();
    updater.clearNewborn();
  });
}
