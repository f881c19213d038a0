/** The values that a file refers to again, by their numbers. Each is alive, for it is part of what has been read. */
import { type Address, NULL } from '@slideheap/objects';
import { damaged } from './input.js';

/** The enclosure of what is in no constant and no encoded instance. */
export const OUTSIDE = NULL;
/** That of a string or a BigInt, which any value may hold. */
const ANYWHERE = -1;

export class Numbered {
  /** The constant or the encoded instance whose contents are being read. */
  enclosure: Address = OUTSIDE;
  /** In pairs: a value, and its enclosure. */
  private pairs = new Int32Array(1024);
  private count = 0;

  reserve(isPrimitive: boolean): number {
    if (this.count * 2 === this.pairs.length) {
      const larger = new Int32Array(this.pairs.length * 2);
      larger.set(this.pairs);
      this.pairs = larger;
    }
    this.pairs[this.count * 2 + 1] = isPrimitive ? ANYWHERE : this.enclosure;
    return this.count++;
  }

  set(number: number, value: Address): void {
    this.pairs[number * 2] = value;
  }

  get(number: number): Address {
    const value = number < this.count ? (this.pairs[number * 2] as Address) : NULL;
    const enclosure = this.pairs[number * 2 + 1];
    if (value !== NULL && (enclosure === ANYWHERE || enclosure === this.enclosure)) return value;
    throw damaged('a value refers to one that it cannot reach');
  }
}
