/** What a collection leaves is what the last one left, and what is new, less what it has freed. That holds for objects and for bytes. */
import { formatCount } from '@slideheap/figures/units';
import type { TraceEvent, TraceHeader } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import type { Referee, Rule } from './rule.js';

type Left = Pick<EventOf<'cycle-end'>, 'cycle' | 'liveObjects' | 'liveBytes'>;

/** The size of an object's log pointer and header. */
const LEAST_OBJECT_BYTES = 8;

export class Accounts implements Rule {
  private last: Left | undefined = { cycle: 0, liveObjects: 0, liveBytes: 0 };

  constructor(
    private readonly referee: Referee,
    private readonly header: TraceHeader,
  ) {}

  accept(event: TraceEvent, line: number): void {
    // What a collector had done when it died may be missing from the trace.
    if (event.type === 'restart') this.last = undefined;
    if (event.type !== 'cycle-end') return;
    const [fault] = this.faultsOf(event);
    if (fault) this.referee.report('accounts', line, `collection ${event.cycle} ${fault}`);
    this.last = event;
  }

  private *faultsOf(end: EventOf<'cycle-end'>): Generator<string> {
    const { last, header } = this;
    const freedObjects = end.freedByCount + end.freedByCycle + end.freedByTrace;
    const accounts = [
      ['objects', last?.liveObjects, end.newObjects, freedObjects, end.liveObjects],
      ['bytes', last?.liveBytes, end.newBytes, end.freedBytes, end.liveBytes],
    ] as const;
    for (const [unit, before = 0, added, freed, left] of last?.cycle === end.cycle - 1 ? accounts : [])
      if (before + added - freed !== left)
        yield `leaves ${formatCount(left)} ${unit}, but it had ${formatCount(before)}, found ${formatCount(added)} new ones and freed ${formatCount(freed)}`;
    const sizes = [
      ['finds', end.newObjects, end.newBytes],
      ['frees', freedObjects, end.freedBytes],
      ['leaves', end.liveObjects, end.liveBytes],
    ] as const;
    for (const [verb, objects, bytes] of sizes)
      if (bytes < objects * LEAST_OBJECT_BYTES || (objects === 0 && bytes > 0) || bytes > header.maxBytes)
        yield `${verb} ${formatCount(objects)} objects of ${formatCount(bytes)} bytes in all, which no heap of its size can have`;
    if (end.workUs > end.us) yield 'works for longer than it takes';
    if ((end.promoted ?? 0) > end.newObjects) yield 'promotes more objects than are new';
  }
}
