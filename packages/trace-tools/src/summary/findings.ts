/** Says in plain words what stands out in a trace, the gravest thing first. */

import {
  formatBytes,
  formatMicroseconds,
  formatMoment,
  formatPercent,
  plural,
} from '@slideheap/figures/units';
import { describeGap } from '../glossary.js';
import type { EventOf } from '../read/trace.js';
import type { Span } from '../span.js';
import { escapeControls, printable } from '../text.js';
import type { Background } from './background.js';
import type { Level } from './growth.js';
import { NOTABLE_US, PEER_SHARE } from './thresholds.js';
import type { Finding, Summary, ThreadSummary } from './types.js';

type Figures = Omit<Summary, 'findings'>;

/** What the findings need, and the summary's figures do not hold. */
export interface Evidence extends Pick<Background, 'failure' | 'restarts' | 'unanswered' | 'givenUp'> {
  /** The few hundred longest. */
  readonly slowHandshakes: readonly Span[];
  readonly rise: readonly [from: Level, to: Level] | undefined;
  /** The collection that left the most alive. */
  readonly fullest: EventOf<'cycle-end'> | undefined;
}

/** One thread is the cause if handshakes waited for it alone this many times as long as for any other. */
const CULPRIT_RATIO = 3;
const NEARLY_FULL = 0.8;
const BUSY = 0.8;
const MOST_NAMED = 3;
/** A gap between safepoints that held up no handshake is worth a finding from this length on. */
const LONG_GAP_US = 100_000;
const LOOP_ADVICE =
  'Unless it had no core to run on, look for a long loop without m.safepoint(), or a wait outside m.blocking().';

const STALL_ADVICE = new Map([
  ['pace', 'Threads allocated faster than the collector freed. Give it a free core, or allocate less.'],
  ['memory', 'The heap had no room. Raise maxBytes, or keep less alive.'],
  ['log', 'The log of changed objects was full. A larger maxBytes gives it more room.'],
  [
    'handles',
    'slideheap was releasing handles that JavaScript had dropped. heap.scope releases them for less.',
  ],
  [
    'v8',
    'slideheap had V8 collect, to find dead handles. With heap.scope, or a larger maxBytes, it asks less often.',
  ],
]);

/** In a sentence, a name such as `reports` does not read as a thread's. */
function subject({ label }: ThreadSummary): string {
  return /^(thread|worker)\b/.test(label) ? label : `thread "${label}"`;
}

function labelOf({ threads }: Figures, id: number | undefined): string {
  const thread = threads.find((candidate) => candidate.id === id);
  return thread ? subject(thread) : 'a thread';
}

function listOf(labels: readonly string[]): string {
  const rest = labels.length - MOST_NAMED;
  const named = rest > 0 ? [...labels.slice(0, MOST_NAMED), plural(rest, 'other')] : labels;
  return new Intl.ListFormat('en-GB').format(named);
}

function at(kind: string, span: Span, text: string): Finding {
  return { kind, text, thread: span.slowest ?? span.thread, cycle: span.cycle, span };
}

function overlap(a: Span, b: Span): number {
  return Math.min(a.start + a.us, b.start + b.us) - Math.max(a.start, b.start);
}

/** Names the thread, if there is one, that handshakes were waiting for during most of a pause or a stall. */
function blame(figures: Figures, { slowHandshakes }: Evidence, held: Span): string | undefined {
  const shares = new Map<number | undefined, number>();
  for (const round of slowHandshakes)
    shares.set(
      round.slowest,
      (shares.get(round.slowest) ?? 0) + Math.max(0, overlap({ ...round, us: round.waitedUs ?? 0 }, held)),
    );
  const [cause] = [...shares].find(([id, us]) => id !== held.thread && us > held.us / 2) ?? [];
  if (cause === undefined) return undefined;
  return `For most of that time the collector was waiting for ${labelOf(figures, cause)}.`;
}

/** A collection that began late frees late, whatever the heap's size. */
function delayBefore(figures: Figures, { slowHandshakes }: Evidence, stall: Span): string | undefined {
  const round = slowHandshakes.find(
    ({ cycle, waitedUs = 0 }) => cycle === stall.cycle && waitedUs > stall.us,
  );
  return (
    round &&
    `That collection had waited ${formatMicroseconds(round.waitedUs as number)} for ${labelOf(figures, round.slowest)}.`
  );
}

