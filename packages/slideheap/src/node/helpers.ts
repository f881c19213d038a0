/**
 * A collector's further threads on Node. They are children of its first, and Node stops a worker's children before it
 * closes that worker's ports. So whoever learns of a collector's death knows that none of its helpers runs any more.
 */
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import {
  type Board,
  type BoardPlan,
  type CrewHost,
  isReady,
  openBoard,
  serveAsHelper,
} from '@slideheap/collector';
import { type HeapMemory, messageOf, openMemory, reportFailure, statusError } from '@slideheap/heap';
import { readOrders } from '../orders.js';
import { hasRoomForHelpers } from './address-space.js';
import { countCores, processCpuMs, threadClock } from './processors.js';
import { startThread } from './thread.js';
import { GREETING, Wire } from './wires.js';

export interface Posting {
  readonly seat: number;
  readonly heap: SharedArrayBuffer;
  readonly board: SharedArrayBuffer;
  readonly plan: BoardPlan;
  /** It closes when the helper has died. */
  readonly port: MessagePort;
}

export class Helpers implements CrewHost {
  readonly cores = countCores();
  readonly processCpuMs = processCpuMs;
  private readonly started = new Map<number, { readonly wire: Wire; readonly board: Board }>();

  constructor(
    private readonly heap: HeapMemory,
    private readonly source: string,
  ) {}

  async startHelper(seat: number, board: Board): Promise<void> {
    // Those that are still starting may not have reserved their room yet.
    const starting = [...this.started.keys()].filter((other) => !isReady(board, other)).length;
    if (!hasRoomForHelpers(starting + 1)) throw new Error('the system leaves no address space for it');
    const { port1, port2: port } = new MessageChannel();
    const { blockCount, seats, limits } = board;
    const posting: Posting = {
      seat,
      heap: this.heap.buffer,
      board: board.buffer,
      plan: { blockCount, seats, limits },
      port,
    };
    const worker = startThread(this.source, `slideheap collector helper ${seat}`, posting);
    this.started.set(seat, { wire: new Wire(port1), board });
    return new Promise((resolve, reject) => {
      port1.on('message', () => resolve());
      // An error before it is ready costs only this helper. It reports any later one itself.
      worker.on('error', reject).on('exit', () => {
        if (isReady(board, seat)) this.die();
        this.started.delete(seat);
        reject(new Error('its thread has ended'));
      });
    });
  }

  watchHelpers(): void {
    for (const [seat, { wire, board }] of this.started)
      if (isReady(board, seat) && !wire.isConnected()) this.die();
  }

  /** After a helper's fault the collector ends by itself, and finishes its trace. */
  private die(): void {
    if (!statusError(this.heap)) process.exit();
  }
}

/** What a helper's thread runs. */
export function help({ seat, heap: buffer, board, plan, port }: Posting): void {
  const heap = openMemory(buffer);
  serveAsHelper(heap, readOrders(heap).algorithm, {
    board: openBoard(plan, board),
    seat,
    cpuMs: threadClock(),
    onReady(): void {
      process.on('uncaughtExceptionMonitor', (error: unknown) => reportFailure(heap, messageOf(error)));
      port.postMessage(GREETING);
    },
  });
}
