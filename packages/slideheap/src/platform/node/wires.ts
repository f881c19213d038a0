/**
 * How a thread and a collector reach each other on Node, whichever other thread is blocked or dead.
 *
 * A thread listens on a `BroadcastChannel` that is named after its line. A collector sends it a port there, and that
 * port closes when the thread dies, even if it never took the message. A newcomer knocks on the collector's own channel.
 *
 * This takes two things that Node does and does not promise: a channel has a `MessagePort` inside, which can carry
 * another, and `postMessage` on a port tells whether anyone was there. `areWiresDirect` tries both. Without them, ports
 * go by `postMessageToThread`, which needs the main thread's event loop, and a blocked thread learns of no death.
 */
import threads, { BroadcastChannel, MessageChannel, MessagePort } from 'node:worker_threads';
import type { LineAddress } from '@slideheap/collector';
import type { SharedHeap } from '../../messages.js';

/** What a collector sends to a thread. */
export interface Offer {
  readonly slideheapLine: string;
  /** The id of the collector's thread. */
  readonly collector: number;
  readonly port: MessagePort;
}

/** Either end may send it. From a collector, it says that this one has taken over. */
export const GREETING = null;

/** One end of a port, which remembers that it has closed. */
export class Wire {
  isClosed = false;

  constructor(readonly port: MessagePort) {
    port.on('close', () => {
      this.isClosed = true;
    });
  }

  /** False only if the other end has closed, or will never run again. */
  isConnected(): boolean {
    return !this.isClosed && (!areWiresDirect() || post(this.port, GREETING) === true);
  }
}

function post(port: MessagePort | undefined, message: unknown, transfers: MessagePort[] = []): unknown {
  return port?.postMessage(message, transfers);
}

function portIn(channel: BroadcastChannel): MessagePort | undefined {
  return Object.getOwnPropertySymbols(channel)
    .map((key): unknown => Reflect.get(channel, key))
    .find((value) => value instanceof MessagePort);
}

/** Since Node 22, a thread's first `MessageEvent` loads all of `fetch`, which takes over 100 ms. The port inside a channel needs none. */
export function listen<Message>(channel: BroadcastChannel, listener: (message: Message) => void): void {
  if (areWiresDirect()) portIn(channel)?.removeAllListeners('message').on('message', listener);
  else channel.onmessage = (event): void => listener((event as MessageEvent).data);
}

/** Posts on a channel. Returns whether anyone listened, or neither if a port had several to go to. */
function postOnce(name: string, message: unknown, transfers?: MessagePort[]): unknown {
  const channel = new BroadcastChannel(name);
  try {
    return post(portIn(channel), message, transfers);
  } finally {
    channel.close();
  }
}

export function lineName({ id, origin }: SharedHeap, line: number): string {
  return `slideheap ${id} ${origin} line ${line}`;
}

export function doorName({ id, origin }: SharedHeap, collector: number): string {
  return `slideheap ${id} ${origin} door ${collector}`;
}

const known: { areDirect?: boolean } = {};

export function areWiresDirect(): boolean {
  known.areDirect ??= tryWires(`slideheap trial ${threads.threadId} ${Math.random()}`);
  return known.areDirect;
}

function tryWires(name: string): boolean {
  const { port1, port2 } = new MessageChannel();
  const listener = new BroadcastChannel(name);
  try {
    const isAlone = post(portIn(listener), GREETING) === false;
    return isAlone && postOnce(name, port2, [port2]) === true && post(port1, GREETING) === true;
  } catch {
    return false;
  } finally {
    listener.close();
    port1.close();
  }
}

/** Asks a collector for a port. Returns `false` only if that collector is dead. */
export function knock(heap: SharedHeap, collector: number, line: LineAddress): boolean {
  if (areWiresDirect()) return postOnce(doorName(heap, collector), line) !== false;
  const door = new BroadcastChannel(doorName(heap, collector));
  door.postMessage(line);
  door.close();
  return true;
}

/** Sends a thread a port, and returns this end. Returns nothing while another collector has the thread's channel open. */
export function offerPort(heap: SharedHeap, line: LineAddress): Wire | undefined {
  const { port1, port2 } = new MessageChannel();
  const wire = new Wire(port1);
  const offer: Offer = {
    slideheapLine: lineName(heap, line.number),
    collector: threads.threadId,
    port: port2,
  };
  if (areWiresDirect()) {
    const isThere = postOnce(offer.slideheapLine, offer, [port2]);
    wire.isClosed = isThere === false;
    if (isThere !== true) port1.close();
    return typeof isThere === 'boolean' ? wire : undefined;
  }
  threads.postMessageToThread(line.thread, offer, [port2]).catch(({ code }: NodeJS.ErrnoException) => {
    // The thread is gone, or has no listener, which it has for as long as its line is open.
    if (code === 'ERR_WORKER_MESSAGING_FAILED') port1.close();
  });
  return wire;
}
