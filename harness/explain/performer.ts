/** One thread of a race: the real collector, or a real mutator. It notes what it sees at each yield point. */
import { Collector } from '@slideheap/collector';
import { FINISHED, type HeapMemory, openMemory, resolveAlgorithm, WANT_FULL, WANTED } from '@slideheap/heap';
import { globalSlot, type Mutator, NULL, type Ref, struct, tagInt, type Value } from '@slideheap/mutator';
import { type TraceEvent, type TraceHeader, TraceWriter } from '@slideheap/trace';
import { attach } from '../checks/schedules/lifeline.js';
import { current } from '../checks/schedules/scheduling.js';
import { SEAT_ID, SEAT_SLOT, Stage } from '../checks/schedules/stage.js';
import { Observer } from './observer.js';
import { type Action, COLLECTOR, HELD, type Race, THREADS } from './races.js';
import { BEGUN, CYCLE_DONE, DONE, lostIn, type Observation, type Part, READY } from './scene.js';
import { ACTORS, IS_BUSY, Turns } from './turns.js';

/** The observer takes `next` for the first slot. */
const Node = struct('Node', { next: 'any', hits: 'any' });
const GLOBALS = HELD.map((name) => globalSlot(name, 'any'));

/** The collector's other yield points are in the middle of a phase. */
const OF_COLLECTOR = /^(?!phase).*: (posted|waiting|done)$/;

type Details = Pick<Observation, 'action' | 'copied' | 'decrements' | 'duplicates'>;

class Performer {
  readonly observations: Observation[] = [];
  readonly stage: Stage;
  private readonly heap: HeapMemory;
  private readonly turns: Turns;
  private readonly observer: Observer;

  constructor(private readonly part: Part) {
    const { props, race, actor } = part;
    this.heap = openMemory(props.heap, props.binary);
    this.turns = new Turns(this.heap, race);
    this.stage = new Stage(props, ACTORS.indexOf(actor), 0, this.heap.words, this.turns);
    this.observer = new Observer(
      this.heap,
      this.stage,
      Object.keys(race.objects),
      new Int32Array(props.journal),
    );
    current.scheduling = this.stage;
    const isLeftOut = (step: string): boolean =>
      step === part.without && this.turns.position(this.stage) >= 0;
    Object.assign(globalThis, { isLeftOut });
  }

  /** Runs one full collection after another, by the papers' plan, in which every object is counted. */
  async collect(): Promise<void> {
    const { heap, stage, observer } = this;
    const trace = new TraceWriter({ append: () => {}, close: () => {} });
    trace.write = (event: TraceEvent | TraceHeader): void => {
      if (event.type === 'phase') stage.step(`${event.phase}: done`);
    };
    const host = { isSuccessor: false, clockOffset: 0, trace, warn: (): void => {} };
    const collector = new Collector(heap, resolveAlgorithm({ plan: 'rc' }), host);
    for (const name of THREADS) {
      const actor = ACTORS.indexOf(name);
      const { slot, id } = collector.attach(name, { number: actor, thread: actor });
      stage.words[stage.at(actor, SEAT_SLOT)] = slot;
      stage.words[stage.at(actor, SEAT_ID)] = id;
    }
    const { reclaimer, work } = collector.engine;
    stage.observe = (label: string): void => {
      if (!OF_COLLECTOR.test(label)) return;
      const decrements = [...reclaimer.decrements.contents()].map((object) => observer.nameOf(object));
      this.note(label, { decrements, duplicates: work.duplicateEntries });
    };
    let finished = 0;
    stage.handleEvents = (): void => {
      if (heap.words[FINISHED] === finished) return;
      finished++;
      heap.words[WANTED] = WANT_FULL;
      stage.step(CYCLE_DONE);
    };
    heap.words[WANTED] = WANT_FULL;
    stage.step(READY);
    await collector.run();
  }

  /** The thread stays in the heap, and so gives each of its answers itself. */
  mutate(): void {
    const { heap, stage, turns, observer, part } = this;
    const isBusy = stage.at(stage.actor, IS_BUSY);
    let action: Action | undefined;
    stage.observe = (label: string): void => {
      // An answer is one step, so that all that it changes shows at once.
      if (label !== 'answer: prepared') this.note(label, { action, copied: observer.copied() });
    };
    stage.awaitTurn();
    attach(heap, stage).mutate((m: Mutator) => {
      for (;;) {
        const move = turns.move(stage);
        action = move?.actor === part.actor ? move.action : undefined;
        if (action) {
          stage.words[isBusy] = 1;
          stage.step(BEGUN);
          this.act(m, action);
          stage.words[isBusy] = 0;
        } else m.safepoint();
        stage.step(action ? DONE : READY);
      }
    });
  }

  private act(m: Mutator, action: Action): void {
    const { observer, part } = this;
    const node = (name: string): Ref<'Node'> => observer.addressOf(name) as Ref<'Node'>;
    if (action.kind === 'load') m.root(m.load(node(action.object), Node.next));
    else if (action.kind === 'touch') m.store(node(action.object), Node.hits, tagInt(1));
    else if (action.kind === 'store') {
      const { root } = observer.scene().threads[this.stage.actor - 1];
      m.store(node(action.object), Node.next, action.isNull ? NULL : (observer.addressOf(root) as Value));
    } else if (action.kind === 'drop') m.unroot();
    else if (part.actor === THREADS[0]) m.scope(() => this.furnish(m, part.race));
  }

  private furnish(m: Mutator, { objects }: Race): void {
    const { observer } = this;
    const node = (name: string | null): Ref<'Node'> => observer.addressOf(name) as Ref<'Node'>;
    observer.addresses.set(observer.names.map(() => m.root(Node.new(m))));
    for (const [name, next] of Object.entries(objects)) m.store(node(name), Node.next, node(next));
    for (const [i, name] of HELD.entries()) m.storeGlobal(GLOBALS[i], node(name));
  }

  /** The last yield point of the prologue shows how the race begins. It ends as soon as a live object is freed. */
  private note(label: string, details: Details): void {
    const { stage, observer, part } = this;
    const position = this.turns.position(stage);
    if (position < 0 && !(position === -1 && label === CYCLE_DONE)) return;
    const observation = { order: stage.steps, actor: part.actor, label, ...observer.scene(), ...details };
    this.observations.push(observation);
    if (lostIn(observation).length > 0) stage.end();
  }
}

export async function perform(part: Part): Promise<Observation[]> {
  const performer = new Performer(part);
  try {
    if (part.actor === COLLECTOR) await performer.collect();
    else performer.mutate();
  } catch (error) {
    // The end of the stage is thrown through each thread.
    if (!performer.stage.isOver()) throw error;
  }
  return performer.observations;
}
