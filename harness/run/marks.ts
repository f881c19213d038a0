/** What a run adds to its trace: its settings, its phases and its longest operations. */
import type { Heap, HeapOptions } from 'slideheap';
import type { Board } from './board.js';
import type { RunSettings } from './settings.js';

/** The trace tools take `measured` by default. */
type Section = 'loading' | 'warm-up' | 'measured' | 'checking' | 'verifying' | 'closing';

/** `trace diff` learns from these counts how the work was spread over the phase. */
const COUNT_EVERY_MS = 50;

const LONGEST_OPERATIONS = 10;
const SHORTEST_TRACED_MS = 0.1;
const LONGEST_NAME = 200;

export function isTraced({ heap }: RunSettings): boolean {
  return Boolean(heap.trace ?? process.env.SLIDEHEAP_TRACE);
}

/** The settings that are the run's own, and not the heap's. */
export function labelsOf({
  workload,
  length,
  rate,
  warmupSeconds,
  seed,
  verify,
}: RunSettings): HeapOptions['traceLabels'] {
  const { name, ...parameters } = workload;
  return {
    workload: name,
    ...parameters,
    ...length,
    rate: rate ?? 'back to back',
    warmupSeconds,
    seed,
    verify,
  };
}

/** Traces each operation of one thread that is among its longest so far. */
export class LongestOperations {
  /** The shortest comes first. */
  private readonly longestMs: number[] = Array(LONGEST_OPERATIONS).fill(SHORTEST_TRACED_MS);

  constructor(private readonly heap: Heap) {}

  /** `result` is what the operation has just returned: a string names its kind. */
  note(result: unknown, ms: number): void {
    const { longestMs } = this;
    if (ms <= longestMs[0]) return;
    this.heap.traceOperation(
      (typeof result === 'string' && result.slice(0, LONGEST_NAME)) || 'operation',
      ms,
    );
    longestMs[0] = ms;
    longestMs.sort((a, b) => a - b);
  }
}

export class PhaseMarks {
  private section: Section = 'loading';

  constructor(
    private readonly heap: Heap,
    private readonly board: Board,
  ) {}

  begin(section: Section): void {
    this.section = section;
    this.heap.mark(section);
  }

  /** Records the operations of the current phase as they are done, until the function that it returns is called. */
  countOperations(): () => void {
    let counted = 0;
    const count = (): void => {
      const operations = this.board.operations() - counted;
      counted += operations;
      this.heap.mark(this.section, { operations });
    };
    const timer = setInterval(count, COUNT_EVERY_MS);
    return (): void => {
      clearInterval(timer);
      count();
    };
  }
}
