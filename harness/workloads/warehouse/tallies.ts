/** What transactions gather as they scan. Each is used again and again, so that V8 has less of the thread's own heap to collect. */

/** Gives the middle one of the values that were added. */
export class Middle<T> {
  private readonly values: T[] = [];
  private count = 0;

  readonly add = (value: T): void => {
    this.values[this.count++] = value;
  };

  take(): T {
    const middle = this.values[this.count >> 1];
    this.count = 0;
    return middle;
  }
}

/** Counts the distinct ones among a few numbers. */
export class Distinct {
  private readonly values: number[] = [];
  private count = 0;

  add(value: number): void {
    for (let i = 0; i < this.count; i++) if (this.values[i] === value) return;
    this.values[this.count++] = value;
  }

  take(): number {
    const { count } = this;
    this.count = 0;
    return count;
  }
}
