import { cyclesToFree } from '@slideheap/collector';
import type { HeapMemory } from '@slideheap/heap';
import { CASES } from './cases.js';
import type { Job } from './job.js';
import { Model } from './model.js';
import { type Part, scriptOf } from './part.js';
import { RandomPolicy } from './random-policy.js';
import { playAtRandom } from './random-program.js';
import { Referee } from './referee.js';
import { playScript } from './script.js';

export function rawPart(job: Job, heap: HeapMemory, journal: SharedArrayBuffer): Part {
  const model = new Model(journal);
  const script = scriptOf(job, CASES);
  return {
    policy: script ?? new RandomPolicy(true),
    script,
    judge: (_, algorithm) => new Referee(heap, model, cyclesToFree(algorithm)),
    play: (stage) => (script ? playScript(heap, stage, model, script) : playAtRandom(heap, stage, model)),
  };
}
