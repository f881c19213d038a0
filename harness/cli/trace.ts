/** `slideheap trace`: its four commands and their flags. */

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import {
  checkTrace,
  escapeControls,
  exportTrace,
  renderPage,
  summarise,
  type Trace,
  tellCycle,
} from '@slideheap/trace-tools';
import type { Command } from 'commander';
import { EXIT_FAILED, printError } from './exit.js';
import { beside, STANDARD, withTrace, writeOutput } from './trace-files.js';
import { formatCycle, formatSummary, formatVerdict } from './trace-report.js';
import { fileName, integerFrom } from './values.js';

interface Flags {
  readonly json?: boolean;
  readonly cycle?: number;
  readonly out?: string;
}

function print<Result>(result: Result, format: (result: Result) => string, { json }: Flags): void {
  // JSON leaves some control characters as they are, and this too may go to a terminal.
  process.stdout.write(json ? `${escapeControls(JSON.stringify(result))}\n` : format(result));
}

async function summary(path: string, flags: Flags): Promise<void> {
  const { cycle } = flags;
  if (cycle === undefined) print(await withTrace(path, summarise), formatSummary, flags);
  else print(await withTrace(path, (trace: Trace) => tellCycle(trace, cycle)), formatCycle, flags);
}

async function check(path: string, flags: Flags): Promise<void> {
  const verdict = await withTrace(path, checkTrace);
  print(verdict, formatVerdict, flags);
  if (!verdict.ok) process.exitCode = EXIT_FAILED;
}

function convert(path: string, out: string, render: (trace: Trace) => AsyncIterable<string>): Promise<void> {
  return withTrace(path, async (trace: Trace) => {
    if (!(await writeOutput(render(trace), out, path))) return;
    for (const note of trace.notes()) printError(`note: ${note}`);
    if (out !== STANDARD) process.stdout.write(`${escapeControls(out)}\n`);
  });
}

function view(path: string, { out = beside(path, '.html') }: Flags): Promise<void> {
  const [markup, style, script] = ['html', 'css', 'js'].map((ending) =>
    readFileSync(new URL(`pages/viewer.${ending}`, import.meta.url), 'utf8'),
  );
  const title = path === STANDARD ? 'standard input' : basename(path);
  return convert(path, out, (trace: Trace) => renderPage(trace, title, { markup, style, script }));
}

function outputName(text: string): string {
  return text === STANDARD ? text : fileName(text);
}

export function addTraceCommand(program: Command): void {
  const group = program.command('trace').description('read a trace file');
  const add = (name: string, description: string): Command =>
    group.command(name).description(description).argument('<file>', 'the trace, or - for standard input');

  add('summary', 'print the figures of a trace, and what stands out')
    .option('--cycle <n>', 'print this cycle step by step instead', integerFrom(1, Number.MAX_SAFE_INTEGER))
    .option('--json', 'print one JSON object')
    .action(summary);
  add('check', 'hold a trace against the protocol of its plan')
    .option('--json', 'print one JSON object')
    .action(check);
  add('view', 'write a timeline, as one HTML page that works offline')
    .option('--out <file>', 'where to write it, or - (default: beside the trace, as .html)', outputName)
    .action(view);
  add('export', "write Trace Event JSON, for Perfetto and Chrome's tools")
    .option('--out <file>', 'where to write it, or - (default: beside the trace, as .trace.json)', outputName)
    .action((path: string, { out = beside(path, '.trace.json') }: Flags) => convert(path, out, exportTrace));
}
