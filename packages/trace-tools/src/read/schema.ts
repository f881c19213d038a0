/** What each line must hold. Fields and types that are not named here are let through. */
import {
  type CycleTotals,
  type ObjectState,
  type Pace,
  TRACE_FORMAT,
  TRACE_VERSION,
  type TraceEvent,
  type TraceHeader,
} from '@slideheap/trace/events';
import { MOST_COLLECTORS } from '../span.js';
import { printable } from '../text.js';
import { TraceFileError } from './errors.js';

export type Fields = Record<string, unknown>;
type Kind = readonly [description: string, accepts: (value: unknown) => boolean];
type Shape = readonly (readonly [field: string, kind: Kind])[];

/** Up to here, 28 years, a time is exact to its tenth of a microsecond. */
const LARGEST = Number.MAX_SAFE_INTEGER / 10;

const TIME: Kind = ['a time', (value) => typeof value === 'number' && Math.abs(value) <= LARGEST];
const AMOUNT: Kind = ['a number from 0', (value) => TIME[1](value) && (value as number) >= 0];
const WHOLE: Kind = ['a whole number from 0', (value) => Number.isInteger(value) && AMOUNT[1](value)];
const OPERATIONS: Kind = [WHOLE[0], (value) => Number.isSafeInteger(value) && (value as number) >= 0];
const ID: Kind = ['a whole number from 1', (value) => WHOLE[1](value) && value !== 0];
const TEXT: Kind = ['a string', (value) => typeof value === 'string'];
const FLAG: Kind = ['true or false', (value) => typeof value === 'boolean'];

function between(least: number, most: number): Kind {
  return [
    `a whole number from ${least} to ${most}`,
    (value) => WHOLE[1](value) && (value as number) >= least && (value as number) <= most,
  ];
}

function optional([description, accepts]: Kind): Kind {
  return [description, (value) => value === undefined || accepts(value)];
}

function objectOf(what: string, fields: Record<string, Kind>): Kind {
  return [
    `an object of ${what}`,
    (value) =>
      Object.entries(fields).every(([field, [, accepts]]) => accepts((value as Fields | null)?.[field])),
  ];
}

const TOTALS: Record<keyof CycleTotals, Kind> = {
  newObjects: AMOUNT,
  newBytes: AMOUNT,
  logEntries: AMOUNT,
  duplicateEntries: AMOUNT,
  reinforced: AMOUNT,
  logBytes: AMOUNT,
  candidates: AMOUNT,
  traced: AMOUNT,
  freedByCount: AMOUNT,
  freedByCycle: AMOUNT,
  freedByTrace: AMOUNT,
  freedBytes: AMOUNT,
  zeroCountTable: AMOUNT,
  liveObjects: AMOUNT,
  liveBytes: AMOUNT,
  marked: optional(AMOUNT),
  stuck: optional(AMOUNT),
  promoted: optional(AMOUNT),
};

const PACE_FIELDS: Record<keyof Pace, Kind> = {
  triggerBytes: AMOUNT,
  triggerReason: TEXT,
  estimatedLiveBytes: AMOUNT,
  goalBytes: AMOUNT,
  search: TEXT,
  searchReason: TEXT,
  countingCost: optional(AMOUNT),
  tracingCost: optional(AMOUNT),
};
const PACE = objectOf("the pacer's sizes and reasons", PACE_FIELDS);
const STATE_FIELDS: Record<keyof ObjectState, Kind> = {
  count: WHOLE,
  dirty: TEXT,
  colour: TEXT,
  local: FLAG,
  candidate: FLAG,
  inTable: FLAG,
  uncounted: optional(FLAG),
};

