import type { Engine } from '../engine.js';

/** `plan: 'mark-sweep'`: every cycle traces the whole view, and so every cycle is a full one. */
export function markAndSweep({ tracer, sweeper, phase, publish }: Engine): void {
  phase('trace', () => tracer.traceAll());
  phase('sweep', () => sweeper.sweep());
  publish();
}
