/** The tools that read trace files. They need Node, and the collector's bundle has none of them. */
export { checkTrace, type Verdict } from './check/check.js';
export { diffSamples } from './diff/diff.js';
export { formatDiff } from './diff/report.js';
export { readSamples } from './diff/samples.js';
export type { Diff } from './diff/types.js';
export { exportTrace } from './export.js';
export * from './glossary.js';
export { describeChange, describeFreeing, FIRST_KEPT, type Life, placeOf } from './lives.js';
export { describePace } from './pace.js';
export { TraceFileError } from './read/errors.js';
export { Trace } from './read/trace.js';
export type { Choice } from './sections.js';
export { tabulateCycles } from './summary/csv.js';
export { type CycleStory, type Step, tellCycle, tellLives } from './summary/cycle.js';
export { summarise } from './summary/summarise.js';
export type { Spread, Summary } from './summary/types.js';
export * from './text.js';
export { renderPage } from './view/page.js';
