/** Holds a trace against the protocol of its plan. */

import { plural } from '@slideheap/figures/units';
import type { TraceEvent, TraceHeader } from '@slideheap/trace/events';
import type { Trace } from '../read/trace.js';
import { escapeControls, printable } from '../text.js';
import { Accounts } from './accounts.js';
import { Answers } from './answers.js';
import { Holding } from './holding.js';
import { protocolOf } from './protocol.js';
import type { Referee, RuleName } from './rule.js';
import { Searches } from './search.js';
import { Sequence } from './sequence.js';
import { Shares } from './shares.js';

interface Violation {
  readonly line: number;
  readonly rule: RuleName;
  readonly message: string;
}

export interface Verdict {
  readonly ok: boolean;
  readonly header: TraceHeader;
  readonly events: number;
  readonly cycles: number;
  readonly handshakes: number;
  readonly violationCount: number;
  /** The first hundred that were found, in the order of their lines. */
  readonly violations: readonly Violation[];
  readonly notes: readonly string[];
}

const MOST_LISTED = 100;

export async function checkTrace(trace: Trace): Promise<Verdict> {
  const { header } = trace;
  const names = new Map<number, string>();
  const violations: Violation[] = [];
  const counts = { cycles: 0, handshakes: 0, violationCount: 0 };
  const referee: Referee = {
    report(rule: RuleName, line: number, message: string): void {
      if (counts.violationCount++ < MOST_LISTED) violations.push({ line, rule, message });
    },
    who: (id: number): string => `thread #${id}${names.has(id) ? ` ("${names.get(id)}")` : ''}`,
  };
  const protocol = protocolOf(header);
  const holding = new Holding(referee);
  const rules = [
    new Sequence(referee, protocol, header),
    new Answers(referee),
    new Shares(referee),
    new Accounts(referee, header),
    ...(protocol ? [new Searches(referee, header)] : []),
    ...(protocol?.onTheFly ? [holding] : []),
  ];

  await trace.read((event: TraceEvent, line: number) => {
    if (event.type === 'attach') names.set(event.thread, printable(event.name));
    for (const rule of rules) rule.accept(event, line);
    if (event.type === 'cycle-end') counts.cycles++;
    else if (event.type === 'handshake') counts.handshakes++;
    else if (event.type === 'detach') names.delete(event.thread);
  });
  holding.finish();

  const notes = trace.notes();
  const { suspects } = holding;
  if (!protocol)
    notes.push(
      `This version has no protocol for the plan "${printable(header.plan)}" on the view "${printable(header.view)}", so the order of handshakes and phases was not checked.`,
    );
  if (suspects.count > 0 && !violations.some(({ rule }) => rule === 'held'))
    notes.push(
      `${plural(suspects.count, 'pause')} lasted until a slower thread had answered, first in line ${suspects.line}. That happens now and then when a thread loses its core.`,
    );
  if (trace.end?.failure !== undefined)
    notes.push(`The collector failed: ${escapeControls(trace.end.failure)}`);
  violations.sort((a, b) => a.line - b.line);
  return { ok: counts.violationCount === 0, header, events: trace.events, ...counts, violations, notes };
}
