/** `slideheap explain`: plays one of the papers' races on the engine, and tells what happened. */
import { readFileSync } from 'node:fs';
import { paragraphs, tabulate } from '@slideheap/figures/table';
import { escapeControls } from '@slideheap/trace-tools';
import { Argument, type Command, Option } from 'commander';
import { renderStory } from '../explain/page.js';
import { play } from '../explain/play.js';
import { RACES, STEPS } from '../explain/races.js';
import { describeSetting, type Story, tell } from '../explain/story.js';
import { UsageError } from '../run/errors.js';
import { EXIT_FAILED } from './exit.js';
import { outputName, STANDARD, writeOutput } from './trace-files.js';

interface Flags {
  readonly without?: string;
  readonly out?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  slideheap explain
  slideheap explain moving-reference
  slideheap explain moving-reference --without snooping --out race.html`;

function formatRaces(): string {
  return paragraphs(
    tabulate(
      [['race', 'needs', 'what happens'], ...RACES.map(({ name, needs, about }) => [name, needs, about])],
      'l',
    ),
    ['"slideheap explain RACE" plays one, and "--without STEP" takes out the step that it needs.'],
  );
}

function formatStory(story: Story): string {
  const steps = story.steps.map(({ text }, i) => [`${i + 1}.`, text]);
  return paragraphs([story.about, describeSetting(story)], tabulate(steps, 'rl'));
}

async function* pageOf(story: Story): AsyncGenerator<string> {
  const [style, script] = ['css', 'js'].map((ending) =>
    readFileSync(new URL(`pages/story.${ending}`, import.meta.url), 'utf8'),
  );
  yield renderStory(story, { style, script });
}

async function explain(name: string | undefined, { without, out, json }: Flags): Promise<void> {
  const race = RACES.find((each) => each.name === name);
  if (!race) {
    if (without ?? out)
      throw new UsageError(`--${without ? 'without' : 'out'} needs a race. "slideheap explain" lists them.`);
    const races = RACES.map(({ name, needs, about }) => ({ name, needs, about }));
    process.stdout.write(json ? `${JSON.stringify({ races })}\n` : formatRaces());
    return;
  }
  if (json && out === STANDARD) throw new UsageError('--json and --out - cannot both have standard output');
  const story = tell(race, without, await play(race, without));
  // With a step taken out, a fault is what was asked for.
  if (!story.ok && without === undefined) process.exitCode = EXIT_FAILED;
  if (out !== undefined) await writeOutput(pageOf(story), out);
  if (json) process.stdout.write(`${JSON.stringify(story)}\n`);
  else if (out !== STANDARD)
    process.stdout.write(out === undefined ? formatStory(story) : `${escapeControls(out)}\n`);
}

export function addExplainCommand(program: Command): void {
  program
    .command('explain')
    .description("play one of the papers' races on the engine, step by step")
    .addArgument(
      new Argument('[race]', 'the race to play (default: list them)').choices(RACES.map(({ name }) => name)),
    )
    .addOption(new Option('--without <step>', 'take this step out of the engine').choices(Object.keys(STEPS)))
    .option(
      '--out <file>',
      'write the story as one HTML page that works offline, or - to print that',
      outputName,
    )
    .option('--json', 'print one JSON object')
    .addHelpText('after', EXAMPLES)
    .action(explain);
}
