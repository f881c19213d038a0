/** Long arrays, strings and bytes, beside JavaScript's own. They need `--expose-gc`. */
import { createHeap } from 'slideheap';
import { inTurns, type Round, requireSame } from './timing.js';

const ELEMENTS = 1_000_000;
const SPLICES = 10_000;
const LONG_BYTES = 32 * 2 ** 20;
const TURNS = 5;

/** Each side gets its own copy of these, so that V8 compiles each loop for one kind of array. */
const LOOPS = `({
  'for-of'(list) { let sum = 0; for (const x of list) sum += x; return sum; },
  reduce: (list) => list.reduce((sum, x) => sum + x, 0),
  indexOf: (list) => list.indexOf(list.at(-1)),
  slice: (list) => list.slice(1).length,
  'list[i]'(list) { let sum = 0; for (let i = 0; i < ${ELEMENTS}; i++) sum += list[i]; return sum; },
})`;
type Loops = Record<string, (list: number[]) => number>;

function loopsFor(side: string): Loops {
  return new Function(`return ${LOOPS} // ${side}`)();
}

function pushAll(list: number[], fraction: number): number[] {
  for (let i = 0; i < ELEMENTS; i++) list.push(i + fraction);
  return list;
}

/** Takes an element out near the front, and puts one back. */
function spliceNearFront(list: number[]): void {
  for (let i = 0; i < SPLICES / 2; i++) list.splice(10, 0, ...list.splice(10, 1));
}

/** `fraction` is added to each element: an integer lies in its slot, and any other number in a box. */
export async function arrays(fraction: number): Promise<Round> {
  const heap = await createHeap({ maxBytes: '1G' });
  const native = Array.from({ length: ELEMENTS }, (_, i) => i + fraction);
  let shared = heap.create<number[]>([]);
  const [push] = inTurns(TURNS, [
    () => {
      heap.release(shared);
      shared = pushAll(heap.create([]), fraction);
    },
  ]);
  await heap.collect();
  const round: Round = { 'push, ns': (push * 1e6) / ELEMENTS };
  const [ours, theirs] = [loopsFor('shared'), loopsFor('native')];
  for (const name of Object.keys(ours)) {
    requireSame(name, ours[name](shared), theirs[name](native));
    const [ourMs, theirMs] = inTurns(TURNS, [() => ours[name](shared), () => theirs[name](native)]);
    round[`${name}, ns`] = (ourMs * 1e6) / ELEMENTS;
    round[`${name} / native`] = ourMs / theirMs;
  }
  const short = heap.create(native.slice(0, 1000));
  const [longMs, shortMs] = inTurns(TURNS, [() => spliceNearFront(shared), () => spliceNearFront(short)]);
  round['splice near the front, ns'] = (longMs * 1e6) / SPLICES;
  round['splice, 1,000,000 elements / 1,000'] = longMs / shortMs;
  await heap.close();
  return round;
}

/** The time to move a long value in and out, over that of copying as many bytes into new memory. */
export async function longValues(): Promise<Round> {
  const heap = await createHeap({ maxBytes: '1G' });
  const bytes = Buffer.alloc(LONG_BYTES, 'some text, ');
  const values = {
    bytes: new Uint8Array(bytes),
    'Latin-1 text': bytes.toString('latin1'),
    'UTF-16 text': bytes.toString('utf16le'),
  };
  const round: Round = {};
  for (const [name, value] of Object.entries(values)) {
    const [copy, write, read] = inTurns(TURNS, [
      () => values.bytes.slice(),
      () => Object.assign(heap.root, { value }),
      () => requireSame(name, heap.toJS(heap.root.value).length, value.length),
    ]);
    round[`32 MiB of ${name}: in / a memory copy`] = write / copy;
    round[`32 MiB of ${name}: out / a memory copy`] = read / copy;
  }
  await heap.close();
  return round;
}
