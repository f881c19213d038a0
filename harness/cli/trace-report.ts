/** What `trace summary` and `trace check` print for people. */
import {
  type CycleStory,
  causeOf,
  count,
  counted,
  describeFreed,
  describeLength,
  describePace,
  describePercentiles,
  describeTotals,
  duration,
  moment,
  percent,
  printable,
  type Spread,
  type Step,
  type Summary,
  size,
  type Verdict,
  WAIT_ENDINGS,
} from '@slideheap/trace-tools';

type Row = readonly string[];

const LABEL_WIDTH = 12;
const MOST_THREADS = 32;

/** In a terminal's columns, near enough to line up a table: an accent takes none, and an ideograph or emoji two. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{M}/gu, '')].length + (wide?.length ?? 0);
}

function labelled(rows: readonly Row[]): string[] {
  return rows.map(([label, text]) => label.padEnd(LABEL_WIDTH) + text);
}

/** The first column and any from `textFrom` on are text. The others are figures, set to the right. */
function table(head: Row, rows: readonly Row[], textFrom = head.length): string[] {
  if (rows.length === 0) return [];
  const widths = head.map((title, i) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[i])), title.length),
  );
  const pad = (cell: string, i: number): string => {
    const gap = ' '.repeat(widths[i] - widthOf(cell));
    return i === 0 || i >= textFrom ? cell + gap : gap + cell;
  };
  return [head, ...rows].map((row) => row.map(pad).join('  ').trimEnd());
}

function paragraphs(...parts: readonly string[][]): string {
  return `${parts.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}

function noteLines(notes: readonly string[]): string[] {
  return notes.map((note) => `Note: ${note}`);
}

function cells(spread: Spread, ...keys: Exclude<keyof Spread, 'count'>[]): string[] {
  return keys.map((key) => (spread.count > 0 ? duration(spread[key]) : '-'));
}

function planOf({ plan, view, cycles }: Summary['header']): string {
  return [plan, view, cycles].map(printable).join(', ');
}

function namer(threads: CycleStory['threads']): (id: number) => string {
  const labels = new Map(threads.map(({ id, label }) => [id, label]));
  return (id: number): string => labels.get(id) ?? `#${id}`;
}

function overview(summary: Summary): string[] {
  const { header, cycles, pauseUs, stalls, heap, freed, durationUs } = summary;
  const reasons = cycles.reasons
    .map((entry) => `${count(entry.count)} ${printable(entry.reason)}`)
    .join(', ');
  const stalled = stalls.map(
    ({ reason, us }) =>
      `${duration(us.total)} in ${counted(us.count, `${printable(reason)} stall`)}, max ${duration(us.max)}`,
  );
  return labelled([
    [
      'trace',
      `${duration(durationUs)}, ${counted(summary.events, 'event')}, ${counted(summary.threads.length, 'thread')}`,
    ],
    [
      'heap',
      `${size(header.maxBytes)}, ${planOf(header)}${header.headroom === undefined ? '' : `, headroom ${header.headroom}`}`,
    ],
    [
      'cycles',
      cycles.count > 0
        ? `${count(cycles.count)} (${reasons}), ${count(cycles.full)} full; p50 ${duration(cycles.us.p50)}, max ${duration(cycles.us.max)}`
        : 'none',
    ],
    [
      'collector',
      `${duration(cycles.workUs)} of work, ${percent(cycles.workUs / (durationUs || 1))} of the time${cycles.cpuUs === undefined ? '' : `; ${duration(cycles.cpuUs)} of CPU time`}`,
    ],
    [
      'pauses',
      pauseUs.count > 0 ? `${describePercentiles(pauseUs)} (${counted(pauseUs.count, 'pause')})` : 'none',
    ],
    ['stalls', stalled.join('; ') || 'none'],
    [
      'memory',
      `${size(heap.allocatedBytes)} allocated, at most ${size(heap.peakBytes)} found by a cycle, ${size(heap.liveBytes)} left by the last`,
    ],
    ['freed', describeFreed(freed.byCount, freed.byCycle, freed.byTrace, summary.freedBytes)],
  ]);
}

function phaseTable({ phases }: Summary): string[] {
  const all = phases.reduce((sum, { us }) => sum + us.total, 0) || 1;
  return table(
    ['phase', 'runs', 'total', 'p50', 'max', 'share'],
    phases.map(({ name, us }) => [
      printable(name),
      count(us.count),
      ...cells(us, 'total', 'p50', 'max'),
      percent(us.total / all),
    ]),
  );
}

function collectorTable({ collectors = [] }: Summary): string[] {
  return table(
    ['collector thread', 'jobs', 'in jobs', 'waiting', 'references', 'sent'],
    collectors.map(({ collector, jobs, us, idleUs, references, sent }) => [
      String(collector),
      count(jobs),
      duration(us),
      duration(idleUs),
      count(references),
      count(sent),
    ]),
  );
}

