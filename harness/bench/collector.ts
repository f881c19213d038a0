/** What the collector costs on one busy thread, beside one that stops the world and has the same headroom. */
import { nanosecondsPerObject, overhead, run } from './runs.js';
import type { Round } from './timing.js';

/** Each with its seconds. A larger heap is collected less often, and needs longer. `phases` runs to its end. */
const LOADS = [
  ['warehouse', 5],
  ['warehouse --acyclic', 5],
  ['warehouse --scale 1', 12],
  ['warehouse --scale 1 --acyclic', 12],
  ['splay', 5],
  ['cycles', 3],
  ['mostly-old', 3],
  ['phases', 0],
] as const;
const HEADROOMS = [0.25, 1, 3];

export function collectorCosts(): Round {
  const round: Round = {};
  for (const [load, seconds] of LOADS) {
    const flags = `${load} --threads 1`;
    const usual = run(flags, seconds);
    const stopping = run(`${flags} --plan mark-sweep --view stop-the-world`, seconds);
    const adaptive = run(`${flags} --cycles adaptive`, seconds);
    const base = nanosecondsPerObject(stopping);
    round[`${load}: stopping, ns`] = base;
    round[`${load}: default, ns`] = nanosecondsPerObject(usual);
    round[`${load}: default / stopping`] = nanosecondsPerObject(usual) / base;
    round[`${load}: adaptive / stopping`] = nanosecondsPerObject(adaptive) / base;
    round[`${load}: peak / stopping's`] = usual.peakBytes / stopping.peakBytes;
    round[`${load}: peak / live`] = overhead(usual);
  }
  return round;
}

export function headrooms(): Round {
  const round: Round = {};
  for (const headroom of HEADROOMS) {
    const report = run(`warehouse --threads 1 --heap 2G --headroom ${headroom}`);
    round[`headroom ${headroom}: collector, ns an object`] = nanosecondsPerObject(report);
    round[`headroom ${headroom}: peak / live`] = overhead(report);
    round[`headroom ${headroom}: stalls`] = report.stalls;
  }
  return round;
}
