/**
 * The data of the objects level's schedules: a few containers under the root, and items that move among them.
 *
 * Calls and the model name each value by a token. A primitive is its own, the item with the id 7 is `#7`, and the constant
 * with that id is `=7`.
 */

export type Token = string | number | bigint | boolean | null | undefined;

export interface Item {
  readonly id: number;
  /** The keys of `KEYS` change. The body, whose key gives the item one of several shapes, does not. */
  [key: string]: unknown;
}

export const KEYS = ['a', 'b', 'c'];
export const CHANNEL_CAPACITY = 2;
/** Long enough to be patched. */
export const LONG_LIST = 70;
/** A list's first numbers are multiples of this, which no call writes. */
const MARK = 1000;

const SHAPES = 3;

/** What each container holds at the start. */
export const CONTAINERS = {
  record: (): Record<string, Token> => ({ a: 1, b: '#1' }),
  short: (): Token[] => [MARK, '#2', 2 * MARK],
  long: (): Token[] => Array.from({ length: LONG_LIST }, (_, i) => (i === 1 ? '#3' : (i + 1) * MARK)),
  map: (): Map<Token, Token> =>
    new Map<Token, Token>([
      ['a', 1],
      ['b', '#4'],
    ]),
  set: (): Set<Token> => new Set(['a', 'b', 'z']),
  struct: (): Record<string, Token> => ({ a: 1, b: '#5', sum: 0.5, count: 0 }),
};

export type Container = keyof typeof CONTAINERS | 'channel';

export function isItemToken(token: unknown): token is string {
  return typeof token === 'string' && token.startsWith('#');
}

/** Every other one is long enough to be in pieces. */
export function textOf(id: number): string {
  return `the text of item ${id}`.repeat(id % 2 === 0 ? 1 : 3);
}

export function newItem(id: number): Item {
  return { id, a: 0, [`body${id % SHAPES}`]: [textOf(id)] };
}

/** The token of an item, shared or copied. With `thoroughly`, it throws unless the body is whole. */
export function tokenOf(item: Item, thoroughly: boolean): string {
  const { id } = item;
  if (!Number.isInteger(id)) throw new Error(`an item was read with the id ${String(id)}`);
  if (thoroughly && (item[`body${id % SHAPES}`] as unknown[] | undefined)?.[0] !== textOf(id))
    throw new Error(`item ${id} has lost its body`);
  return `#${id}`;
}

export function isConstantToken(token: unknown): token is string {
  return typeof token === 'string' && token.startsWith('=');
}

/** A copy of a container or of a call's result, with each value in it passed through `convert`. */
export function mapValues(container: object, convert: (value: unknown) => unknown): object {
  if (Array.isArray(container)) return container.map((value) => convert(value));
  if (container instanceof Set) return new Set([...container].map((value) => convert(value)));
  if (container instanceof Map)
    return new Map([...container].map(([key, value]) => [convert(key), convert(value)]));
  return Object.fromEntries(Object.entries(container).map(([key, value]) => [key, convert(value)]));
}
