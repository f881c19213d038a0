/** Runs a heap's collector on its thread, and serves the threads' lifelines. */
import { Collector, type LineAddress, type Member } from '@slideheap/collector';
import {
  buffersOf,
  CLOSED,
  DOORBELL,
  type HeapCopy,
  HeapError,
  type HeapMemory,
  messageOf,
  type NumberedImage,
  OPEN,
  raise,
  reportFailure,
  STATUS,
  signal,
  UNREAD_REPORTS,
} from '@slideheap/heap';
import type { TraceWriter } from '@slideheap/trace';
import type { CollectionReport } from './api.js';
import { clockOffsetOf } from './clock.js';
import { continueTrace, startTrace } from './collector-trace.js';
import { cycleLine } from './cycle-line.js';
import { type Call, fileError, type SharedHeap } from './messages.js';
import { readOrders } from './orders.js';
import type { CollectorPlatform, ServedPort } from './platform/types.js';

/** A creator that never returns to its event loop must not have them pile up. */
const MAX_UNREAD_REPORTS = 1000;
/** The creator attaches before any other thread has the descriptor. */
const CREATOR_ID = 1;
const CREATOR_ENDED =
  'the thread that created the heap has ended without close(). With the option outliveCreator, a heap goes on without it';
const RESTARTED = "The collector's thread has ended, and a new one has taken over. Nothing was lost.";

export interface Host {
  /** Answers the calls on a thread's port. `isClosed` says that the thread is gone already. */
  serve(port: ServedPort, line: LineAddress, isClosed: boolean): void;
  serves(line: LineAddress): boolean;
  /** Call it once every thread that is attached is served. */
  start(): void;
}

interface Client {
  readonly port: ServedPort;
  member: Member | undefined;
}

function transfersOf({ call }: Call, result: unknown): object[] | undefined {
  if (call === 'image') return buffersOf(result as NumberedImage);
  return call === 'copy' ? [result as object] : undefined;
}

function portWith(copy: HeapCopy): object {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(copy, buffersOf(copy));
  port1.close();
  return port2;
}

function answerCalls(port: ServedPort, perform: (call: Call) => unknown): void {
  port.on('message', async (call: Call | null) => {
    if (call === null) return;
    const { id } = call;
    try {
      const result = await perform(call);
      port.postMessage({ id, result }, transfersOf(call, result));
    } catch (error) {
      const code = error instanceof HeapError ? error.code : 'ERR_COLLECTOR_FAILED';
      port.postMessage({ id, code, message: messageOf(error) });
    }
  });
}

class CollectorHost implements Host {
  /** By the numbers of their lines. */
  private readonly clients = new Map<number, Client>();
  private readonly collector: Collector;
  private ended: Promise<void> | undefined;
  private hasEnded = false;

  constructor(
    private readonly heap: HeapMemory,
    private readonly trace: TraceWriter | undefined,
    clockOffset: number,
    private readonly isSuccessor: boolean,
    private readonly platform: CollectorPlatform,
    private readonly orders = readOrders(heap),
  ) {
    Atomics.store(heap.words, UNREAD_REPORTS, 0);
    const warn = (warning: string, code: string): void => this.audience()?.postMessage({ warning, code });
    const report = (ended: CollectionReport): void => this.passOn(ended);
    const { crew, cpuMs } = platform;
    this.collector = new Collector(heap, orders.algorithm, {
      clockOffset,
      trace,
      isSuccessor,
      warn,
      report,
      crew,
      cpuMs,
    });
  }

  serves(line: LineAddress): boolean {
    return this.clients.has(line.number);
  }