const OF_HANDSHAKE = { cycle: WHOLE, handshake: TEXT };
const EVENTS: Record<TraceEvent['type'], Record<string, Kind>> = {
  attach: { thread: ID, name: TEXT },
  detach: { thread: ID, died: FLAG },
  'cycle-start': {
    cycle: WHOLE,
    reason: TEXT,
    full: FLAG,
    triggerBytes: optional(AMOUNT),
    triggerReason: optional(TEXT),
  },
  request: OF_HANDSHAKE,
  answer: {
    ...OF_HANDSHAKE,
    thread: ID,
    by: TEXT,
    logged: optional(WHOLE),
    snooped: optional(WHOLE),
    roots: optional(WHOLE),
    insideUs: optional(AMOUNT),
  },
  overdue: { ...OF_HANDSHAKE, thread: ID },
  handshake: { ...OF_HANDSHAKE, us: AMOUNT },
  pause: { ...OF_HANDSHAKE, thread: ID, us: AMOUNT },
  phase: { cycle: WHOLE, phase: TEXT, us: AMOUNT },
  share: {
    cycle: WHOLE,
    phase: TEXT,
    collector: between(0, MOST_COLLECTORS - 1),
    us: AMOUNT,
    idleUs: AMOUNT,
    dealt: WHOLE,
    references: WHOLE,
    sent: WHOLE,
  },
  stall: { thread: ID, reason: TEXT, us: AMOUNT },
  'cycle-end': {
    cycle: WHOLE,
    us: AMOUNT,
    workUs: AMOUNT,
    ...TOTALS,
    pace: optional(PACE),
    collectorThreads: optional(between(1, MOST_COLLECTORS)),
    cpuUs: optional(AMOUNT),
  },
  mark: { thread: ID, name: TEXT, operations: optional(OPERATIONS) },
  gap: { thread: ID, us: AMOUNT, mostUs: optional(AMOUNT) },
  operation: { thread: ID, name: TEXT, us: AMOUNT },
  object: {
    cycle: WHOLE,
    label: TEXT,
    address: WHOLE,
    step: TEXT,
    state: optional(objectOf("an object's count and marks", STATE_FIELDS)),
    freedBy: optional(TEXT),
  },
  restart: { cycle: WHOLE },
  dropped: { thread: ID, events: WHOLE },
  end: { droppedEvents: WHOLE, failure: optional(TEXT) },
};
const SHAPES = new Map<unknown, Shape>(
  Object.entries(EVENTS).map(([type, fields]) => [type, Object.entries({ t: TIME, ...fields })]),
);
const HEADER: Shape = Object.entries({
  version: ID,
  startedAt: TEXT,
  plan: TEXT,
  view: TEXT,
  cycles: TEXT,
  memoryOrder: TEXT,
  maxBytes: AMOUNT,
  headroom: optional(AMOUNT),
  cycleFilters: optional(['a list', Array.isArray]),
});

function requireShape(fields: Fields, shape: Shape, line: number): void {
  for (const [field, [description, accepts]] of shape) {
    if (accepts(fields[field])) continue;
    const found = field in fields ? printable(JSON.stringify(fields[field])) : 'missing';
    throw new TraceFileError(
      `is damaged at line ${line}: "${field}" of this ${fields.type} line must be ${description}, and is ${found}`,
    );
  }
}

/** Returns nothing unless the text is one JSON object. */
export function parseLine(text: string): Fields | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value && !Array.isArray(value) ? (value as Fields) : undefined;
  } catch {
    return undefined;
  }
}

function whyNoHeader(text: string, fields: Fields | undefined): string {
  if (text.includes('"traceEvents"')) return 'it is Trace Event JSON. Give the file that it was made from';
  if (text.startsWith('{"snapshot"')) return "it is a heap snapshot, for Chrome's memory panel";
  if (SHAPES.has(fields?.type)) return 'it begins with an event, and the header line is missing';
  if (!fields && text.includes(TRACE_FORMAT)) return 'its header line is cut short or damaged';
  if (text === '{' || text.startsWith('[')) return 'a trace has one JSON object a line (jq -c writes that)';
  return `its first line is not a trace header, but "${printable(text)}"`;
}

export function toHeader(text: string, line: number): TraceHeader {
  const fields = parseLine(text);
  if (fields?.type !== 'header' || fields.format !== TRACE_FORMAT)
    throw new TraceFileError(`is not a slideheap trace: ${whyNoHeader(text, fields)}`);
  if (typeof fields.version === 'number' && fields.version > TRACE_VERSION)
    throw new TraceFileError(
      `has trace format version ${fields.version}, which is newer than the version ${TRACE_VERSION} that this slideheap reads. Update slideheap`,
    );
  requireShape(fields, HEADER, line);
  return fields as unknown as TraceHeader;
}

/** Returns nothing for a type that this version does not know. */
export function toEvent(fields: Fields, line: number): TraceEvent | undefined {
  const shape = SHAPES.get(fields.type);
  if (shape) {
    requireShape(fields, shape, line);
    return fields as unknown as TraceEvent;
  }
  if (fields.type === 'header')
    throw new TraceFileError(`holds a second trace from line ${line} on. Give each one a file of its own`);
  if (typeof fields.type !== 'string')
    throw new TraceFileError(`is damaged at line ${line}: it has no "type"`);
  return undefined;
}
