/**
 * The calls that a history records. Each is written once, and runs on a shared object and on the model, which is the
 * native object of the same kind.
 */
import { codeOf } from '../../../run/errors.js';
import type { Plan } from './books.js';
import type { Token } from './world.js';

export interface Call {
  readonly thread: number;
  /** A container's name, an item's token, or a ticket. */
  readonly target: string;
  readonly name: string;
  readonly args: readonly Token[];
  /** For a call on the books. */
  readonly plan?: Plan | undefined;
  readonly start: number;
  /** `Infinity` if the thread died in the call, which then may or may not have taken effect. */
  end: number;
  /** As `show` gives it. It is missing if the thread died before it had looked at it. */
  result?: string;
}

/** The steps that JavaScript has no syntax for. */
export interface AtomicSteps {
  add(target: object, key: unknown, amount: number): unknown;
  compareAndSwap(target: object, key: unknown, expected: unknown, value: unknown): boolean;
  /** For a Map that has no such method. */
  getOrInsert?(target: object, key: unknown, value: unknown): unknown;
}

type Target = Record<string, unknown>;

const OPERATORS: Record<string, (target: Target, args: readonly unknown[], steps: AtomicSteps) => unknown> = {
  read: (target, [key]) => target[key as string],
  in: (target, [key]) => (key as string) in target,
  write: (target, [key, value]) => Reflect.set(target, key as string, value),
  remove: (target, [key]) => delete target[key as string],
  addTo: (target, [key, amount], steps) => steps.add(target, key, amount as number),
  compareAndSwap: (target, [key, expected, value], steps) =>
    steps.compareAndSwap(target, key, expected, value),
  getOrInsert: (target, [key, value], steps) =>
    steps.getOrInsert === undefined
      ? (target.getOrInsert as (key: unknown, value: unknown) => unknown)(key, value)
      : steps.getOrInsert(target, key, value),
  contents: (target) => target,
};

/** The calls that never change their target. */
export const READS = new Set(['read', 'in', 'get', 'has', 'includes', 'contents', 'inspect']);

/** The errors that are a call's proper result. */
const REFUSALS = ['ERR_TYPE_MISMATCH', 'ERR_BAD_TICKET'];

/** Makes a call. A name that is no operator's is a method's. */
export function perform(target: object, name: string, args: readonly unknown[], steps: AtomicSteps): unknown {
  try {
    if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name](target as Target, args, steps);
    const result = Reflect.apply(Reflect.get(target, name), target, args);
    return result === target ? 'itself' : result;
  } catch (error) {
    if (REFUSALS.includes(codeOf(error) ?? '')) return codeOf(error);
    throw error;
  }
}

/** A text that is the same for two results or two states only if they are alike, in order and in holes too. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(show).join()}${value.length === 0 ? '' : ','}]`;
  return show(value instanceof Map || value instanceof Set ? [...value] : Object.entries(value));
}
