/** A large JSON document: copying it in, copying it out, and walking it. It needs `--expose-gc`. */
import { readFileSync } from 'node:fs';
import { constant, createHeap } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { inTurns, type Round, requireSame, timed } from './timing.js';

const GENERATED_BYTES = 20e6;
const TURNS = 3;
const FIELDS = 'id title status since until notes url flags owner size level kind'.split(' ');

/** A catalogue: large dictionaries of entries, each with a random choice of fields. */
export function generateDocument(size: number): string {
  const random = createRandom(1, 0);
  const word = (): string => random(36 ** (2 + random(4))).toString(36);
  const words = (count: number): string[] => Array.from({ length: count }, word);
  const entry = (depth: number): object =>
    Object.fromEntries(FIELDS.filter(() => random(4) === 0).map((field) => [field, value(depth)]));
  const value = (depth: number): unknown => {
    const kind = random(depth > 0 ? 10 : 6);
    if (kind < 3) return words(1 + random(3)).join(' ');
    if (kind < 6) return [random(1000), random(1e6) / 100, random(2) === 0][kind - 3];
    return kind === 6 ? words(random(5)) : entry(depth - 1);
  };
  const sections: string[] = [];
  for (let bytes = 0; bytes < size; bytes += sections[sections.length - 1].length) {
    const section = Object.fromEntries(words(1 + random(3000)).map((key) => [key, entry(3)]));
    sections.push(`"section ${sections.length}":${JSON.stringify(section)}`);
  }
  return `{${sections.join()}}`;
}

const SOURCE = Symbol('source');
type Target = { [SOURCE]: Record<string | symbol, unknown> };

const BARE_ARRAY: ProxyHandler<Target> = { get: (target, key) => bareProxyOf(target[SOURCE][key]) };
const BARE_OBJECT: ProxyHandler<Target> = {
  ...BARE_ARRAY,
  ownKeys: (target) => Object.keys(target[SOURCE]),
  getOwnPropertyDescriptor: () => ({ value: 0, writable: true, enumerable: true, configurable: true }),
};

/** The least that any proxy can do: it keeps no identity, and its descriptors hold no value. */
function bareProxyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const target = (Array.isArray(value) ? [] : {}) as Target;
  target[SOURCE] = value as Target[typeof SOURCE];
  return new Proxy(target, Array.isArray(value) ? BARE_ARRAY : BARE_OBJECT);
}

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  let count = 1;
  if (Array.isArray(value)) for (const element of value) count += countValues(element);
  else for (const key of Object.keys(value)) count += countValues((value as Record<string, unknown>)[key]);
  return count;
}

/** Measures the document in `file`, or else a generated one of 20 MB. */
export async function document(file: string | undefined): Promise<Round> {
  const text = file === undefined ? generateDocument(GENERATED_BYTES) : readFileSync(file, 'utf8');
  const plain: unknown = JSON.parse(text);
  const values = countValues(plain);
  const heap = await createHeap({ maxBytes: '2G' });
  // An assignment freezes its value, so each gets a new one.
  let fresh: unknown;
  const parse = (): void => {
    fresh = JSON.parse(text);
  };
  const [parsing, create, copyIn, , pack] = inTurns(TURNS, [
    parse,
    () => heap.scope(() => void heap.create(fresh)),
    () => Object.assign(heap.root, { plain: fresh }),
    parse,
    () => Object.assign(heap.root, { packed: constant(fresh) }),
  ]);
  fresh = undefined;
  const unpack = timed(() => heap.root.packed);
  delete heap.root.packed;
  await heap.collect();
  const [clone, copyOut] = inTurns(TURNS, [() => structuredClone(plain), () => heap.toJS(heap.root.plain)]);
  requireSame(
    'the length of the copy',
    JSON.stringify(heap.toJS(heap.root.plain)).length,
    JSON.stringify(plain).length,
  );
  // Without the scope, a later walk would find the handles of the first.
  const walk = (value: () => unknown) => (): void =>
    requireSame(
      'the number of values',
      heap.scope(() => countValues(value())),
      values,
    );
  const [bare, shared] = inTurns(TURNS, [walk(() => bareProxyOf(plain)), walk(() => heap.root.plain)]);
  await heap.close();
  return {
    'copy in, ms': copyIn,
    'copy in / JSON.parse': copyIn / parsing,
    'heap.create / JSON.parse': create / parsing,
    'store as a constant / JSON.parse': pack / parsing,
    'read that constant / JSON.parse': unpack / parsing,
    'toJS, ms': copyOut,
    'toJS / structuredClone': copyOut / clone,
    'walk, ms': shared,
    'walk / bare proxies': shared / bare,
  };
}
