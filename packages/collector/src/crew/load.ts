/** Estimates how many cores the rest of the process needs. A thread outside the heap may be busy or idle, and only its time tells which. */
import { now } from '@slideheap/sync';

/** The system books processor time at its ticks, so a shorter span would show nothing. */
const LEAST_SPAN_MS = 10;

export class Load {
  /** The cores that the other threads would lately have used, if none of them had waited for the collector. */
  wantedCores = 0;
  private last = { at: 0, cpuMs: 0 };
  private waitedMs = 0;

  /** `othersCpuMs` is the processor time of all threads but the collector's. */
  constructor(private readonly othersCpuMs: () => number) {}

  noteWait(threads: number, ms: number): void {
    this.waitedMs += threads * ms;
  }

  sample(): void {
    const { last } = this;
    const at = now();
    if (at - last.at < LEAST_SPAN_MS) return;
    const cpuMs = this.othersCpuMs();
    this.wantedCores = (cpuMs - last.cpuMs + this.waitedMs) / (at - last.at);
    this.last = { at, cpuMs };
    this.waitedMs = 0;
  }
}
