/** What `trace summary` and `trace check` print for people. */
import { labelled, paragraphs, type Row, tabulate } from '@slideheap/figures/table';
import {
  formatBytes,
  formatCount,
  formatMicroseconds,
  formatMoment,
  formatPercent,
  formatPercentiles,
  plural,
} from '@slideheap/figures/units';
import {
  type CycleStory,
  causeOf,
  describeCarried,
  describeCollector,
  describeFreed,
  describeGap,
  describeLength,
  describePace,
  describeSection,
  describeTotals,
  describeUtilisation,
  describeWait,
  FIRST_KEPT,
  type Life,
  placeOf,
  printable,
  type Spread,
  type Step,
  type Summary,
  type Verdict,
} from '@slideheap/trace-tools';

const MOST_THREADS = 32;
const MOST_LONGEST = 5;

/** A table without rows is left out. */
function table(head: Row, rows: readonly Row[], alignment?: string): string[] {
  return rows.length === 0 ? [] : tabulate([head, ...rows], alignment);
}

function noteLines(notes: readonly string[]): string[] {
  return notes.map((note) => `Note: ${note}`);
}

function cells(spread: Spread, ...keys: Exclude<keyof Spread, 'count'>[]): string[] {
  return keys.map((key) => (spread.count > 0 ? formatMicroseconds(spread[key]) : '-'));
}

function namer(threads: CycleStory['threads']): (id: number) => string {
  const labels = new Map(threads.map(({ id, label }) => [id, label]));
  return (id: number): string => labels.get(id) ?? `#${id}`;
}

function sectionRows({ section, sections }: Summary): Row[] {
  const others = sections
    .filter(({ name }) => name !== section?.name)
    .map(({ name }) => `"${printable(name)}"`);
  if (!section)
    return others.length > 0 ? [['sections', `${others.join(', ')}; choose one with --section`]] : [];
  return [
    ['section', describeSection(section)],
    [
      '',
      others.length > 0
        ? `--whole shows everything, and --section one of ${others.join(', ')}`
        : '--whole shows everything',
    ],
  ];
}

function overview(summary: Summary): string[] {
  const { header, cycles, pauseUs, stalls, heap, freed, durationUs } = summary;
  const reasons = cycles.reasons
    .map((entry) => `${formatCount(entry.count)} ${printable(entry.reason)}`)
    .join(', ');
  const stalled = stalls.map(
    ({ reason, us }) =>
      `${formatMicroseconds(us.total)} in ${plural(us.count, `${printable(reason)} stall`)}, max ${formatMicroseconds(us.max)}`,
  );
  return labelled([
    [
      'trace',
      `${formatMicroseconds(summary.traceUs)}, ${plural(summary.events, 'event')}, ${plural(summary.threads.length, 'thread')}`,
    ],
    [
      'heap',
      `${formatBytes(header.maxBytes)}, ${describeCollector(header)}${header.headroom === undefined ? '' : `, headroom ${header.headroom}`}`,
    ],
    ...sectionRows(summary),
    [
      'collections',
      cycles.count > 0
        ? `${formatCount(cycles.count)} (${reasons}), ${formatCount(cycles.full)} full; p50 ${formatMicroseconds(cycles.us.p50)}, max ${formatMicroseconds(cycles.us.max)}`
        : 'none',
    ],
    [
      'collector',
      `${formatMicroseconds(cycles.workUs)} of work, ${formatPercent(cycles.workUs / (durationUs || 1))} of the time${cycles.cpuUs === undefined ? '' : `; ${formatMicroseconds(cycles.cpuUs)} of CPU time`}`,
    ],
    [
      'pauses',
      pauseUs.count > 0 ? `${formatPercentiles(pauseUs)} (${plural(pauseUs.count, 'pause')})` : 'none',
    ],
    ['stalls', stalled.join('; ') || 'none'],
    [
      'utilisation',
      `each thread had at least ${describeUtilisation(summary.utilisation) || 'an unknown share of its time'}`,
    ],
    [
      'memory',
      `collections found ${formatBytes(heap.allocatedBytes)} of new objects and a heap of at most ${formatBytes(heap.peakBytes)}; the last left ${formatBytes(heap.liveBytes)}`,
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
      formatCount(us.count),
      ...cells(us, 'total', 'p50', 'max'),
      formatPercent(Math.round((us.total / all) * 1000) / 1000),
    ]),
  );
}

function collectorTable({ collectors = [] }: Summary): string[] {
  return table(
    ['collector thread', 'jobs', 'in jobs', 'waiting', 'references', 'sent'],
    collectors.map(({ collector, jobs, us, idleUs, references, sent }) => [
      String(collector),
      formatCount(jobs),
      formatMicroseconds(us),
      formatMicroseconds(idleUs),
      formatCount(references),
      formatCount(sent),
    ]),
  );
}

const TIMING_HEAD: Row = ['pauses', 'p50', 'p99', 'max', 'to answer: p50', 'p99', 'max'];

function timingCells({ pauseUs, answerUs }: { pauseUs: Spread; answerUs: Spread }): string[] {
  return [
    formatCount(pauseUs.count),
    ...cells(pauseUs, 'p50', 'p99', 'max'),
    ...cells(answerUs, 'p50', 'p99', 'max'),
  ];
}

