/** Marks a run's phases in its trace. */
import type { Heap } from 'slideheap';
import type { Board } from './board.js';

/** The trace tools take `measured` by default. */
type Section = 'loading' | 'warm-up' | 'measured' | 'checking' | 'verifying' | 'closing';

/** `trace diff` learns from these counts how the work was spread over the phase. */
const COUNT_EVERY_MS = 50;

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
