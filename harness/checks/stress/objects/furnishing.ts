/** The first and the last thing that happens in a schedule: one player fills the root, and one audits and empties it. */
import { BLOCK_BYTES, BLOCK_FRONTIER } from '@slideheap/heap';
import { arrayOf, globalSlot, NULL } from '@slideheap/mutator';
import { type Address, createStored, TICKETS_OBJECT } from '@slideheap/objects';
import { FURNISHED } from '../../schedules/stage.js';
import { readAll, transact, useOwnKey } from './bookkeeping.js';
import { OWN, WITH_OWN_KEY } from './books.js';
import { PILE } from './pile.js';
import { Cell } from './special-values.js';
import { copy } from './surveys.js';
import type { User } from './user.js';
import { CHANNEL_CAPACITY, CONTAINERS, LONG_LIST, mapValues, type Token } from './world.js';

const Bytes = arrayOf('uint8');
const BALLAST = globalSlot('ballast', 'any');

/** Takes all of the heap but `spareBlocks`. */
export function cramp({ entrance, setting: { memory } }: User, spareBlocks: number): void {
  const blocks = memory.blockCount - memory.words[BLOCK_FRONTIER] - spareBlocks;
  entrance.mutate((m) => m.storeGlobal(BALLAST, Bytes.new(m, (blocks - 0.5) * BLOCK_BYTES)));
}

export function furnish(user: User): void {
  const { heap, setting } = user;
  heap.scope(() => {
    for (const [name, contents] of Object.entries(CONTAINERS)) {
      const container = mapValues(contents(), (token) => user.valueFor(token));
      heap.root[name] = name === 'struct' ? Object.assign(new Cell(), container) : container;
    }
    heap.root.channel = heap.createChannel(CHANNEL_CAPACITY);
    heap.root.pile = [...PILE];
    heap.root.mutex = heap.createMutex();
    heap.root.condition = heap.createCondition();
    // The Set has a deleted entry before three others, so that in pages its next insertion compacts it.
    heap.root.set = new Set(['spare', ...CONTAINERS.set()]);
    (heap.root.set as Set<Token>).delete('spare');
    // The list outgrows its store, and the new one has room at both ends for patches.
    const long = heap.root.long as unknown[];
    long.splice(LONG_LIST / 2, 0, 'spare');
    long.splice(LONG_LIST / 2, 1);
    if (!setting.keepsBooks) return;
    (heap.root.map as Map<Token, Token>).set(OWN, 0);
    Reflect.set(heap.root.record as object, OWN, 0);
  });
  setting.stage.words[FURNISHED] = 1;
}

/** For each container, a write that must take over from any writer that died. */
const LAST_WRITES: Record<keyof typeof CONTAINERS, [string, ...Token[]]> = {
  record: ['write', 'last', 1],
  short: ['push', 1],
  long: ['splice', 2, 0, 1],
  map: ['set', 'last', 1],
  set: ['add', 'last'],
  struct: ['addTo', 'count', 1],
};

function auditContainers(user: User): void {
  for (const [target, [name, ...args]] of Object.entries(LAST_WRITES) as [
    keyof typeof CONTAINERS,
    [string, ...Token[]],
  ][]) {
    const measure = (): unknown =>
      user.call(target, 'read', target === 'map' || target === 'set' ? 'size' : 'length');
    measure();
    copy(user, target);
    user.call(target, name, ...args);
    measure();
    copy(user, target);
  }
}

function auditBooks(user: User): void {
  readAll(user);
  transact(user, { steps: Object.entries(LAST_WRITES).map(([target, call]) => [target, ...call]) });
  readAll(user);
  for (const target of WITH_OWN_KEY) useOwnKey(user, target);
}

/** Puts all that is left in the history, and drops it. No other player may be there. */
export function audit(user: User, deaths: number): void {
  const { heap, m, entrance } = user;
  entrance.mutate((m) => m.storeGlobal(BALLAST, NULL));
  if (user.setting.keepsBooks) auditBooks(user);
  else auditContainers(user);
  for (let i = 0; i <= CHANNEL_CAPACITY; i++) user.call('channel', 'receive', 0);
  for (const posted of user.setting.board.tickets()) user.redeem(posted);
  // Only a thread that dies with a ticket in its hand can leave one that nobody knows of.
  const { containers, primitives } = createStored(m);
  const lost: string[] = [];
  m.mutate(() =>
    containers.forEach(TICKETS_OBJECT, (key) => lost.push(primitives.readStart(key as Address, 100)) > 0),
  );
  if (lost.length > deaths) throw new Error(`${lost.length} tickets are left after ${deaths} deaths`);
  for (const ticket of lost) heap.redeem(ticket);
  for (const key of Object.keys(heap.root)) delete heap.root[key];
}
