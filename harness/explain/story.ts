/** Makes a story, step by step, of what the threads of a race have observed. */
import { COLLECTOR, HELD, type Move, type Race, STEPS } from './races.js';
import { BEGUN, CYCLE_DONE, lostIn, type Observation, type Scene } from './scene.js';
import { changesBetween, listOf, miscountsIn, ofAnswer, ofCollector, ofThread } from './sentences.js';

export interface Step extends Pick<Scene, 'objects' | 'threads'> {
  /** It is `null` in the first step and the last. A handshake is the collector's step, with the answers that follow at once. */
  readonly actor: Move['actor'] | null;
  readonly text: string;
}

export interface Story {
  /** No live object was freed, and no garbage was left. */
  readonly ok: boolean;
  readonly race: string;
  readonly about: string;
  readonly needs: string;
  readonly without: string | null;
  readonly outcome: 'safe' | 'live object freed' | 'garbage stays';
  readonly steps: readonly Step[];
}

function stepOf(actor: Step['actor'], sentences: readonly string[], { objects, threads }: Scene): Step {
  return { actor, text: sentences.join(' '), objects, threads };
}

function opening(scene: Scene): Step {
  const facts = scene.objects.map(
    ({ name, next, state }) =>
      `${name} has count ${state?.count}, is ${state?.dirty}, and refers to ${next ?? 'nothing'}.`,
  );
  return stepOf(null, [`Globals hold ${listOf(HELD)}.`, ...facts], scene);
}

function ending(scene: Scene): [Story['outcome'], string] {
  const lost = lostIn(scene).map(({ name }) => name);
  const garbage = scene.objects
    .filter(({ state, isReachable }) => state && !isReachable)
    .map(({ name }) => name);
  if (lost.length > 0) {
    const holders = [
      ...scene.objects
        .filter(({ state, next, isReachable }) => state && isReachable && next === lost[0])
        .map(({ name }) => `${name}.next`),
      ...scene.threads.filter(({ root }) => root === lost[0]).map(({ name }) => `the root of ${name}`),
    ];
    const verb = holders.length > 1 ? 'refer' : 'refers';
    return ['live object freed', `A live object was freed: ${listOf(holders)} still ${verb} to ${lost[0]}.`];
  }
  if (garbage.length > 0)
    return [
      'garbage stays',
      `Garbage stays: nothing reaches ${listOf(garbage)}, and a full collection has not freed ${garbage.length > 1 ? 'them' : 'it'}.`,
    ];
  return ['safe', 'No live object was freed, and no garbage is left.'];
}

class Narrator {
  readonly steps: Step[] = [];
  private readonly lastOf = new Map<string, Observation>();
  /** Whether the last step may take in the next sentence of its actor. It may not once it has changed an object. */
  private isOpen = false;
  private cycle = 0;
  /** The first step of the collection in progress, unless anything but its handshakes has happened since. */
  private quietSince: number | undefined;

  constructor(private before: Observation) {
    this.steps.push(opening(before));
    this.lastOf.set(COLLECTOR, before);
  }

  take(now: Observation): void {
    const { before } = this;
    const { actor, label } = now;
    const last = this.lastOf.get(actor);
    this.before = now;
    this.lastOf.set(actor, now);
    if (label === CYCLE_DONE) {
      this.endCycle(now);
      return;
    }
    const isAnswer = label === 'answer: given';
    const isPrompt = isAnswer && this.isOpen && this.steps.at(-1)?.actor === COLLECTOR;
    const describe = actor === COLLECTOR ? ofCollector : ofThread;
    const sentence = isAnswer ? ofAnswer(before, now, isPrompt) : describe(before, now, last as Observation);
    const changes = changesBetween(before, now);
    if (sentence === undefined || this.steps.at(-1)?.text.endsWith(sentence)) return;
    const isOfHandshake = isAnswer || label.startsWith(`${now.handshake}: `);
    const lead = label === 'snoop: posted' ? [`Collection ${++this.cycle} begins.`] : [];
    if (lead.length > 0) this.quietSince = this.steps.length;
    else if (!isOfHandshake) this.quietSince = undefined;
    const begins = isOfHandshake ? label.endsWith('posted') : actor === COLLECTOR || label === BEGUN;
    const step = stepOf(isPrompt ? COLLECTOR : actor, [...lead, sentence, ...changes], now);
    this.add(step, begins);
    this.isOpen = isOfHandshake
      ? step.actor === COLLECTOR
      : actor !== COLLECTOR &&
        changes.length === 0 &&
        now.threads.some(({ name, isBusy }) => name === actor && isBusy);
  }

  private add(step: Step, begins: boolean): void {
    const previous = this.steps.at(-1) as Step;
    if (begins || !this.isOpen || previous.actor !== step.actor) this.steps.push(step);
    else this.steps.splice(-1, 1, { ...step, text: `${previous.text} ${step.text}` });
  }

  private endCycle(now: Observation): void {
    const isQuiet = this.quietSince !== undefined;
    this.steps.splice(this.quietSince ?? Infinity);
    const news = miscountsIn(now).filter(
      (sentence) => !this.steps.some(({ text }) => text.includes(sentence)),
    );
    const end = `Collection ${this.cycle} ${isQuiet ? 'runs, and changes nothing' : 'ends'}.`;
    this.steps.push(stepOf(COLLECTOR, [end, ...news], now));
    this.isOpen = false;
  }
}

export function tell(
  race: Race,
  without: string | undefined,
  [first, ...rest]: readonly Observation[],
): Story {
  const narrator = new Narrator(first);
  for (const observation of rest) narrator.take(observation);
  const last = rest.at(-1) as Observation;
  const [outcome, verdict] = ending(last);
  const { name, about, needs } = race;
  const steps = [...narrator.steps, stepOf(null, [verdict], last)];
  return { ok: outcome === 'safe', race: name, about, needs, without: without ?? null, outcome, steps };
}

/** Says which step the race needs, or which has been taken out. */
export function describeSetting({ needs, without }: Story): string {
  const meaning = STEPS[(without ?? needs) as keyof typeof STEPS];
  return without === null
    ? `It needs the step "${needs}": ${meaning}. To see it fail, add --without ${needs}.`
    : `The step "${without}" is taken out. With it, ${meaning}.`;
}
