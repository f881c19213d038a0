/** Gives equal lists of keys one `Shape`, for as long as they are in use, and guesses which list comes next. */
import { SLICE_SLOTS } from '@slideheap/heap';
import { Shape } from './shape.js';

/** With its shape, that many values fill one slice of a store. */
const MAX_KEYS = SLICE_SLOTS - 1;
const MAX_CHARACTERS = 4096;
export const TABLE_BITS = 13;
/** A list of keys may stand in any of this many adjacent places of its table. */
const WAYS = 4;
/** The number of guesses. */
export const PLACES = 1024;
const LENGTHS_MASK = PLACES - 1;

function hasKeys({ keys }: Shape, wanted: readonly string[]): boolean {
  if (keys.length !== wanted.length) return false;
  for (let i = 0; i < keys.length; i++) if (keys[i] !== wanted[i]) return false;
  return true;
}

export class ShapeTable {
  private readonly byKeys: (Shape | undefined)[] = Array(1 << TABLE_BITS).fill(undefined);
  /** The first guess, by the lengths of the keys, which cost far less to read than their characters. */
  private readonly byLengths: (Shape | undefined)[] = Array(PLACES).fill(undefined);
  /** For each place in `byLengths`, that of the shape which was last copied in after it. */
  private readonly successors = new Int32Array(PLACES);
  private readonly noKeys = new Shape([], 0, this);
  private lastPlace = 0;

  /** The shape of a list of keys, unless they are too many or too long to have one. */
  shapeWith(keys: readonly string[]): Shape | undefined {
    if (keys.length > MAX_KEYS) return undefined;
    const { byLengths } = this;
    let lengths = keys.length;
    for (let i = 0; i < keys.length; i++) lengths = (lengths * 31 + keys[i].length) & LENGTHS_MASK;
    const likely = byLengths[lengths];
    if (likely === undefined || !hasKeys(likely, keys)) byLengths[lengths] = this.search(keys, lengths);
    return byLengths[lengths];
  }

  /** The shape that the next object to be copied in will have, if objects come in the same order as before. */
  guessNext(): Shape {
    return this.byLengths[this.successors[this.lastPlace]] ?? this.noKeys;
  }

  noteNext(shape: Shape | undefined): void {
    if (shape === undefined) return;
    this.successors[this.lastPlace] = shape.place;
    this.lastPlace = shape.place;
  }

  private search(keys: readonly string[], lengths: number): Shape | undefined {
    const { byKeys } = this;
    const count = keys.length;
    let hash = count;
    let characters = 0;
    for (let i = 0; i < count; i++) {
      const { length } = keys[i];
      const ends = length === 0 ? 0 : (keys[i].charCodeAt(0) << 8) ^ keys[i].charCodeAt(length - 1);
      hash = Math.imul(hash ^ (hash >>> 15) ^ (length << 16) ^ ends, 0x9e3779b1);
      characters += length;
    }
    if (characters > MAX_CHARACTERS) return undefined;
    const first = (hash >>> (32 - TABLE_BITS)) & -WAYS;
    for (let place = first; place < first + WAYS; place++) {
      const shape = byKeys[place];
      if (shape !== undefined && hasKeys(shape, keys)) return shape;
    }
    const shape = new Shape(keys.slice(), lengths, this);
    for (let place = first + WAYS - 1; place > first; place--) byKeys[place] = byKeys[place - 1];
    byKeys[first] = shape;
    return shape;
  }
}
