/** The calls that random programs make on each container. They use few keys and indexes, so that the threads keep meeting. */
import { BOOKS } from './books.js';
import { READS } from './calls.js';
import { type Container, isConstantToken, KEYS, LONG_LIST, type Token } from './world.js';

export interface Dice {
  random(bound: number): number;
  /** A primitive, an item in hand, a new item or a constant. */
  value(): Token;
  /** A small number or an item in hand, which a place may well hold. */
  likely(): Token;
}

/** Gives a call's name and its arguments. */
type Choice = (dice: Dice) => [string, ...Token[]];

const WAITS_MS = [0, 0, 0.2, 2];
const CLOSING_ODDS = 4;

const property = ({ random }: Dice): Token => KEYS[random(KEYS.length)];
const key = (dice: Dice): Token => (dice.random(3) === 0 ? dice.likely() : property(dice));
const slot = ({ random }: Dice): Token => KEYS[random(2)];
const numeric = ({ random }: Dice): Token => ['sum', 'count'][random(2)];
const waitMs = ({ random }: Dice): Token => WAITS_MS[random(WAITS_MS.length)];
const values = (dice: Dice, least: number): Token[] =>
  Array.from({ length: least + dice.random(2) }, dice.value);

/** A constant is no key. */
function member(dice: Dice): Token {
  const value = dice.value();
  return isConstantToken(value) ? dice.likely() : value;
}

function updates(place: (dice: Dice) => Token): Record<string, Choice> {
  return {
    add: (dice) => ['addTo', place(dice), 1],
    compareAndSwap: (dice) => ['compareAndSwap', place(dice), dice.likely(), dice.value()],
  };
}

function properties(place: (dice: Dice) => Token): Record<string, Choice> {
  return {
    read: (dice) => ['read', place(dice)],
    in: (dice) => ['in', place(dice)],
    write: (dice) => ['write', place(dice), dice.value()],
    remove: (dice) => ['remove', place(dice)],
    ...updates(place),
  };
}

function elements(index: (dice: Dice) => number, length: number): Record<string, Choice> {
  return {
    ...properties(index),
    length: () => ['read', 'length'],
    resize: ({ random }) => ['write', 'length', length - 2 + random(4)],
    push: (dice) => ['push', ...values(dice, 1)],
    pop: () => ['pop'],
    shift: () => ['shift'],
    unshift: (dice) => ['unshift', ...values(dice, 1)],
    insert: (dice) => ['splice', index(dice), dice.random(2), ...values(dice, 1)],
    excise: (dice) => ['splice', index(dice), 1 + dice.random(2)],
  };
}

const MEMBERS: Record<string, Choice> = {
  has: (dice) => ['has', key(dice)],
  size: () => ['read', 'size'],
  delete: (dice) => ['delete', key(dice)],
};

export const CHOICES: Record<Container, Record<string, Choice>> = {
  record: properties(property),
  short: { ...elements(({ random }) => random(4), 3), reverse: () => ['reverse'] },
  // Near either end, where a splice is a small patch.
  long: elements(({ random }) => (random(3) === 0 ? LONG_LIST - 6 : 1) + random(4), LONG_LIST),
  map: {
    ...MEMBERS,
    ...updates(key),
    get: (dice) => ['get', key(dice)],
    set: (dice) => ['set', key(dice), dice.value()],
    getOrInsert: (dice) => ['getOrInsert', key(dice), dice.value()],
  },
  set: {
    ...MEMBERS,
    add: (dice) => ['add', dice.random(2) === 0 ? key(dice) : member(dice)],
    clear: () => ['clear'],
  },
  struct: {
    read: (dice) => ['read', dice.random(4) === 0 ? numeric(dice) : slot(dice)],
    write: (dice) =>
      dice.random(4) === 0 ? ['write', numeric(dice), dice.random(3)] : ['write', slot(dice), dice.value()],
    add: (dice) => ['addTo', dice.random(3) === 0 ? slot(dice) : numeric(dice), 1],
    compareAndSwap: updates(slot).compareAndSwap,
  },
  channel: {
    size: () => ['read', 'size'],
    send: (dice) => ['send', dice.value(), waitMs(dice)],
    receive: (dice) => ['receive', waitMs(dice)],
    close: (dice) => (dice.random(CLOSING_ODDS) === 0 ? ['close'] : ['send', dice.value(), 0]),
  },
};

const OF_CONTAINERS = Object.entries(CHOICES).flatMap(([container, choices]) =>
  Object.entries(choices)
    .filter(([, choose]) => !READS.has(choose({ random: () => 0, value: () => 0, likely: () => 0 })[0]))
    .map(([name]) => `${container} ${name}`),
);

/** Each choice that changes its container, as in `long insert`, and the two ends of a transaction. */
export const CHANGES: readonly string[] = [...OF_CONTAINERS, `${BOOKS} commit`, `${BOOKS} undo`];
