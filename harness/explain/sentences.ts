/** Puts one observation into words. Each sentence rests on the yield point that was reached, and on what has changed in the heap. */
import { plural } from '@slideheap/figures/units';
import { describeChange, describeFreeing, purposeOf } from '@slideheap/trace-tools';
import { HELD } from './races.js';
import { BEGUN, DONE, type Observation, type SeenObject, type SeenThread } from './scene.js';

const PLAN = { plan: 'rc' };

export function listOf(names: readonly (string | null)[]): string {
  return new Intl.ListFormat('en-GB').format(names.map(String));
}

function objectIn({ objects }: Observation, name: string): SeenObject {
  return objects.find((object) => object.name === name) as SeenObject;
}

function threadIn({ threads }: Observation, name: string): SeenThread {
  return threads.find((thread) => thread.name === name) as SeenThread;
}

/** What has become of each object. */
export function changesBetween(before: Observation, now: Observation): string[] {
  return now.objects.flatMap(({ name, state, isReachable }) => {
    const was = objectIn(before, name).state;
    if (!was) return [];
    if (!state && isReachable) return `${name} is freed, though it is alive.`;
    const change = state
      ? describeChange(was, state)
      : describeFreeing(now.label.startsWith('collect') ? 'cycle' : 'count');
    return change ? `${name} ${change}.` : [];
  });
}

/** Once every change has been counted, a count is the number of references to its object. */
export function miscountsIn({ objects, threads }: Observation): string[] {
  const left = objects.filter(({ state }) => state);
  if (left.some(({ state }) => state?.dirty !== 'clean') || threads.some(({ isBusy }) => isBusy)) return [];
  return left.flatMap(({ name, state }) => {
    const references = left.filter(({ next }) => next === name).length + Number(HELD.includes(name));
    return references === state?.count
      ? []
      : `The count of ${name} is wrong: it is ${state?.count}, with ${plural(references, 'reference')} to ${name}.`;
  });
}

/** An answer `isPrompt` if it follows its request at once. */
export function ofAnswer(before: Observation, now: Observation, isPrompt: boolean): string {
  const { actor, handshake } = now;
  const [was, is] = [threadIn(before, actor), threadIn(now, actor)];
  const deeds = [
    isPrompt ? 'answers' : `answers the ${handshake} handshake`,
    ...(was.logged > is.logged ? [`hands over ${plural(was.logged, 'log entry', 'log entries')}`] : []),
    ...(handshake === 'fourth' && is.root ? [`marks its root ${is.root}`] : []),
    ...(was.isSnooping === is.isSnooping ? [] : [is.isSnooping ? 'begins to snoop' : 'stops snooping']),
  ];
  return `${actor} ${listOf(deeds)}.`;
}

/** `last` is the same thread's observation before this one. */
function ofStore(
  before: Observation,
  now: Observation,
  last: Observation | undefined,
  object: string,
): string | undefined {
  const { actor, label, action } = now;
  const { root, snooped, isSnooping } = threadIn(now, actor);
  const target = action?.kind === 'store' && !action.isNull ? root : null;
  const what = action?.kind === 'touch' ? `a number to ${object}.hits` : `${target} to ${object}.next`;
  const isClean = objectIn(now, object).state?.dirty === 'clean';
  switch (label) {
    case BEGUN:
      return `${actor} is about to write ${what}.`;
    case 'log: copy':
      return last?.label === label ? undefined : `${actor} finds ${object} clean.`;
    case 'log: copied':
      return `${actor} logs ${object}, with ${now.copied} as its next.`;
    case 'log: still clean':
      return isClean
        ? `${actor} looks again, and ${object} is still clean.`
        : `${actor} does not look again, though ${object} is dirty by now.`;
    case 'store: seen dirty':
    case 'store: dirty':
      if (last?.label === 'log: copied')
        return `${actor} looks again, finds ${object} dirty, and discards its entry.`;
      if (last?.label !== 'log: closed') return `${actor} finds ${object} dirty, and so logs nothing.`;
      return `${actor} points ${object} at its entry${objectIn(before, object).logged === undefined ? '' : ", in place of the other thread's"}.`;
    case 'store: snooped':
      if (target === null) return undefined;
      if (snooped > threadIn(before, actor).snooped) return `${actor} snoops ${target}.`;
      return isSnooping
        ? `${actor} should snoop ${target} here, and does not.`
        : `${actor} is not snooping, so it does not mark ${target}.`;
    default:
      return label === DONE
        ? `${actor} writes ${action?.kind === 'touch' ? what : `${objectIn(now, object).next} to ${object}.next`}.`
        : undefined;
  }
}

