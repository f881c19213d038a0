/** One thread of a team, in the test build. */
import type { MessagePort } from 'node:worker_threads';
import {
  type Algorithm,
  createMemory,
  HASH_SEED,
  LAST_BIRTH,
  MIN_HEAP_BYTES,
  messageOf,
  openMemory,
  resolveAlgorithm,
  setBirth,
} from '@slideheap/heap';
import { COLLECTORS, type Collector, nameOf, TRIAL_POLICIES } from '../stress/matrix.js';
import { OBJECT_CASES } from '../stress/objects/cases.js';
import { objectsPart } from '../stress/objects/part.js';
import { age } from './ageing.js';
import { Assassin } from './assassin.js';
import { CASES } from './cases.js';
import { boardFor, Crew, chooseThreads, help } from './crew.js';
import { Director } from './director.js';
import { COLLECTOR, HELPERS, type Job, type Order, type Outcome, PLAYERS, type Props } from './job.js';
import { JOURNAL_BYTES } from './model.js';
import { rawPart } from './raw-part.js';
import { current } from './scheduling.js';
import { OFF_SCRIPT } from './script.js';
import { STAGE_BYTES, Stage, traitOf } from './stage.js';

const LEVELS = {
  raw: { cases: CASES, partIn: rawPart },
  objects: { cases: OBJECT_CASES, partIn: objectsPart },
};

function prepare({ seed, script, level = 'raw', ...job }: Job): Props {
  const {
    debug = traitOf(seed, 'debug', 3) === 0,
    strict = traitOf(seed, 'strict', 4) === 0,
    stampsUsedUp = false,
    collectorThreads = script === undefined ? chooseThreads(seed) : 1,
  } = script === undefined ? {} : LEVELS[level].cases[script];
  const threads = job.collectorThreads ?? collectorThreads;
  const heap = createMemory({
    maxBytes: MIN_HEAP_BYTES,
    debug,
    strict: job.strict ?? strict,
    trace: true,
    stallTimeoutMs: 30_000,
  });
  // Otherwise the first thread would draw it at random. It is never 0.
  heap.words[HASH_SEED] = traitOf(seed, 'hash', 2 ** 30) | 1;
  if (stampsUsedUp) setBirth(heap.words, 0, LAST_BIRTH);
  if (script === undefined && traitOf(seed, 'old', 2) === 0) age(heap, traitOf(seed, 'age', 2 ** 16));
  return {
    heap: heap.buffer,
    binary: heap.binary.buffer,
    stage: new SharedArrayBuffer(STAGE_BYTES),
    journal: new SharedArrayBuffer(JOURNAL_BYTES),
    actors: PLAYERS.length + threads,
    board: boardFor(heap, seed, threads),
  };
}

/** The seed's choice among the collectors that agree with `wanted`. */
function chooseCollector(seed: number, wanted: Collector = {}): Collector {
  const pick = (name: string, choices: readonly Collector[]): Collector =>
    choices[traitOf(seed, name, choices.length)];
  const keys = ['plan', 'view', 'cycles'] as const;
  const fitting = COLLECTORS.filter((other) =>
    keys.every((key) => (wanted[key] ?? other[key]) === other[key]),
  );
  const collector = pick('collector', fitting);
  if (collector.cycles === undefined) return collector;
  const isVaried = collector.cycles !== 'backup-trace' && traitOf(seed, 'varied', 2) === 0;
  const prefetch = traitOf(seed, 'prefetch', 2) === 0 ? 'all' : 'none';
  return { ...collector, ...(isVaried && pick('policy', TRIAL_POLICIES)), prefetch };
}

function algorithmOf({ seed, script, collector, level = 'raw' }: Job): Algorithm {
  return resolveAlgorithm(
    script === undefined
      ? chooseCollector(seed, collector)
      : (collector ?? { plan: 'rc', ...LEVELS[level].cases[script].collector }),
  );
}

async function play(job: Job, props: Props, actor: number): Promise<Outcome> {
  const heap = openMemory(props.heap, props.binary);
  const part = LEVELS[job.level ?? 'raw'].partIn(job, heap, props.journal);
  const stage = new Stage(props, actor, job.seed, heap.words, part.policy);
  current.scheduling = stage;
  const algorithm = { ...algorithmOf(job), collectorThreads: 1 + stage.helpers.length };
  if (actor === COLLECTOR)
    Object.assign(stage.counts, { [nameOf(algorithm)]: 1, [`${algorithm.collectorThreads} threads`]: 1 });
  // A planned death of a player, and a directed case, need a collector that does not die at random.
  const assassin = new Assassin(stage, job.collectorDeaths ?? (job.death || part.script ? [] : undefined));
  let failure: string | undefined;
  try {
    if (actor === COLLECTOR) {
      const crew = stage.helpers.length > 0 ? new Crew(stage, props.board) : undefined;
      await new Director(
        heap,
        algorithm,
        stage,
        part.judge(stage, algorithm),
        part.script,
        assassin,
        crew,
      ).run();
    } else if (HELPERS.includes(actor)) help(heap, algorithm, stage, props.board, assassin);
    else {
      stage.awaitTurn();
      await part.play(stage);
      stage.exit();
    }
  } catch (error) {
    if (!stage.isOver()) failure = messageOf(error);
  }
  stage.end();
  return {
    failure,
    offScript: failure?.includes(OFF_SCRIPT),
    fingerprint: stage.fingerprint,
    counts: stage.counts,
    collectorSteps: assassin.steps,
    ...part.report,
  };
}

export function serveOrders(port: MessagePort): void {
  port.on('message', async (message: Order) => {
    if (message.order === 'list') port.postMessage(Object.keys(LEVELS[message.level].cases));
    else if (message.order === 'prepare') port.postMessage(prepare(message.job));
    else port.postMessage(await play(message.job, message.props, message.actor));
  });
}
