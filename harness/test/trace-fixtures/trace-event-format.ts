/** The rules of the Trace Event Format, as far as they bear on the kinds of event that the export writes. */
import { expect } from 'vitest';
import { exportTrace } from '../../../packages/trace-tools/src/index.js';
import { type Line, open } from './traces.js';

const isNumber = (value: unknown): boolean => Number.isFinite(value);
const METADATA: Record<string, (args: Line) => boolean> = {
  process_name: ({ name }) => typeof name === 'string',
  thread_name: ({ name }) => typeof name === 'string',
  thread_sort_index: ({ sort_index }) => Number.isInteger(sort_index),
};
const PHASES: Record<string, (event: Line) => boolean> = {
  X: ({ dur }) => isNumber(dur) && dur >= 0,
  I: ({ s }) => ['g', 'p', 't'].includes(s),
  C: ({ args }) => Object.values(args).every(isNumber),
  M: ({ name, args }) => METADATA[name](args),
};

function isWellFormed(event: Line): boolean {
  const { name, cat, ph, ts, pid, tid } = event;
  return (
    typeof name === 'string' && typeof cat === 'string' && [ts, pid, tid].every(isNumber) && PHASES[ph](event)
  );
}

/** The slices that begin inside another of their thread and end outside it. Times are compared as Perfetto has them, in nanoseconds. */
function straddlers(slices: readonly Line[]): Line[] {
  const openEnds = new Map<number, number[]>();
  return slices
    .toSorted((a, b) => a.ts - b.ts || b.dur - a.dur)
    .filter(({ tid, ts, dur }) => {
      const start = Math.round(ts * 1000);
      const end = start + Math.round(dur * 1000);
      const enclosing = (openEnds.get(tid) ?? []).filter((other) => other > start);
      openEnds.set(tid, [...enclosing, end]);
      return enclosing.some((other) => other < end);
    });
}

/** Exports a trace, expects the result to keep the rules, and returns its events. */
export async function exportedEvents(lines: readonly Line[]): Promise<Line[]> {
  let text = '';
  for await (const part of exportTrace(await open(lines))) text += part;
  const { traceEvents, displayTimeUnit }: { traceEvents: Line[]; displayTimeUnit: string } = JSON.parse(text);
  const named = new Set(traceEvents.filter(({ name }) => name === 'thread_name').map(({ tid }) => tid));
  expect(['ms', 'ns']).toContain(displayTimeUnit);
  expect(traceEvents.filter((event) => !isWellFormed(event) || !named.has(event.tid))).toEqual([]);
  expect(straddlers(traceEvents.filter(({ ph }) => ph === 'X'))).toEqual([]);
  return traceEvents;
}