export function ofThread(
  before: Observation,
  now: Observation,
  last: Observation | undefined,
): string | undefined {
  const { actor, label, action } = now;
  if (action?.kind === 'store' || action?.kind === 'touch') return ofStore(before, now, last, action.object);
  if (label !== DONE) return undefined;
  if (action?.kind === 'load')
    return `${actor} loads ${threadIn(now, actor).root} from ${action.object}.next, and keeps it in a root.`;
  return `${actor} drops its root ${threadIn(before, actor).root}.`;
}

/** The view has a dirty object's log entry in the place of its slots. */
function ofView({ name, next, logged }: SeenObject): string[] {
  return logged === undefined || logged === next
    ? []
    : [`In the view, ${name}.next is ${logged}, though it is ${next} by now.`];
}

/** Of an object that has just turned black, and whose log entry differs from its slot. */
function ofBlackened(
  before: Observation,
  now: Observation,
  { name, next, logged, state }: SeenObject,
): string[] {
  if (!logged || logged === next || state?.colour === objectIn(before, name).state?.colour) return [];
  const isRestored = objectIn(now, logged).state?.count !== objectIn(before, logged).state?.count;
  return isRestored
    ? [`It finds ${logged} in the log entry of ${name}.`]
    : [`It reads ${next} from ${name}.next, and so misses ${logged}, whose count it has lowered.`];
}

function ofDecrements(names: readonly (string | null)[]): string {
  const each = [...new Set(names)].map(
    (name) => `${plural(names.filter((other) => other === name).length, 'decrement')} of ${name}`,
  );
  return `It notes ${listOf(each)}.`;
}

/** `last` is the collector's observation before this one. A phase that has done nothing gets no sentence. */
export function ofCollector(before: Observation, now: Observation, last: Observation): string | undefined {
  const [step, stage] = now.label.split(': ');
  const owing = now.threads.filter(({ hasAnswered }) => !hasAnswered);
  const names = listOf(owing.map(({ name }) => name));
  if (step === now.handshake) {
    if (stage === 'posted') return `The collector asks for the ${step} handshake.`;
    if (stage === 'done')
      return owing.length > 0 ? `The collector goes on without waiting for ${names}.` : undefined;
    const isHeldUp = owing.length > 0 && owing.every(({ isBusy }) => isBusy);
    return isHeldUp
      ? `The collector waits for ${names}, which ${owing.length > 1 ? 'are' : 'is'} in the middle of a store.`
      : undefined;
  }
  const { decrements = [], duplicates = 0 } = now;
  const dropped = duplicates - (last.duplicates ?? 0);
  const notes = [
    ...(dropped > 0 ? [`It drops ${plural(dropped, 'duplicate entry', 'duplicate entries')}.`] : []),
    ...(step === 'consolidate' ? now.objects.flatMap(ofView) : []),
    ...(step === 'clear' ? owing.filter(({ logged }) => logged > 0) : []).map(
      ({ name }) => `It takes the log of ${name}, which has not handed it over.`,
    ),
    ...(step === 'count' && decrements.length > 0 ? [ofDecrements(decrements)] : []),
    ...(step === 'blacken' ? now.objects.flatMap((object) => ofBlackened(before, now, object)) : []),
  ];
  if (notes.length === 0 && changesBetween(before, now).length === 0) return undefined;
  const purpose = purposeOf({ kind: 'phase', name: step }, PLAN);
  return [`The collector's ${step} phase: ${purpose[0].toLowerCase()}${purpose.slice(1)}`, ...notes].join(
    ' ',
  );
}
