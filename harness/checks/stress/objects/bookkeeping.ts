/** A player's transactions and consistent reads, and the plain calls that go on beside them. */
import {
  BOOKS,
  describePlan,
  follow,
  OWN,
  type Plan,
  type Step,
  type WITH_OWN_KEY,
  withoutOwn,
} from './books.js';
import { READS, show } from './calls.js';
import { CHOICES, type Dice } from './choices.js';
import { copyOut } from './surveys.js';
import type { User } from './user.js';
import { CONTAINERS, type Token } from './world.js';

const TARGETS = Object.keys(CONTAINERS) as (keyof typeof CONTAINERS)[];
const DEEPEST_NESTING = 2;

function take(user: User, [target, name, ...args]: Step): string {
  if (name !== 'contents') return show(user.callUnrecorded(target, name, args));
  const contents = withoutOwn(copyOut(user, user.target(target)));
  user.hands.endCall();
  return show(contents);
}

function keeperOf(user: User, transaction: (body: () => void) => void) {
  return { transaction, call: (step: Step): string => take(user, step) };
}

export function transact(user: User, plan: Plan): void {
  const run = (): string =>
    follow(
      plan,
      keeperOf(user, (body) => user.heap.transaction(body)),
    );
  user.record(BOOKS, 'transact', [describePlan(plan)], run, plan);
}

/** The plan is nested in a transaction that has awaited its turn, and so the call ends only after that one. */
export async function transactAsync(user: User, plan: Plan): Promise<void> {
  const { heap, setting } = user;
  const call = user.begin(BOOKS, 'transact', [describePlan(plan)], plan);
  const result = await user.finish(
    heap.transactionAsync(() =>
      follow(
        plan,
        keeperOf(user, (body) => heap.transaction(body)),
      ),
    ),
  );
  call.end = setting.board.tick();
  call.result = show(result);
}

/** Each try that gets to its end is in the history, for even one that is repeated must see no transaction half done. */
export function readTogether(user: User, ...steps: Step[]): void {
  const plan = { steps };
  const { history, board, stage } = user.setting;
  const start = board.tick();
  user.heap.read(() => {
    const call = { thread: stage.actor, target: BOOKS, name: 'inspect', plan, args: [describePlan(plan)] };
    const result = show(
      follow(
        plan,
        keeperOf(user, (body) => body()),
      ),
    );
    history.push({ ...call, start, end: board.tick(), result });
  });
}

export function readAll(user: User): void {
  readTogether(user, ...TARGETS.map((target): Step => [target, 'contents']));
}

/** Writes the key that no transaction touches, or reads it if there is no value. */
export function useOwnKey(user: User, target: (typeof WITH_OWN_KEY)[number], value?: Token): void {
  const shared = user.target<Map<string, Token> & Record<string, Token>>(target);
  if (value === undefined)
    user.record(`${OWN} ${target}`, 'read', [OWN], () => (target === 'map' ? shared.get(OWN) : shared[OWN]));
  else
    user.record(`${OWN} ${target}`, 'write', [OWN, value], () =>
      target === 'map' ? shared.set(OWN, value) === shared : Reflect.set(shared, OWN, value),
    );
}

function randomStep(dice: Dice, focus: string): Step {
  const target =
    TARGETS.find((name) => name === focus && dice.random(2) === 0) ?? TARGETS[dice.random(TARGETS.length)];
  const choices = Object.values(CHOICES[target]);
  const rare = dice.random(12);
  if (rare === 0) return [target, 'contents'];
  // More entries than one chunk of the journal holds.
  if (rare === 1 && target === 'long') return [target, 'fill', dice.value()];
  return [target, ...choices[dice.random(choices.length)](dice)];
}

export function randomPlan(dice: Dice, focus: string, depth = 0): Plan {
  const nests = (): boolean => depth < DEEPEST_NESTING && dice.random(6) === 0;
  const steps = Array.from({ length: 1 + dice.random(4) }, () =>
    nests() ? randomPlan(dice, focus, depth + 1) : randomStep(dice, focus),
  );
  return { steps, fails: dice.random(3) === 0 };
}

export function randomReads(dice: Dice, focus: string): Step[] {
  const steps = Array.from({ length: 2 + dice.random(3) }, () => randomStep(dice, focus));
  return steps.map(
    (step): Step =>
      READS.has(step[1]) && step.every((part) => !String(part).startsWith('#'))
        ? step
        : [step[0], 'contents'],
  );
}
