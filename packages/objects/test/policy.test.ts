import { expect, test } from 'vitest';
import { decide } from '../src/handles/policy.js';

const MIB = 2 ** 20;
/** A thread in the middle of a turn, with a few handles, and room in both heaps. */
const CALM = {
  occasion: 'operation',
  done: 'nothing',
  wasFruitless: false,
  wasInexact: false,
  hasReleasedAll: false,
  isCollecting: false,
  isResting: false,
  canEndJob: true,
  held: 100,
  young: 0,
  unsettled: 100,
  hasNewHandles: true,
  live: MIB,
  lowestLive: MIB,
  maxBytes: 4096 * MIB,
  headroom: 1,
  lacking: 'nothing',
  used: 10 * MIB,
  limit: 4096 * MIB,
};
const GROWN = { live: 60 * MIB };
const LARGE = { lowestLive: 500 * MIB, live: 1000 * MIB };
const CRAMPED = { limit: 48 * MIB, used: 35 * MIB, held: 250_000 };
const CLUTTERED = { occasion: 'idle', held: 0, unsettled: 100_000, used: 20 * MIB };

test.each([
  ['all is calm', {}, 'nothing'],
  ['the heap has grown in a turn', GROWN, 'release unreached'],
  ['that has just been tried', { ...GROWN, done: 'release unreached' }, 'nothing'],
  ['the last attempt was in vain', { ...GROWN, wasFruitless: true }, 'nothing'],
  ['it has grown, but no handle was added', { ...GROWN, hasNewHandles: false }, 'nothing'],
  ['it has grown in a browser', { ...GROWN, canEndJob: false }, 'nothing'],
  ["it has grown by less than V8's own heap", { ...GROWN, used: 500 * MIB }, 'nothing'],
  ['a large heap has grown by its headroom', LARGE, 'nothing'],
  ['it has grown by twice its headroom', { ...LARGE, headroom: 0.5 }, 'release unreached'],
  ['a small heap is nearly full', { maxBytes: 4 * MIB, live: 3.5 * MIB }, 'release unreached'],
  [
    'many handles each pin a little garbage',
    { live: 17 * MIB, held: 500_000, used: 65 * MIB },
    'release unreached',
  ],
  ['many handles pin nothing', { held: 2_000_000, used: 230 * MIB }, 'nothing'],
  ["V8's heap looks full", CRAMPED, 'measure'],
  ['it was garbage', { ...CRAMPED, held: 100_000, used: 16 * MIB, done: 'measure' }, 'nothing'],
  ['it is full', { ...CRAMPED, done: 'measure' }, 'release unreached'],
  ['it is still full', { ...CRAMPED, done: 'release unreached' }, 'release all'],
  ['it is full again in the same turn', { ...CRAMPED, hasReleasedAll: true }, 'release all'],
  ["it is full of the program's own data", { limit: 200 * MIB, used: 170 * MIB, held: 10_000 }, 'nothing'],
  [
    'the turn has all the handles that it may',
    { held: 2 ** 23, used: 900 * MIB, done: 'release unreached' },
    'release all',
  ],
  [
    'a turn that has released all has many again',
    { hasReleasedAll: true, held: 300_000, used: 45 * MIB },
    'release all',
  ],
  ['all have just been released', { ...CRAMPED, done: 'release all' }, 'nothing'],
  [
    'another thread asks in the middle of a turn',
    { occasion: 'request', lacking: 'bytes' },
    'release unreached',
  ],
  [
    'that may have missed some',
    { occasion: 'request', lacking: 'bytes', done: 'release unreached', wasInexact: true },
    'release all',
  ],
  [
    'but only collect() asked',
    { occasion: 'request', done: 'release unreached', wasInexact: true },
    'nothing',
  ],
  ['another thread asks between turns', { occasion: 'request', held: 0 }, 'release all'],
  ['another thread lacks anchors', { occasion: 'request', lacking: 'anchors' }, 'release all'],
  ['a turn ends calmly', { occasion: 'turn', held: 0 }, 'nothing'],
  ['the heap has grown over many turns', { occasion: 'turn', held: 0, live: 40 * MIB }, 'collect soon'],
  ['V8 is collecting already', { occasion: 'turn', held: 0, ...GROWN, isCollecting: true }, 'nothing'],
  ['many handles are young', { occasion: 'turn', young: 30_000 }, 'collect young'],
  ['an idle thread has many handles', CLUTTERED, 'collect soon'],
  ['it has collected lately', { ...CLUTTERED, isResting: true }, 'nothing'],
  ['they are little beside its own data', { ...CLUTTERED, used: 500 * MIB }, 'nothing'],
])('%s', (_, facts, action) => {
  expect(decide({ ...CALM, ...facts })).toBe(action);
});
