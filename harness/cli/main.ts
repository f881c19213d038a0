import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { codeOf, messageOf, oneLine, UsageError } from '../run/errors.js';
import { addCompareCommand } from './compare.js';
import { EXIT_FAILED, EXIT_USAGE, printError } from './exit.js';
import { addExplainCommand } from './explain.js';
import { addMinHeapCommand } from './min-heap.js';
import { addRunCommand } from './run.js';
import { addScoreCommand } from './score.js';
import { addStressCommand } from './stress.js';
import { addTraceCommand } from './trace.js';

// A reader that has gone, as in `| head`, must not keep the heap and its trace from being closed.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: Error) => {
    if (codeOf(error) === 'EPIPE') return;
    process.exitCode = EXIT_FAILED;
    if (stream === process.stdout) printError(`cannot write the output: ${messageOf(error)}`);
  });
}

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const program = new Command('slideheap')
  .description('A garbage-collected object heap that worker threads share.')
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text: string) => printError(oneLine(text).replace(/^error: /, '')) });
addRunCommand(program);
addCompareCommand(program);
addScoreCommand(program);
addMinHeapCommand(program);
addTraceCommand(program);
addExplainCommand(program);
addStressCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) process.exitCode = EXIT_USAGE;
  } else {
    printError(messageOf(error));
    process.exitCode = error instanceof UsageError ? EXIT_USAGE : EXIT_FAILED;
  }
}
