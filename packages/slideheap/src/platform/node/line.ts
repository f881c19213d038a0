/** A thread's end of its lifeline on Node. It leads to whichever collector is in office, and replaces one that has died. */
import {
  BroadcastChannel,
  isMainThread,
  type MessagePort,
  receiveMessageOnPort,
  threadId,
} from 'node:worker_threads';
import type { LineAddress } from '@slideheap/collector';
import { COLLECTOR, type HeapMemory, LINES, NO_SUCCESSOR, statusError, WATCH_MS } from '@slideheap/heap';
import { after, now } from '@slideheap/sync';
import type { Call, Reply, SharedHeap } from '../../messages.js';
import { readOrders } from '../../orders.js';
import { Events } from '../events.js';
import type { Port } from '../types.js';
import { detach } from './event-loop.js';
import { type Child, Starter } from './starter.js';
import { areWiresDirect, GREETING, knock, lineName, listen, type Offer, Wire } from './wires.js';

/** While the line leads nowhere, an idle thread looks this often. */
const RETRY_MS = 20;

/** As arguments, these take 64 KiB of stack. */
const STACK_PROBE = Array(8192).fill(0);

/** A port that Node is building when the stack overflows is closed, and the collector would take this thread for dead. */
function hasAmpleStack(): boolean {
  try {
    Reflect.apply(Function.prototype, undefined, STACK_PROBE);
    return true;
  } catch {
    return false;
  }
}

export class Line extends Events implements Port {
  private readonly name: string;
  private readonly address: LineAddress;
  private readonly channel: BroadcastChannel;
  private readonly starter: Starter;
  /** By collector: the one in office, and any that may yet take over. */
  private readonly wires = new Map<number, Wire>();
  private current: Wire | undefined;
  private cancelRetry: (() => void) | undefined;
  private lastLook = 0;
  private isClosed = false;

  /** The creator's starts the first collector. `onEnd` is called once no collector will ever answer. */
  constructor(
    private readonly heap: HeapMemory,
    private readonly shared: SharedHeap,
    isCreator: boolean,
    private readonly onEnd: (cause: unknown) => void,
  ) {
    super();
    const { outliveCreator } = readOrders(heap);
    this.address = { number: (Atomics.add(heap.words, LINES, 1) + 1) | 0, thread: threadId };
    this.name = lineName(shared, this.address.number);
    this.starter = new Starter(heap, shared, this.address, isMainThread || (isCreator && !outliveCreator));
    // First, so that the rest is done while that thread starts.
    if (isCreator) this.startFirstCollector();
    this.channel = new BroadcastChannel(this.name);
    listen(this.channel, this.receiveOffer);
    this.channel.unref();
    if (!areWiresDirect()) process.on('workerMessage', this.receiveOffer);
    heap.whileWaiting.run = (): void => {
      if (now() - this.lastLook >= WATCH_MS && hasAmpleStack()) detach(this.look);
    };
  }

  private startFirstCollector(): void {
    const child = this.starter.start(0);
    const fail = (cause: unknown): void => {
      if (Atomics.load(this.heap.words, COLLECTOR) === 0) this.onEnd(cause);
    };
    child.worker.on('error', fail).on('exit', () => fail('its thread has ended'));
    this.add(child.id, child.wire);
  }

  /** A call that finds no collector is sent again at the next `reopen`. */
  postMessage(call: Call): void {
    this.current?.port.postMessage(call);
  }

  close(): void {
    this.isClosed = true;
    this.cancelRetry?.();
    process.off('workerMessage', this.receiveOffer);
    this.channel.close();
    for (const { port } of this.wires.values()) port.close();
  }

  /** Ends the collector, if this thread has started it. */
  async stopCollector(): Promise<void> {
    const worker = this.starter.child?.worker;
    worker?.ref();
    await worker?.terminate();
  }

  /** Finds the collector that is in office, or its death. It needs no event loop. */
  readonly look = (): void => {
    if (this.isClosed) return;
    const { starter } = this;
    // Read first: a collector sends its port before it takes over.
    const inOffice = Atomics.load(this.heap.words, COLLECTOR);
    if (inOffice === 0) return;
    this.lastLook = now();
    for (let offer = this.nextOffer(); offer; offer = this.nextOffer())
      this.add(offer.collector, new Wire(offer.port));
    if (starter.child && !starter.child.wire.isConnected())
      starter.noteDeathOfChild(Atomics.load(this.heap.words, COLLECTOR));
    const wire = this.wires.get(inOffice);
    if (wire?.isConnected()) {
      if (wire !== this.current) this.switchTo(wire);
      return;
    }
    if (wire || inOffice === NO_SUCCESSOR || !knock(this.shared, inOffice, this.address))
      this.replace(inOffice);
    this.cancelRetry?.();
    if (!this.isClosed) this.cancelRetry = after(RETRY_MS, this.look);
  };

  private nextOffer(): Offer | undefined {
    return areWiresDirect()
      ? receiveMessageOnPort(this.channel as unknown as MessagePort)?.message
      : undefined;
  }

  private readonly receiveOffer = (message: unknown): void => {
    const offer = message as Offer | null;
    if (offer?.slideheapLine !== this.name) return;
    this.add(offer.collector, new Wire(offer.port));
    this.look();
  };

  private add(collector: number, wire: Wire): void {
    this.wires.set(collector, wire);
    wire.port.on('message', (reply: Reply | typeof GREETING) =>
      reply === GREETING ? this.look() : this.emit('message', reply),
    );
    wire.port.on('close', () => {
      this.look();
      if (Atomics.load(this.heap.words, COLLECTOR) !== collector) this.wires.delete(collector);
    });
    wire.port.unref();
  }

  private switchTo(wire: Wire): void {
    for (const [collector, other] of this.wires) if (other === this.current) this.wires.delete(collector);
    this.current = wire;
    this.emit('reopen');
  }

  private replace(dead: number): void {
    const child: Child | undefined = statusError(this.heap) ? undefined : this.starter.replace(dead);
    if (child) this.add(child.id, child.wire);
    const error = statusError(this.heap);
    if (!error) return;
    this.emit('close');
    this.onEnd(error);
    this.close();
  }
}
