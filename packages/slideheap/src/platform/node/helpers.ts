/**
 * A collector's further threads on Node. They are children of its first, and Node stops a worker's children before it
 * closes that worker's ports. So whoever learns of a collector's death knows that none of its helpers runs any more.
 */
import { MessageChannel, receiveMessageOnPort, threadId } from 'node:worker_threads';
import {
  type Board,
  type BoardPlan,
  type CrewHost,
  openBoard,
  seatedHelpers,
  serveAsHelper,
} from '@slideheap/collector';
import { type HeapMemory, messageOf, openMemory, reportFailure, statusError } from '@slideheap/heap';
import { readOrders } from '../../orders.js';
import { hasRoomForHelpers } from './address-space.js';
import { countCores, processCpuMs, threadClock } from './processors.js';
import { type Outfit, startThread } from './thread.js';
import { areWiresDirect, GREETING, Wire } from './wires.js';

export interface Posting extends Outfit {
  readonly heap: SharedArrayBuffer;
  readonly board: SharedArrayBuffer;
  readonly plan: BoardPlan;
}

export class Helpers implements CrewHost {
  readonly cores = countCores();
  readonly processCpuMs = processCpuMs;
  /** By the ids of their threads. */
  private readonly started = new Map<number, Wire>();

  constructor(
    private readonly heap: HeapMemory,
    private readonly source: string,
  ) {}

  async startHelper(board: Board): Promise<void> {
    if (!areWiresDirect())
      throw new Error('on this version of Node, the collector could not learn of its death');
    // Those that are still starting may not have reserved their room yet.
    const starting = this.started.size - seatedHelpers(board).length;
    if (!hasRoomForHelpers(starting + 1)) throw new Error('the system leaves no address space for it');
    const { port1, port2: port } = new MessageChannel();
    const { blockCount, seats, limits } = board;
    const posting: Posting = {
      heap: this.heap.buffer,
      board: board.buffer,
      plan: { blockCount, seats, limits },
      port,
      source: this.source,
    };
    const worker = startThread('slideheap collector helper', posting);
    const id = worker.threadId;
    this.started.set(id, new Wire(port1));
    return new Promise((resolve, reject) => {
      port1.on('message', () => resolve());
      // An error before it has a seat costs only this helper. It reports any later one itself.
      worker.on('error', reject).on('exit', () => {
        if (seatedHelpers(board).includes(id)) this.die();
        this.started.delete(id);
        reject(new Error('its thread has ended'));
      });
    });
  }

  watchHelpers(helpers: readonly number[]): void {
    if (!helpers.every((id) => this.started.get(id)?.isConnected())) this.die();
  }

  /** After a helper's fault the collector ends by itself, and finishes its trace. */
  private die(): void {
    if (!statusError(this.heap)) process.exit();
  }
}

/** What a helper's thread runs. */
export function help({ heap: buffer, board, plan, port }: Posting): void {
  const heap = openMemory(buffer);
  serveAsHelper(heap, readOrders(heap).algorithm, {
    board: openBoard(plan, board),
    id: threadId,
    cpuMs: threadClock(),
    onSeated(): void {
      process.on('uncaughtExceptionMonitor', (error: unknown) => reportFailure(heap, messageOf(error)));
      port.postMessage(GREETING);
    },
    afterJob(): void {
      // Each look at this thread's life has left a message.
      while (receiveMessageOnPort(port));
    },
  });
}
