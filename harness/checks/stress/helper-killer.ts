/** Only a collector holds the `Worker` objects of its helpers. The inspector reaches them too, at any instruction. */
import { Session } from 'node:inspector/promises';
import type { Random } from '../../workloads/workload.js';

/** Ends one of the helpers in this process, and tells whether there was one. Call it on the main thread. */
export async function killHelper(random: Random): Promise<boolean> {
  const session = new Session();
  const helpers: string[] = [];
  session.connect();
  try {
    session.on('NodeWorker.attachedToWorker', ({ params }) => {
      if (params.workerInfo.title.includes('slideheap collector helper')) helpers.push(params.sessionId);
    });
    await session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    if (helpers.length === 0) return false;
    // Its script ends where it stands, and with it the thread. A `process.exit()` from outside would crash V8 in a wait.
    const message = JSON.stringify({ id: 1, method: 'Runtime.terminateExecution' });
    await session.post('NodeWorker.sendMessageToWorker', {
      sessionId: helpers[random(helpers.length)],
      message,
    });
    return true;
  } finally {
    session.disconnect();
  }
}
