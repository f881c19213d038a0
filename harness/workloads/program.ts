/** A benchmark that is a fixed program, cut into steps so that each can be an operation. */
import type { Mutator } from 'slideheap';

/** One line of the output: `steps` calls of `step`, and the sum of what they return. */
export interface Stage {
  readonly steps: number;
  readonly label?: string;
  step(m: Mutator): number;
}

/** After its last step it starts again, and prints no more. */
export class Program {
  readonly steps: number;
  private stagesDone = 0;
  private stepsDone = 0;
  private sum = 0;

  constructor(
    private readonly stages: readonly Stage[],
    private readonly print: (line: string) => void,
  ) {
    this.steps = stages.reduce((total, stage) => total + stage.steps, 0);
  }

  step(m: Mutator): void {
    const stage = this.stages[this.stagesDone % this.stages.length];
    this.sum += stage.step(m);
    if (++this.stepsDone < stage.steps) return;
    if (stage.label && this.stagesDone < this.stages.length)
      this.print(`${stage.label}\t check: ${this.sum}`);
    this.stagesDone++;
    this.stepsDone = 0;
    this.sum = 0;
  }
}

export function nodesAt(depth: number): number {
  return (2 << depth) - 1;
}
