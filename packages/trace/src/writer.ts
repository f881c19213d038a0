import { TRACE_FORMAT, TRACE_VERSION, type TraceEvent, type TraceHeader } from './events.js';

/** Where the text of a trace goes. Either call may throw. */
export interface TraceOutput {
  append(text: string): void;
  close(): void;
}

/** Writes JSON Lines in batches of whole lines. An output that fails ends the trace, never the program. */
export class TraceWriter {
  /** Why the output failed, once it has. */
  failure: Error | undefined;
  private lines: string[] = [];

  /** Without a header, it adds to a trace that has one. */
  constructor(
    private readonly output: TraceOutput,
    header?: Omit<TraceHeader, 'type' | 'format' | 'version'>,
  ) {
    if (header) this.write({ type: 'header', format: TRACE_FORMAT, version: TRACE_VERSION, ...header });
  }

  write(event: TraceEvent | TraceHeader): void {
    this.lines.push(JSON.stringify(event));
  }

  /** Returns how many events were lost because the output has failed. */
  flush(): number {
    const { lines } = this;
    this.lines = [];
    if (lines.length > 0 && !this.failure) this.attempt(() => this.output.append(`${lines.join('\n')}\n`));
    return this.failure ? lines.length : 0;
  }

  close(): void {
    this.flush();
    this.attempt(() => this.output.close());
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.failure ??= error as Error;
    }
  }
}
