/** One thread of a team, in the test build. */
import type { MessagePort } from 'node:worker_threads';
import { createMemory, MIN_HEAP_BYTES, messageOf, openMemory } from '@slideheap/heap';
import { CASES } from './cases.js';
import { Director } from './director.js';
import { COLLECTOR, type Job, type Order, type Outcome, type Props } from './job.js';
import { JOURNAL_BYTES, Model } from './model.js';
import { RandomPolicy } from './random-policy.js';
import { playAtRandom } from './random-program.js';
import { current } from './scheduling.js';
import { OFF_SCRIPT, playScript, ScriptPolicy } from './script.js';
import { STAGE_BYTES, Stage, traitOf } from './stage.js';

function prepare({ seed, strict = traitOf(seed, 'strict', 4) === 0 }: Job): Props {
  const debug = traitOf(seed, 'debug', 3) === 0;
  const { buffer } = createMemory({
    maxBytes: MIN_HEAP_BYTES,
    debug,
    strict,
    trace: true,
    stallTimeoutMs: 30_000,
  });
  return {
    heap: buffer,
    stage: new SharedArrayBuffer(STAGE_BYTES),
    journal: new SharedArrayBuffer(JOURNAL_BYTES),
  };
}

async function play(job: Job, props: Props, actor: number): Promise<Outcome> {
  const heap = openMemory(props.heap);
  const model = new Model(props.journal);
  const script = job.script === undefined ? undefined : new ScriptPolicy(CASES[job.script]);
  const stage = new Stage(props.stage, actor, job.seed, heap.words, script ?? new RandomPolicy(true));
  current.scheduling = stage;
  let failure: string | undefined;
  try {
    if (actor === COLLECTOR) await new Director(heap, stage, model, script).run();
    else {
      stage.awaitTurn();
      if (script) playScript(heap, stage, model, script);
      else playAtRandom(heap, stage, model);
      stage.exit();
    }
  } catch (error) {
    if (!stage.isOver()) failure = messageOf(error).replace(/^The collector has stopped: /, '');
  }
  stage.end();
  return {
    failure,
    offScript: failure?.includes(OFF_SCRIPT),
    fingerprint: stage.fingerprint,
    counts: stage.counts,
  };
}

export function serveOrders(port: MessagePort): void {
  port.on('message', async (message: Order) => {
    if (message.order === 'list') port.postMessage(Object.keys(CASES));
    else if (message.order === 'prepare') port.postMessage(prepare(message.job));
    else port.postMessage(await play(message.job, message.props, message.actor));
  });
}
