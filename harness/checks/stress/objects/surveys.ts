/**
 * The reads of a whole container. Iteration sees each part as it is when it reaches it, so it goes into the history as
 * many small reads, which all last as long as the whole.
 */
import { isConstant, isShared } from '@slideheap/objects';
import { show } from './calls.js';
import { tokenOfConstant } from './special-values.js';
import type { User } from './user.js';
import { type CONTAINERS, type Item, KEYS, mapValues, type Token, tokenOf } from './world.js';

type Surveyed = keyof typeof CONTAINERS;
type Finding = readonly [name: string, argument: Token, result: unknown];

const SLICE = 5;

function survey(user: User, target: Surveyed, look: (shared: object) => Finding[]): void {
  const { history, board, stage } = user.setting;
  const shared = user.target(target);
  const start = board.tick();
  const findings = look(shared);
  const end = board.tick();
  for (const [name, argument, result] of findings)
    history.push({ thread: stage.actor, target, name, args: [argument], start, end, result: show(result) });
  user.hands.endCall();
}

/** A key that was met had that value at some moment. One that was not was missing at some moment. */
function findingsOfEntries(target: Surveyed, entries: readonly (readonly Token[])[]): Finding[] {
  const [get, has] = target === 'record' ? ['read', 'in'] : ['get', 'has'];
  const missing = KEYS.filter((key) => !entries.some(([met]) => met === key));
  return [
    ...entries.map(([key, value]): Finding => (target === 'set' ? [has, key, true] : [get, key, value])),
    ...missing.map((key): Finding => [has, key, false]),
  ];
}

/** The result of `toJS`, with tokens for its items. Each item must be whole, and have one copy. */
export function copyOut(user: User, shared: object): object {
  const copies = new Map<string, unknown>();
  const convert = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (isShared(value)) throw new Error('a copy holds a shared object');
    if (isConstant(value)) return tokenOfConstant(value);
    const token = tokenOf(value as Item, true);
    if ((copies.get(token) ?? value) !== value) throw new Error(`${token} was copied twice`);
    if (copies.has(token)) return token;
    copies.set(token, value);
    for (const key of KEYS) convert((value as Item)[key]);
    return token;
  };
  return mapValues(user.heap.toJS(shared), convert);
}

/** A copy is one atomic read of the whole container. */
export function copy(user: User, target: Surveyed): void {
  survey(user, target, (shared) => [['contents', undefined, copyOut(user, shared)]]);
}

export function iterate(user: User, target: Surveyed): void {
  const identifyAll = (values: unknown[]): Token[] => {
    for (const value of values) if (isShared(value)) user.hands.pass(value as object);
    return values.map((value) => user.identify(value));
  };
  const reads = (values: Token[]): Finding[] => Array.from(values, (value, i) => ['read', i, value]);
  survey(user, target, (shared) => {
    if (target === 'long') return reads(identifyAll((shared as unknown[]).slice(0, SLICE)));
    if (target === 'short') return reads(Array.from(shared as unknown[], (value) => user.identify(value)));
    if (target !== 'record')
      return findingsOfEntries(target, Array.from((shared as Set<unknown>).entries(), identifyAll));
    const keys = Object.keys(shared);
    return KEYS.map((key) => ['in', key, keys.includes(key)]);
  });
}
