/**
 * A collector's thread on Node, from its start until it collects.
 *
 *     1. Open the door.               From step 3 on, a knock that nobody hears proves its death.
 *     2. Send each thread a port.     From step 3 on, a thread finds that port when it looks, however busy it has been.
 *     3. Swap its id for the dead.    Several threads may each have started a successor. One wins, and the others end.
 */
import { BroadcastChannel, threadId } from 'node:worker_threads';
import { type LineAddress, readMembers } from '@slideheap/collector';
import { COLLECTOR, messageOf, openMemory, reportFailure, SUCCESSOR_STARTED } from '@slideheap/heap';
import { hostCollector } from '../../collector-host.js';
import type { SharedHeap } from '../../messages.js';
import { commonClock } from './clock.js';
import { Helpers } from './helpers.js';
import { openFile, print } from './output.js';
import { threadClock } from './processors.js';
import type { Outfit } from './thread.js';
import { doorName, GREETING, listen, offerPort, Wire } from './wires.js';

export interface Candidacy extends SharedHeap, Outfit {
  /** The id of the collector that is known to be dead, or 0 for the first. */
  readonly predecessor: number;
  /** The line of the thread that has started this one. The port leads to that thread. */
  readonly line: LineAddress;
}

/** Two successors that are in each other's way each wait up to this long. */
const LONGEST_BACK_OFF_MS = 4;

export async function takeOffice({ predecessor, line, port, source, ...shared }: Candidacy): Promise<void> {
  const heap = openMemory(shared.buffer);
  const { words } = heap;
  const door = new BroadcastChannel(doorName(shared, threadId));
  const wires = new Map<number, [LineAddress, Wire]>([[line.number, [line, new Wire(port)]]]);

  for (const member of readMembers(heap)) {
    while (!wires.has(member.line.number) && Atomics.load(words, COLLECTOR) === predecessor) {
      const wire = offerPort(shared, member.line);
      if (wire) wires.set(member.line.number, [member.line, wire]);
      else await new Promise((resolve) => setTimeout(resolve, Math.random() * LONGEST_BACK_OFF_MS));
    }
  }
  if (Atomics.compareExchange(words, COLLECTOR, predecessor, threadId) !== predecessor) process.exit();
  Atomics.store(words, SUCCESSOR_STARTED, 0);
  // A thread that is blocked sees no event, so it must find the failure in the heap.
  process.on('uncaughtExceptionMonitor', (error: unknown) => reportFailure(heap, messageOf(error)));

  const host = hostCollector(heap, shared, predecessor !== 0, {
    commonClock,
    openFile,
    print,
    exit: () => void setImmediate(() => process.exit()),
    crew: new Helpers(heap, source),
    cpuMs: threadClock(),
  });
  const connect = (address: LineAddress, wire: Wire): void => {
    host.serve(wire.port, address, wire.isClosed);
    wire.port.postMessage(GREETING);
  };
  for (const [address, wire] of wires.values()) connect(address, wire);
  listen(door, (address: LineAddress) => {
    const wire = host.serves(address) ? undefined : offerPort(shared, address);
    if (wire) connect(address, wire);
  });
  host.start();
}