function* breakdowns(
  figures: Figures,
  { failure, restarts, unanswered, givenUp }: Evidence,
): Generator<Finding> {
  if (failure !== undefined)
    yield { kind: 'failure', text: `The collector failed: ${escapeControls(failure)}` };
  if (restarts.count > 0)
    yield {
      kind: 'restart',
      cycle: restarts.cycle,
      text: `The collector's thread ended ${plural(restarts.count, 'time')}. ${restarts.count > 1 ? 'The last successor' : 'Its successor'} took over with collection ${restarts.cycle}. What a collector had not yet written is missing from the trace.`,
    };
  const [wait] = unanswered;
  if (wait?.us >= NOTABLE_US) {
    const who = listOf(unanswered.map(({ thread }) => labelOf(figures, thread)));
    yield at(
      'unanswered',
      wait,
      `${who} had not answered the ${printable(wait.name)} handshake of collection ${wait.cycle} after ${formatMicroseconds(wait.us)}, when the trace ends.`,
    );
  }
  if (givenUp)
    yield at(
      'given-up',
      givenUp,
      `The collector gave up a ${printable(givenUp.name)} handshake after ${formatMicroseconds(givenUp.us)}, because ${labelOf(figures, givenUp.slowest)} did not reach a safepoint.`,
    );
}

/** A sentence on the operation in which most of a thread's span lies, if the trace has that. */
function operationAround({ longestOperations }: Figures, span: Span): string {
  const operation = longestOperations.find(
    (each) => each.thread === span.thread && overlap(each, span) > span.us / 2,
  );
  return operation ? ` That was in an operation that took ${formatMicroseconds(operation.us)}.` : '';
}

/** An older trace does not say when a thread that was answered for had left the heap. */
function mayHaveBeenOutside({ outcome, carried }: Span): boolean {
  return outcome === 'answered for' && !carried;
}

function lateness(figures: Figures, thread: ThreadSummary, wait: Span): string {
  const label = subject(thread);
  const time = formatMicroseconds(wait.us);
  const where = `${wait.cycle > 0 ? `in collection ${wait.cycle}` : 'before the first collection'} (${printable(wait.name)} handshake), from ${formatMoment(wait.start)}`;
  if (mayHaveBeenOutside(wait))
    return `${label} was answered for only after ${time} ${where}. The trace does not say whether it was in the heap until then, or the collector had no core.`;
  if (wait.outcome === 'thread left')
    return `${label} ran for ${time} without a safepoint ${where}, and then ended.`;
  const bound = wait.outcome === 'unfinished' || wait.outcome === 'given up' ? 'more than ' : '';
  return `${label} took ${bound}${time} to reach a safepoint ${where}.${operationAround(figures, wait)}`;
}

/** Each thread's longest gap, unless one of `told` is of that gap already. */
function* longGaps(figures: Figures, told: readonly Finding[]): Generator<Finding> {
  const { longestGaps: gaps } = figures;
  const worst = gaps.filter((gap) => gap === gaps.find(({ thread }) => thread === gap.thread));
  for (const gap of worst.slice(0, MOST_NAMED)) {
    const wait = told.find(({ span }) => span?.thread === gap.thread)?.span;
    if (gap.us < LONG_GAP_US || (wait && wait.us > gap.us - NOTABLE_US)) continue;
    const outcome =
      wait && overlap(wait, gap) > 0
        ? `Collection ${wait.cycle} waited for the end of that.`
        : `A collection would have to wait for it. ${LOOP_ADVICE}`;
    yield at(
      'long-gap',
      gap,
      `${labelOf(figures, gap.thread)} went ${describeGap(gap)} without a safepoint, from ${formatMoment(gap.start)}.${operationAround(figures, gap)} ${outcome}`,
    );
  }
}

function* slowThreads(figures: Figures): Generator<Finding> {
  const { threads, slowestAnswer } = figures;
  if (!slowestAnswer || slowestAnswer.us < NOTABLE_US) return;
  const peers = threads
    .filter(({ answerUs }) => answerUs.max > slowestAnswer.us * PEER_SHARE)
    .sort((a, b) => b.answerUs.max - a.answerUs.max);
  const [first, second] = threads.toSorted((a, b) => b.aloneUs - a.aloneUs);
  const standsOut =
    first.answerUs.max >= NOTABLE_US && first.aloneUs >= CULPRIT_RATIO * (second?.aloneUs ?? 0);
  const culprit = standsOut ? first : peers.length === 1 ? peers[0] : undefined;
  if (culprit) {
    const wait = culprit.slowestAnswer as Span;
    yield at(
      'slow-thread',
      wait,
      `${lateness(figures, culprit, wait)} Handshakes waited ${formatMicroseconds(culprit.aloneUs)} in all for it alone.${mayHaveBeenOutside(wait) ? '' : ` ${LOOP_ADVICE}`}`,
    );
  }
  // A thread that is often slow must not hide another that was slower once.
  const others = peers.filter((thread) => thread !== culprit);
  if (culprit === peers[0]) return;
  const wait = others[0].slowestAnswer as Span;
  const company =
    others.length > 1
      ? ` ${listOf(others.slice(1).map(subject))} had slow answers too: either threads wait for a core, or they run the same code without safepoints.`
      : '';
  yield at(
    others.length > 1 ? 'slow-threads' : 'slow-thread',
    wait,
    lateness(figures, others[0], wait) + company,
  );
}

