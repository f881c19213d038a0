/** What the commands that make a series of runs share: `compare`, `score` and `minheap`. */
import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { plural } from '@slideheap/figures/units';
import { Command } from 'commander';
import { nodeFlags } from '../run/child.js';
import { flagsOf } from '../run/compare/configuration.js';
import { messageOf, UsageError } from '../run/errors.js';
import { addRunFlags, type RunFlags, toSettings } from './run-flags.js';

export const CONFIGURATION_HELP = `
A configuration is parts between slashes: a plan, a view, a way to free cycles, bacon-rajan,
or a flag of run such as prefetch=none, headroom=0.25 or profile.`;

/** The flags of `run` that a configuration stands for. Refuses now what `run` would refuse later. */
export function checkedFlags(configuration: string): string[] {
  try {
    const flags = flagsOf(configuration);
    const parser = addRunFlags(new Command())
      .exitOverride()
      .configureOutput({ outputError: () => {} });
    toSettings('race', parser.parse(flags, { from: 'user' }).opts<RunFlags>());
    return flags;
  } catch (error) {
    throw new UsageError(`in ${JSON.stringify(configuration)}: ${messageOf(error).replace(/^error: /, '')}`);
  }
}

/** Writes parsed flags out again, for `run`. */
export function toArguments(flags: object): string[] {
  return Object.entries(flags).map(([flag, value]) => (value === true ? `--${flag}` : `--${flag}=${value}`));
}

/** Before the first run, so that nobody waits for results that cannot be saved. */
export function requireWritable(path: string, workload: string): void {
  if (resolve(path) === resolve(workload))
    throw new UsageError(`--out would overwrite the workload ${workload}`);
  try {
    const isNew = !existsSync(path);
    closeSync(openSync(path, 'a'));
    if (isNew) rmSync(path);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${messageOf(error).split(',')[0]}`);
  }
}

/** What a reader needs to make the same runs again. */
export function provenance(): { command: string; machine: string } {
  const node = ['Node', process.version, ...nodeFlags()].join(' ');
  return {
    command: ['slideheap', ...process.argv.slice(2)].join(' '),
    machine: `${node}, ${plural(availableParallelism(), 'core')} of ${cpus()[0]?.model ?? process.arch}`,
  };
}