  serve(port: ServedPort, line: LineAddress, isClosed: boolean): void {
    const { collector } = this;
    const client = { port, member: collector.members().find((member) => member.line.number === line.number) };
    if (isClosed) {
      this.dismiss(client);
      return;
    }
    this.clients.set(line.number, client);
    port.on('close', () => {
      this.clients.delete(line.number);
      this.dismiss(client);
      this.exitIfDone();
    });
    answerCalls(port, ({ call, argument }: Call) => {
      if (call === 'attach') {
        // A thread calls again if the last collector died before it could answer.
        client.member ??= collector.attach(String(argument), line);
        return { slot: client.member.slot, id: client.member.id };
      }
      if (call === 'detach') return client.member && collector.detach(client.member, false);
      if (call === 'collect') return collector.collect(client.member);
      if (call === 'image') return collector.image(argument as SharedArrayBuffer | undefined);
      if (call === 'copy') return collector.copy(argument as SharedArrayBuffer).then(portWith);
      return call === 'finish' ? this.finish() : collector.verify();
    });
  }

  start(): void {
    if (this.isSuccessor && !this.heapHasEnded())
      this.audience()?.postMessage({
        warning: RESTARTED,
        code: 'SLIDEHEAP_COLLECTOR_RESTARTED',
      });
    this.ended = this.collector.run().catch((error: unknown) => {
      this.collector.end(error);
      this.hasEnded = true;
      this.exitIfDone();
    });
  }

  private heapHasEnded(): boolean {
    return Atomics.load(this.heap.words, STATUS) !== OPEN;
  }

  private dismiss({ member }: Client): void {
    if (!member) return;
    if (member.id === CREATOR_ID && !this.orders.outliveCreator) {
      reportFailure(this.heap, CREATOR_ENDED);
      signal(this.heap.words, DOORBELL);
    }
    this.collector.detach(member, true);
  }

  /** Without any thread, the collector would only keep the buffer from being freed. The next to attach starts another. */
  private exitIfDone(): void {
    const awaitsFinish = Atomics.load(this.heap.words, STATUS) === CLOSED && this.creator() !== undefined;
    if (this.heapHasEnded() ? !this.hasEnded || awaitsFinish : this.clients.size > 0) return;
    this.trace?.flush();
    this.platform.exit();
  }

  private async finish(): Promise<void> {
    await this.ended;
    if (this.trace?.failure) throw fileError('trace', this.orders.trace?.given, this.trace.failure);
  }

  private creator(): Client | undefined {
    return [...this.clients.values()].find(({ member }) => member?.id === CREATOR_ID);
  }

  /** Who hears warnings and reports: the creator, or without it the main thread, or else any. */
  private audience(): ServedPort | undefined {
    const clients = [...this.clients.values()];
    return (this.creator() ?? clients.find(({ member }) => member?.line.thread === 0) ?? clients[0])?.port;
  }

  private passOn(report: CollectionReport): void {
    const { words } = this.heap;
    if (this.orders.log) this.platform.print(cycleLine(report));
    // A thread may since have read the reports of an earlier collector.
    raise(words, UNREAD_REPORTS, 0);
    if (Atomics.load(words, UNREAD_REPORTS) >= MAX_UNREAD_REPORTS) return;
    Atomics.add(words, UNREAD_REPORTS, 1);
    this.audience()?.postMessage({ report });
  }
}

export function hostCollector(
  heap: HeapMemory,
  shared: SharedHeap,
  isSuccessor: boolean,
  platform: CollectorPlatform,
): Host {
  const orders = readOrders(heap);
  const file = orders.trace;
  const clockOffset = clockOffsetOf(shared, platform.commonClock);
  let trace: TraceWriter | undefined;
  try {
    trace =
      file &&
      (isSuccessor
        ? continueTrace(() => platform.openFile(file.path, 'a'))
        : startTrace(heap, platform.openFile(file.path, 'w'), orders, clockOffset));
  } catch (error) {
    const refuse = (): Promise<never> => Promise.reject(fileError('trace', file?.given, error));
    return { serve: (port: ServedPort) => answerCalls(port, refuse), serves: () => true, start: () => {} };
  }
  return new CollectorHost(heap, trace, clockOffset, isSuccessor, platform);
}
