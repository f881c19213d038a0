/** `slideheap run`, and what becomes of its report. */
import type { Command } from 'commander';
import { Runner } from '../run/runner.js';
import { EXIT_FAILED, onInterrupt, printError } from './exit.js';
import { ProgressLine } from './progress.js';
import { addRunFlags, type RunFlags, toSettings, WORKLOADS } from './run-flags.js';
import { describeShortfall, formatReport } from './run-report.js';

const EXAMPLES = `
Examples:
  slideheap run warehouse --threads 4 --seconds 10 --verify --trace run.jsonl
  slideheap run warehouse --rate 50000 --warmup 1
  slideheap run binary-trees --depth 18 --plan rc --view snapshot
  slideheap run ./load.mjs --operations 100000 --json`;

async function run(name: string, flags: RunFlags): Promise<void> {
  const settings = toSettings(name, flags);
  const runner = new Runner(settings, (line: string) => {
    if (settings.json) return;
    progress.erase();
    process.stdout.write(`${line}\n`);
  });
  const progress = new ProgressLine(process.stderr, () => runner.progress());
  onInterrupt(() => runner.interrupt());
  const report = await runner.run().finally(() => progress.stop());

  if (settings.json) process.stdout.write(`${JSON.stringify(report, undefined, 2)}\n`);
  else if (report.error === undefined || report.seconds > 0) process.stdout.write(formatReport(report));
  if (settings.json && report.keptUp === false) printError(`the load ${describeShortfall(report)}`);
  if (report.error !== undefined) {
    printError(report.error);
    process.exitCode ??= EXIT_FAILED;
  }
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run a workload on worker threads that share one heap')
    .argument('<workload>', `${WORKLOADS}, or your own ./file.mjs`);
  addRunFlags(command).addHelpText('after', EXAMPLES).action(run);
}
