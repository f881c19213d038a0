/** Runs one search with Spin, and says how it ended. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SAFE = 'safe';
export const DEADLOCK = 'a thread waits for ever';

const MODEL_FOLDER = dirname(fileURLToPath(import.meta.url));
const MAX_MEGABYTES = 3500;
const MAX_DEPTH = 1_000_000;

function run(folder, command, args) {
  const result = spawnSync(command, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (result.error?.code === 'ENOENT') {
    throw new Error(`${command} is not installed: run harness/checks/model/install-spin.sh`);
  }
  if (result.error) throw result.error;
  if (result.status !== 0) {
    const ending = result.signal ?? `status ${result.status}`;
    throw new Error(`${command} ended with ${ending}\n${result.stdout}${result.stderr}`);
  }
  return result.stdout;
}

/** The verifier exits with 0 even when it gave up, so only its report tells. */
function isComplete(report) {
  return /errors: 0$/m.test(report) && !/not completed|too small|MEMLIM|out of memory/i.test(report);
}

function replay(folder, source) {
  const lines = run(folder, 'spin', ['-t', '-T', ...source]).split('\n');
  const story = lines.filter((line) => /^(mutator \d|thread \d|collector|hardware|found): /.test(line));
  const end = story.findIndex((line) => line.startsWith('found: '));
  return end < 0 ? { story } : { story: story.slice(0, end), found: story[end].slice('found: '.length) };
}

/**
 * The outcome is `SAFE` only after a complete search. Otherwise it is what the search found, or why it stopped.
 * `shortest` goes on after a counter-example, in search of a shorter one.
 */
export function search({ file, defines, large }, { shortest = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'slideheap-model-'));
  try {
    for (const name of readdirSync(MODEL_FOLDER)) {
      if (name.endsWith('.pml')) copyFileSync(join(MODEL_FOLDER, name), join(folder, name));
    }
    const source = [...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`), file];
    run(folder, 'spin', ['-a', ...source]);

    // Nearly every step touches shared state, so partial-order reduction would only cost time.
    const options = ['-DSAFETY', '-DNOFAIR', '-DNOREDUCE', `-DMEMLIM=${MAX_MEGABYTES}`];
    if (shortest) options.push('-DREACH');
    run(folder, 'gcc', [large || shortest ? '-O2' : '-O0', '-w', ...options, '-o', 'pan', 'pan.c']);

    const limits = large ? ['-w25', `-m${MAX_DEPTH}`] : ['-w21', '-m10000'];
    const report = run(folder, './pan', ['-n', ...limits, ...(shortest ? ['-i'] : [])]);
    const figures = {
      states: Number(/(\S+) states, stored/.exec(report)?.[1]),
      megabytes: Number(/(\S+)\s+total actual memory usage/.exec(report)?.[1]),
    };
    if (isComplete(report)) return { ...figures, outcome: SAFE, story: [] };

    const error = /^pan:\d+: (.*)$/m.exec(report);
    if (!error) return { ...figures, outcome: 'incomplete search', story: report.split('\n') };
    const { found, story } = replay(folder, source);
    const otherwise = error[1].startsWith('invalid end state') ? DEADLOCK : error[1];
    return { ...figures, outcome: found ?? otherwise, story };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
