/** What the collector costs on one busy thread, beside one that stops the world and has the same headroom. */
import { nanosecondsPerObject, overhead, run } from './runs.js';
import type { Round } from './timing.js';

const LOADS = ['warehouse', 'splay', 'mostly-old'];
/** Long enough for ten collections of `splay`, and for two of the default's recounts in `warehouse`. */
const SECONDS = 9;
/** The heap is so large that only the headroom sets the pace. */
const SETTINGS = '--threads 1 --heap 2G';
/** `collectorCosts` has the default. */
const HEADROOMS = [0.25, 3];

export function collectorCosts(): Round {
  const round: Round = {};
  for (const load of LOADS) {
    const flags = `${load} ${SETTINGS}`;
    const usual = run(flags, SECONDS);
    const stopping = run(`${flags} --plan mark-sweep --view stop-the-world`, SECONDS);
    const adaptive = run(`${flags} --cycles adaptive`, SECONDS);
    const generational = run(`${flags} --plan generational`, SECONDS);
    const base = nanosecondsPerObject(stopping);
    round[`${load}: stopping, ns`] = base;
    round[`${load}: default, ns`] = nanosecondsPerObject(usual);
    round[`${load}: default / stopping`] = nanosecondsPerObject(usual) / base;
    round[`${load}: adaptive / stopping`] = nanosecondsPerObject(adaptive) / base;
    round[`${load}: generational / stopping`] = nanosecondsPerObject(generational) / base;
    round[`${load}: peak / stopping's`] = usual.peakBytes / stopping.peakBytes;
    round[`${load}: peak / live`] = overhead(usual);
  }
  return round;
}

export function headrooms(): Round {
  const round: Round = {};
  for (const headroom of HEADROOMS) {
    const report = run(`warehouse ${SETTINGS} --headroom ${headroom}`, SECONDS);
    round[`headroom ${headroom}: collector, ns an object`] = nanosecondsPerObject(report);
    round[`headroom ${headroom}: peak / live`] = overhead(report);
    round[`headroom ${headroom}: stalls`] = report.stalls;
  }
  return round;
}
