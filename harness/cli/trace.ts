/** `slideheap trace`: its commands and their flags. */

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import {
  type Choice,
  checkTrace,
  diffSamples,
  escapeControls,
  exportTrace,
  formatDiff,
  readSamples,
  renderPage,
  summarise,
  type Trace,
  tabulateCycles,
  tellCycle,
  tellLives,
} from '@slideheap/trace-tools';
import { type Command, Option } from 'commander';
import { UsageError } from '../run/errors.js';
import { EXIT_FAILED, printError } from './exit.js';
import { beside, outputName, STANDARD, withTrace, writeOutput } from './trace-files.js';
import { formatCycle, formatLives, formatSummary, formatVerdict } from './trace-report.js';
import { integerFrom } from './values.js';

interface Flags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly cycle?: number;
  readonly follow?: string;
  readonly out?: string;
  readonly section?: string;
  readonly whole?: boolean;
}

function choiceOf({ section, whole }: Flags): Choice {
  return whole ? null : section;
}

function print<Result>(result: Result, format: (result: Result) => string, { json }: Flags): void {
  // JSON leaves some control characters as they are, and this too may go to a terminal.
  process.stdout.write(json ? `${escapeControls(JSON.stringify(result))}\n` : format(result));
}

async function summary(path: string, flags: Flags): Promise<void> {
  const { cycle, follow } = flags;
  await withTrace(path, async (trace: Trace) => {
    if (cycle !== undefined) print(await tellCycle(trace, cycle), formatCycle, flags);
    else if (follow !== undefined) print(await tellLives(trace, follow), formatLives, flags);
    else if (!flags.csv) print(await summarise(trace, choiceOf(flags)), formatSummary, flags);
    else {
      process.stdout.write(await tabulateCycles(trace, flags.section));
      printNotes(trace);
    }
  });
}

function printNotes(trace: Trace): void {
  for (const note of trace.notes()) printError(`note: ${note}`);
}

async function diff(first: string, second: string, flags: Flags): Promise<void> {
  if (first === STANDARD && second === STANDARD)
    throw new UsageError('only one of the two traces can be standard input');
  const read = (path: string) => withTrace(path, (trace: Trace) => readSamples(trace, choiceOf(flags)));
  print(
    diffSamples(await read(first), await read(second)),
    (result) => formatDiff(result, [first, second]),
    flags,
  );
}

async function check(path: string, flags: Flags): Promise<void> {
  const verdict = await withTrace(path, checkTrace);
  print(verdict, formatVerdict, flags);
  if (!verdict.ok) process.exitCode = EXIT_FAILED;
}

function convert(path: string, out: string, render: (trace: Trace) => AsyncIterable<string>): Promise<void> {
  return withTrace(path, async (trace: Trace) => {
    if (!(await writeOutput(render(trace), out, path))) return;
    printNotes(trace);
    if (out !== STANDARD) process.stdout.write(`${escapeControls(out)}\n`);
  });
}

function view(path: string, flags: Flags): Promise<void> {
  const { out = beside(path, '.html') } = flags;
  const [markup, style, script] = ['html', 'css', 'js'].map((ending) =>
    readFileSync(new URL(`pages/viewer.${ending}`, import.meta.url), 'utf8'),
  );
  const title = path === STANDARD ? 'standard input' : basename(path);
  return convert(path, out, (trace: Trace) =>
    renderPage(trace, title, { markup, style, script }, choiceOf(flags)),
  );
}

function withSections(command: Command): Command {
  return command
    .option(
      '--section <name>',
      'only the time after marks of this name (default: "measured", if there is one)',
    )
    .addOption(new Option('--whole', 'the whole trace, whatever its marks').conflicts('section'));
}

export function addTraceCommand(program: Command): void {
  const group = program.command('trace').description('read a trace file');
  const add = (name: string, description: string): Command =>
    group.command(name).description(description).argument('<file>', 'the trace, or - for standard input');

  withSections(add('summary', 'print the figures of a trace, and what stands out'))
    .option(
      '--cycle <n>',
      'print this collection step by step instead',
      integerFrom(1, Number.MAX_SAFE_INTEGER),
    )
    .addOption(
      new Option(
        '--follow <label>',
        'print the whole life of the objects that heap.follow gave this label',
      ).conflicts('cycle'),
    )
    .option('--json', 'print one JSON object')
    .addOption(
      new Option('--csv', 'print one row for each collection').conflicts(['json', 'cycle', 'follow']),
    )
    .action(summary);
  withSections(
    group
      .command('diff')
      .description('set two traces side by side, and say what changed by more than the noise'),
  )
    .argument('<a>', 'the trace from before the change')
    .argument('<b>', 'the trace from after it')
    .option('--json', 'print one JSON object')
    .action(diff);
  add('check', 'hold a trace against the protocol of its plan')
    .option('--json', 'print one JSON object')
    .action(check);
  withSections(add('view', 'write a timeline, as one HTML page that works offline'))
    .option('--out <file>', 'where to write it, or - (default: beside the trace, as .html)', outputName)
    .action(view);
  add('export', "write Trace Event JSON, for Perfetto and Chrome's tools")
    .option('--out <file>', 'where to write it, or - (default: beside the trace, as .trace.json)', outputName)
    .action((path: string, { out = beside(path, '.trace.json') }: Flags) => convert(path, out, exportTrace));
}