function* lostTime(figures: Figures, evidence: Evidence): Generator<Finding> {
  for (const { reason, us, worst } of figures.stalls.toSorted((a, b) => b.us.total - a.us.total)) {
    if (us.total < NOTABLE_US) continue;
    const { count, cycle } = evidence.restarts;
    const awaitedSuccessor = count > 0 && (worst.cycle === cycle || worst.cycle === cycle - 1);
    const cause = awaitedSuccessor
      ? 'The collector was being replaced then.'
      : (blame(figures, evidence, worst) ??
        delayBefore(figures, evidence, worst) ??
        STALL_ADVICE.get(reason) ??
        '');
    yield at(
      'stalls',
      worst,
      `Threads lost ${formatMicroseconds(us.total)} in ${plural(us.count, `${printable(reason)} stall`)}. The longest held ${labelOf(figures, worst.thread)} for ${formatMicroseconds(worst.us)} around collection ${worst.cycle}. ${cause}`.trim(),
    );
  }
  const pause = figures.worstPause;
  if (!pause || pause.us < NOTABLE_US) return;
  const cause =
    pause.name === 'stop'
      ? (blame(figures, evidence, pause) ?? 'A stop holds every thread until the collector resumes them.')
      : 'A thread has little to do in this handshake, so it most likely lost its core meanwhile.';
  yield at(
    'long-pause',
    pause,
    `${labelOf(figures, pause.thread)} was paused for ${formatMicroseconds(pause.us)} by the ${printable(pause.name)} handshake of collection ${pause.cycle}. ${cause}`,
  );
}

function otherCauseOfGrowth({ plan, cycles }: Figures['header']): string {
  if (plan === 'mark-sweep') return '';
  if (plan === 'none') return ', or leaves garbage, which this plan never frees';
  if (plan === 'generational') return ', or leaves old garbage that has not been looked for yet';
  return `, or leaves garbage cycles that ${cycles === 'none' ? 'this collector never frees' : 'have not been looked for yet'}`;
}

function* pressure(figures: Figures, { rise, fullest }: Evidence): Generator<Finding> {
  const { header, cycles, durationUs, phases } = figures;
  if (rise) {
    const [from, to] = rise;
    yield {
      kind: 'growth',
      cycle: to.cycle,
      text: `The heap keeps growing: ${formatBytes(from.bytes)} was left after collection ${from.cycle}, and ${formatBytes(to.bytes)} after collection ${to.cycle}. The program keeps more and more alive${otherCauseOfGrowth(header)}.`,
    };
  }
  if (fullest && fullest.liveBytes >= header.maxBytes * NEARLY_FULL)
    yield {
      kind: 'nearly-full',
      cycle: fullest.cycle,
      text: `The heap was nearly full: ${formatBytes(fullest.liveBytes)} of ${formatBytes(header.maxBytes)} was left after collection ${fullest.cycle}. Raise maxBytes.`,
    };
  const [costliest] = phases.toSorted((a, b) => b.us.total - a.us.total);
  if (costliest && cycles.workUs > durationUs * BUSY)
    yield {
      kind: 'busy-collector',
      text: `The collector worked ${formatPercent(cycles.workUs / durationUs)} of the time, so it has little in reserve. Its costliest phase was ${printable(costliest.name)}.`,
    };
}

function* deaths({ threads }: Figures): Generator<Finding> {
  const dead = threads.filter(({ died }) => died).map(subject);
  if (dead.length > 0)
    yield {
      kind: 'died',
      text: `${listOf(dead)} ended without closing the heap, as a pool's workers do. The collector cleaned up.`,
    };
}

export function findingsOf(figures: Figures, evidence: Evidence): Finding[] {
  const slow = [...slowThreads(figures)];
  return [
    ...breakdowns(figures, evidence),
    ...slow,
    ...longGaps(figures, slow),
    ...lostTime(figures, evidence),
    ...pressure(figures, evidence),
    ...deaths(figures),
  ];
}
