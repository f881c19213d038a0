/** Traces for the tests of the trace tools, and ways to damage them. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Trace } from '../../../packages/trace-tools/src/index.js';
import { scratchPath } from '../run-fixtures/command.js';

// biome-ignore lint/suspicious/noExplicitAny: the tests write lines that the format forbids
export type Line = Record<string, any>;

/**
 * A real recording in format version 1. Never record it again: it stands for the files that users have kept.
 * In it "reports" sleeps for 300 ms without a safepoint, "orders" runs out of room, and "café" is terminated.
 */
export const VERSION_1 = join(import.meta.dirname, 'version-1.jsonl');

/**
 * Written by the release a6bac92, and never to be recorded again:
 * `slideheap run warehouse --threads 2 --scale 0.02 --operations 40000 --heap 16M --verify --trace FILE`.
 */
export const RELEASED = join(import.meta.dirname, 'release-a6bac92.jsonl');

/** A workload whose thread 1 keeps the collector waiting. */
export const SLOW_THREAD = join(import.meta.dirname, 'slow-thread.mjs');

export const HOSTILE_NAME = '</script><img src=x onerror=alert(1)>\n\u001b[2J\u009b\u202e$&';

export function linesOf(path = VERSION_1): Line[] {
  return readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((text) => JSON.parse(text));
}

export function textOf(lines: readonly Line[]): string {
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}

export function open(lines: readonly Line[]): Promise<Trace> {
  return Trace.open(Readable.from([Buffer.from(textOf(lines))]));
}

export function save(content: string | Uint8Array, name = 'run.jsonl'): string {
  const path = scratchPath(name);
  writeFileSync(path, content);
  return path;
}

/** Puts each mark where a collector would: before the first completed handshake that follows it, or else at the end. */
export function withMarks(lines: readonly Line[], marks: readonly Line[]): Line[] {
  const waiting = marks.map((mark): Line => ({ type: 'mark', thread: 1, ...mark })).sort((a, b) => a.t - b.t);
  return lines.flatMap((line) => {
    const until = line.type === 'end' ? Infinity : line.type === 'handshake' ? line.t + line.us : -1;
    return [...waiting.splice(0, waiting.findLastIndex(({ t }) => t <= until) + 1), line];
  });
}

export function indexOf(lines: readonly Line[], pattern: Line): number {
  const index = lines.findIndex((line) =>
    Object.entries(pattern).every(([key, value]) => line[key] === value),
  );
  if (index < 0) throw new Error(`no line matches ${JSON.stringify(pattern)}`);
  return index;
}

export function find(lines: readonly Line[], pattern: Line): Line {
  return lines[indexOf(lines, pattern)];
}

export function remove(lines: Line[], pattern: Line): Line {
  return lines.splice(indexOf(lines, pattern), 1)[0];
}

/**
 * A long, valid trace: cycle 2 of the version-1 trace over and over, each time as `edit` leaves it.
 * The slow cycle 1 stands once in the middle.
 */
export function repeated(cycles: number, edit?: (line: Line) => void): string {
  const lines = linesOf();
  const [slow, quick] = [1, 2].map((cycle) => lines.filter((line) => line.cycle === cycle));
  const parts = [textOf(lines.slice(0, indexOf(lines, { type: 'cycle-start' })))];
  const { liveObjects, liveBytes } = find(quick, { type: 'cycle-end' });
  let now = slow[0].t;
  for (let cycle = 1; cycle <= cycles; cycle++) {
    const model = cycle === Math.ceil(cycles / 2) ? slow : quick;
    const copy = model.map((line) => ({
      ...line,
      cycle,
      t: Math.round((line.t - model[0].t + now) * 10) / 10,
    }));
    // Each collection frees what it finds, but for the first, so that the accounts add up.
    const end = find(copy, { type: 'cycle-end' });
    Object.assign(end, { liveObjects, liveBytes });
    end.newObjects = end.freedByCount + end.freedByCycle + end.freedByTrace + (cycle > 1 ? 0 : liveObjects);
    end.newBytes = end.freedBytes + (cycle > 1 ? 0 : liveBytes);
    if (edit) for (const line of copy) edit(line);
    now = copy[copy.length - 1].t + 1000;
    parts.push(textOf(copy));
  }
  return parts.join('') + textOf([{ t: now, type: 'end', droppedEvents: 0 }]);
}

/**
 * The version-1 trace, as today's collector would have written it. Each answer carries ten times its thread's id in
 * log entries, one more in snoops and two more in roots.
 */
export function withCounts(): Line[] {
  const lines = linesOf();
  for (const line of lines.filter(({ type }) => type === 'answer')) {
    const count = 10 * line.thread;
    Object.assign(line, { logged: count, snooped: count + 1, roots: count + 2 });
    if (line.by === 'collector') line.insideUs = 0;
  }
  return lines;
}

/** Puts events before the first collection's end. */
export function withEvents(lines: readonly Line[], ...events: Line[]): Line[] {
  return lines.toSpliced(indexOf(lines, { type: 'cycle-end' }), 0, ...events);
}
