/**
 * A thread's port to the collector. It carries calls, and its closing tells either end that the other has died.
 * It keeps the thread's event loop alive only while a call is open.
 */
import {
  HeapError,
  type HeapMemory,
  reportFailure,
  statusError,
  UNREAD_REPORTS,
  WATCH_MS,
  Watchdog,
} from '@slideheap/heap';
import { after } from '@slideheap/sync';
import { platform } from '#platform';
import type { CollectionReport } from './api.js';
import { type Call, type Calls, MOST_DEATHS, type Reply } from './messages.js';
import type { Port } from './platform/types.js';

interface OpenCall {
  readonly message: Call;
  sendings: number;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  readonly stopChecking: () => void;
}

export class Lifeline {
  private readonly calls = new Map<number, OpenCall>();
  /** Only one thread's lifeline carries reports. */
  onReport: ((report: CollectionReport) => void) | undefined;
  private lastId = 0;
  private isCut = false;
  /** Until the collector has answered once, a closed port may only mean that it was never delivered. */
  private isEstablished = false;

  constructor(
    private readonly heap: HeapMemory,
    private readonly port: Port,
  ) {
    port.on('message', (reply: Reply) => this.receive(reply));
    port.on('close', () => {
      if (this.isCut || !this.isEstablished) return;
      reportFailure(heap, 'its thread has ended');
      this.cut(statusError(heap));
    });
    port.on('reopen', () => this.repeatCalls());
  }

  /** `check` is called now and then while the call is open, and throws to give it up. */
  call<Name extends keyof Calls>(
    call: Name,
    check = this.watch(),
    argument?: Parameters<Calls[Name]>[0],
  ): Promise<ReturnType<Calls[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.isCut) throw statusError(this.heap);
      const id = ++this.lastId;
      const stopChecking = this.keepChecking(id, check);
      const message = { id, call, argument };
      this.calls.set(id, {
        message,
        sendings: 1,
        resolve: resolve as OpenCall['resolve'],
        reject,
        stopChecking,
      });
      this.port.postMessage(message);
    });
  }

  /** Closes the port, and rejects the open calls with `reason`. */
  cut(reason: unknown): void {
    this.isCut = true;
    this.port.close();
    for (const id of [...this.calls.keys()]) this.take(id)?.reject(reason);
  }

  private repeatCalls(): void {
    for (const [id, open] of this.calls) {
      const { call } = open.message;
      // These need much memory on the collector's thread, and so may be what ends it.
      if (!['verify', 'image', 'copy'].includes(call) || ++open.sendings <= MOST_DEATHS)
        this.port.postMessage(open.message);
      else
        this.take(id)?.reject(
          new HeapError(
            'ERR_COLLECTOR_FAILED',
            `The collector has died ${MOST_DEATHS} times during this call. The heap goes on.`,
          ),
        );
    }
  }

  /** Calls `check` now and then, and keeps the event loop alive, until the function that it returns is called. */
  private keepChecking(id: number, check: () => void): () => void {
    const checkNow = (): void => {
      cancel = after(WATCH_MS, checkNow);
      try {
        check();
      } catch (error) {
        this.take(id)?.reject(error);
      }
    };
    let cancel = after(WATCH_MS, checkNow);
    const letLoopEnd = platform.level.keepAlive();
    return (): void => {
      cancel();
      letLoopEnd();
    };
  }

  private watch(): () => void {
    const watchdog = new Watchdog(this.heap);
    return () => watchdog.check();
  }

  private take(id: number): OpenCall | undefined {
    const open = this.calls.get(id);
    this.calls.delete(id);
    open?.stopChecking();
    return open;
  }

  private receive(reply: Reply): void {
    this.isEstablished = true;
    if ('warning' in reply) platform.warn(reply.warning, reply.code);
    else if ('report' in reply) {
      Atomics.sub(this.heap.words, UNREAD_REPORTS, 1);
      this.onReport?.(reply.report);
    } else if ('code' in reply) this.take(reply.id)?.reject(new HeapError(reply.code, reply.message));
    else this.take(reply.id)?.resolve(reply.result);
  }
}