const TIMING_HEAD: Row = ['pauses', 'p50', 'p99', 'max', 'to answer: p50', 'p99', 'max'];

function timingCells({ pauseUs, answerUs }: { pauseUs: Spread; answerUs: Spread }): string[] {
  return [
    count(pauseUs.count),
    ...cells(pauseUs, 'p50', 'p99', 'max'),
    ...cells(answerUs, 'p50', 'p99', 'max'),
  ];
}

function handshakeTable({ handshakes, threads }: Summary): string[] {
  const nameOf = namer(threads);
  const head = ['handshake', 'runs', 'total', ...TIMING_HEAD, 'slowest'];
  const rows = handshakes.map((handshake) => {
    const { name, us, slowestAnswer: wait } = handshake;
    const slowest = wait ? `${nameOf(wait.thread)}, cycle ${wait.cycle}` : '-';
    return [printable(name), count(us.count), duration(us.total), ...timingCells(handshake), slowest];
  });
  return table(head, rows, head.length - 1);
}

function threadTable({ threads }: Summary): string[] {
  const worst = ({ answerUs, pauseUs }: Summary['threads'][number]): number =>
    Math.max(answerUs.max, pauseUs.max);
  const listed = new Set(threads.toSorted((a, b) => worst(b) - worst(a)).slice(0, MOST_THREADS));
  const rows = threads
    .filter((thread) => listed.has(thread))
    .map((thread) => [
      thread.label,
      ...timingCells(thread),
      duration(thread.aloneUs),
      thread.stallUs > 0 ? duration(thread.stallUs) : '-',
    ]);
  const rest = threads.length - listed.size;
  return [
    ...table(['thread', ...TIMING_HEAD, 'awaited alone', 'stalled'], rows),
    ...(rest > 0 ? [`and ${counted(rest, 'quicker thread')}, which --json lists`] : []),
  ];
}

export function formatSummary(summary: Summary): string {
  const findings = summary.findings.map(({ text }) => `- ${text}`);
  return paragraphs(
    overview(summary),
    phaseTable(summary),
    collectorTable(summary),
    handshakeTable(summary),
    threadTable(summary),
    noteLines(summary.notes),
    findings.length > 0 ? ['Findings', ...findings] : ['Nothing stands out.'],
  );
}

function stepLines(step: Step, since: number, nameOf: (id: number) => string): string[] {
  const title = `${printable(step.name)}${step.kind === 'handshake' ? ' handshake' : ''}`;
  const ending = step.outcome === 'done' ? '' : `, ${step.outcome}`;
  const answers = step.waits.map(({ thread, outcome, us }) => {
    const paused = step.pauses.reduce((sum, pause) => sum + (pause.thread === thread ? pause.us : 0), 0);
    return `${nameOf(thread)} ${WAIT_ENDINGS[outcome]} ${duration(us)}${paused > 0 ? `, and was paused for ${duration(paused)}` : ''}`;
  });
  return labelled([
    [
      `+${duration(step.start - since)}`,
      `${title}, ${duration(step.us)}${ending}. ${step.purpose}`.trimEnd(),
    ],
    ...answers.map((answer) => ['', `  ${answer}`]),
  ]);
}

export function formatCycle({ cycle, start, end, steps, stalls, threads, notes }: CycleStory): string {
  const nameOf = namer(threads);
  return paragraphs(
    [
      `Cycle ${cycle}${start.full ? ', a full one,' : ''} began at ${moment(start.t)} because ${causeOf(printable(start.reason))}. ${describeLength(end)}`,
    ],
    steps.flatMap((step) => stepLines(step, start.t, nameOf)),
    labelled(
      stalls.map((stall) => [
        'stall',
        `${nameOf(stall.thread)}, ${duration(stall.us)} from ${moment(stall.start)} (${printable(stall.name)})`,
      ]),
    ),
    end ? labelled([...describeTotals(end), ...describePace(end.pace)]) : [],
    noteLines(notes),
  );
}

export function formatVerdict(verdict: Verdict): string {
  const { ok, header, violations, violationCount } = verdict;
  const scope = `${counted(verdict.cycles, 'cycle')}, ${counted(verdict.handshakes, 'handshake')}, ${counted(verdict.events, 'event')} (${planOf(header)})`;
  const unlisted = violationCount - violations.length;
  return paragraphs([
    ...violations.map(({ line, rule, message }) => `line ${line}: ${message} [${rule}]`),
    ...(unlisted > 0 ? [`and ${count(unlisted)} more`] : []),
    ...noteLines(verdict.notes),
    ok ? `ok: no violation in ${scope}` : `FAILED: ${counted(violationCount, 'violation')} in ${scope}`,
  ]);
}