function handshakeTable({ handshakes, threads }: Summary): string[] {
  const nameOf = namer(threads);
  const head = ['handshake', 'runs', 'total', ...TIMING_HEAD, 'slowest'];
  const rows = handshakes.map((handshake) => {
    const { name, us, slowestAnswer: wait } = handshake;
    const slowest = wait ? `${nameOf(wait.thread)}, collection ${wait.cycle}` : '-';
    return [
      printable(name),
      formatCount(us.count),
      formatMicroseconds(us.total),
      ...timingCells(handshake),
      slowest,
    ];
  });
  return table(head, rows, `l${'r'.repeat(head.length - 2)}l`);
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
      formatMicroseconds(thread.aloneUs),
      thread.stallUs > 0 ? formatMicroseconds(thread.stallUs) : '-',
      ...(thread.carried ? [thread.carried.logged, thread.carried.snooped].map(formatCount) : []),
    ]);
  const rest = threads.length - listed.size;
  return [
    ...table(
      [
        'thread',
        ...TIMING_HEAD,
        'awaited alone',
        'stalled',
        ...(threads.some(({ carried }) => carried) ? ['logged', 'snooped'] : []),
      ],
      rows,
    ),
    ...(rest > 0 ? [`and ${plural(rest, 'quicker thread')}, which --json lists`] : []),
  ];
}

function longestTables({ longestOperations, longestGaps, threads }: Summary): string[][] {
  const nameOf = namer(threads);
  return [
    table(
      ['longest operations', 'thread', 'from', 'length'],
      longestOperations
        .slice(0, MOST_LONGEST)
        .map(({ name, thread, start, us }) => [
          printable(name),
          nameOf(thread),
          formatMoment(start),
          formatMicroseconds(us),
        ]),
      'llr',
    ),
    table(
      ['without a safepoint', 'from', 'length'],
      longestGaps
        .slice(0, MOST_LONGEST)
        .map((gap) => [nameOf(gap.thread), formatMoment(gap.start), describeGap(gap)]),
    ),
  ];
}

function lifeLines({ label, changes, omitted }: Life): string[] {
  const rows = changes.map((change) => ['', formatMoment(change.t), placeOf(change), change.text]);
  if (omitted > 0)
    rows.splice(FIRST_KEPT, 0, ['', '…', `${formatCount(omitted)} more`, '--follow LABEL prints them all']);
  return [`The object "${printable(label)}"`, ...tabulate(rows, 'lrl')];
}

export function formatLives({ followed, notes }: Pick<CycleStory, 'followed' | 'notes'>): string {
  return paragraphs(...followed.map(lifeLines), noteLines(notes));
}

export function formatSummary(summary: Summary): string {
  const findings = summary.findings.map(({ text }) => `- ${text}`);
  return paragraphs(
    overview(summary),
    phaseTable(summary),
    collectorTable(summary),
    handshakeTable(summary),
    threadTable(summary),
    ...longestTables(summary),
    ...summary.followed.map(lifeLines),
    summary.unlistedFollowed > 0
      ? [`and ${plural(summary.unlistedFollowed, 'more followed object')}, which --follow LABEL prints`]
      : [],
    noteLines(summary.notes),
    findings.length > 0 ? ['Findings', ...findings] : ['Nothing stands out.'],
  );
}

function stepLines(step: Step, since: number, nameOf: (id: number) => string): string[] {
  const title = `${printable(step.name)}${step.kind === 'handshake' ? ' handshake' : ''}`;
  const ending = step.outcome === 'done' ? '' : `, ${step.outcome}`;
  const answers = step.waits.map((wait) => {
    const { thread, carried } = wait;
    const paused = step.pauses.reduce((sum, pause) => sum + (pause.thread === thread ? pause.us : 0), 0);
    return `${nameOf(thread)} ${describeWait(wait)}${paused > 0 ? `, and was paused for ${formatMicroseconds(paused)}` : ''}${carried ? `: ${describeCarried(carried)}` : ''}`;
  });
  return labelled([
    [
      `+${formatMicroseconds(step.start - since)}`,
      `${title}, ${formatMicroseconds(step.us)}${ending}. ${step.purpose}`.trimEnd(),
    ],
    ...answers.map((answer) => ['', `  ${answer}`]),
  ]);
}

export function formatCycle(story: CycleStory): string {
  const { cycle, start, trigger, end, steps, stalls, followed, threads, notes } = story;
  const nameOf = namer(threads);
  return paragraphs(
    [
      `Collection ${cycle}${start.full ? ', a full one,' : ''} began at ${formatMoment(start.t)} because ${causeOf(printable(start.reason))}. ${describeLength(end)}`,
    ],
    steps.flatMap((step) => stepLines(step, start.t, nameOf)),
    labelled(
      stalls.map((stall) => [
        'stall',
        `${nameOf(stall.thread)}, ${formatMicroseconds(stall.us)} from ${formatMoment(stall.start)} (${printable(stall.name)})`,
      ]),
    ),
    labelled([...(end ? describeTotals(end) : []), ...describePace(start.reason, trigger, end?.pace)]),
    ...followed.map(lifeLines),
    noteLines(notes),
  );
}

export function formatVerdict(verdict: Verdict): string {
  const { ok, header, violations, violationCount } = verdict;
  const scope = `${plural(verdict.cycles, 'collection')}, ${plural(verdict.handshakes, 'handshake')}, ${plural(verdict.events, 'event')} (${describeCollector(header)})`;
  const unlisted = violationCount - violations.length;
  return paragraphs([
    ...violations.map(({ line, rule, message }) => `line ${line}: ${message} [${rule}]`),
    ...(unlisted > 0 ? [`and ${formatCount(unlisted)} more`] : []),
    ...noteLines(verdict.notes),
    ok ? `ok: no violation in ${scope}` : `FAILED: ${plural(violationCount, 'violation')} in ${scope}`,
  ]);
}
