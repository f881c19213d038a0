/** Numbers through `heap.view`, set algebra, printing and instances of classes. They need `--expose-gc`. */
import { inspect } from 'node:util';
import { createHeap, type Heap, registerClass } from 'slideheap';
import { inTurns, type Round, requireSame } from './timing.js';

const FLOATS = 8_000_000;
const MEMBERS = 200_000;
const FEW_MEMBERS = 200;
const REPEATS = 50_000;
const PRINTS = 100;
const TURNS = 5;

class Point {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
}

class EncodedPoint extends Point {}

function repeated(heap: Heap, step: (i: number) => unknown): () => void {
  return () => {
    for (let i = 0; i < REPEATS; i++) heap.scope(() => void step(i));
  };
}

function nanosecondsEach(ms: number): number {
  return (ms * 1e6) / REPEATS;
}

function sumOfSquares(floats: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < floats.length; i++) sum += floats[i] * floats[i];
  return sum;
}

function numbers(heap: Heap): Round {
  const native = Float32Array.from({ length: FLOATS }, (_, i) => i % 100);
  const shared = heap.create(native);
  requireSame('the sum', sumOfSquares(heap.view(shared)), sumOfSquares(native));
  const [viewMs, nativeMs, makingMs] = inTurns(TURNS, [
    () => sumOfSquares(heap.view(shared)),
    () => sumOfSquares(native),
    repeated(heap, () => heap.view(shared)),
  ]);
  return {
    'a loop through a view, ns': (viewMs * 1e6) / FLOATS,
    'a loop through a view / native': viewMs / nativeMs,
    'making a view, ns': nanosecondsEach(makingMs),
  };
}

function algebra(heap: Heap): Round {
  const pair = new Set([1, 2]);
  const asking = (size: number): (() => void) => {
    const set = heap.create(new Set(Array(size).keys()));
    return repeated(heap, () => Reflect.get(set, 'isSupersetOf').call(set, pair));
  };
  const [largeMs, smallMs] = inTurns(TURNS, [asking(MEMBERS), asking(FEW_MEMBERS)]);
  return {
    'isSupersetOf two members, ns': nanosecondsEach(largeMs),
    'isSupersetOf, 200,000 members / 200': largeMs / smallMs,
  };
}

function printing(heap: Heap): Round {
  const native = new Map(Array.from({ length: MEMBERS }, (_, id) => [`key ${id}`, { id }]));
  const shared = heap.create(native);
  requireSame('the length of the text', inspect(shared).length, inspect(native).length);
  const [sharedMs, nativeMs] = inTurns(
    TURNS,
    [shared, native].map((map) => () => Array.from({ length: PRINTS }, () => inspect(map))),
  );
  return {
    'print a Map of 200,000, µs': (sharedMs * 1000) / PRINTS,
    'print a Map / native': sharedMs / nativeMs,
  };
}

function instances(heap: Heap): Round {
  registerClass(Point);
  registerClass(EncodedPoint, { encode: ({ x, y }) => [x, y], decode: ([x, y]) => new EncodedPoint(x, y) });
  const { root } = heap;
  const storing = (make: (i: number) => unknown): (() => void) =>
    repeated(heap, (i) => {
      root.value = make(i);
      return root.value.x;
    });
  const [instanceMs, plainMs, encodedMs] = inTurns(TURNS, [
    storing((i) => new Point(i, 1)),
    storing((i) => ({ x: i, y: 1 })),
    storing((i) => new EncodedPoint(i, 1)),
  ]);
  return {
    'store and read an instance, ns': nanosecondsEach(instanceMs),
    'an instance / a plain object': instanceMs / plainMs,
    'an encoded instance / a plain object': encodedMs / plainMs,
  };
}

export async function values(): Promise<Round> {
  const heap = await createHeap();
  const round = { ...numbers(heap), ...algebra(heap), ...printing(heap), ...instances(heap) };
  await heap.close();
  return round;
}
