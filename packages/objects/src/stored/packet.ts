import type { InstanceType } from './classes.js';
import type { Shape } from './shape.js';

const LEAST_BYTES = 4096;
/** A larger buffer is not kept for the next constant. */
const KEPT_BYTES = 2 ** 18;
const NO_SHAPES: readonly Shape[] = [];

/** A constant that is packed, and belongs to no heap yet. `copy/packed-format.ts` describes its body. */
export interface Packed {
  readonly body: readonly number[] | Int32Array;
  /** All of its strings, joined. */
  readonly text: string;
  readonly shapes: readonly Shape[];
  /** Each instance's class, and the byte of the body at which a heap puts its number for that. */
  readonly classes: readonly (readonly [at: number, type: InstanceType])[] | undefined;
}

/** Three views of a body that is being written or read. */
export class Body {
  bytes = new Uint8Array(LEAST_BYTES);
  words = new Int32Array(this.bytes.buffer);
  numbers = new DataView(this.bytes.buffer);

  /** Makes room for `size` bytes. */
  reserve(size: number): void {
    if (size > this.bytes.length) this.resize(Math.max((size + 3) & -4, this.bytes.length * 2));
  }

  shrink(): void {
    if (this.bytes.length > KEPT_BYTES) this.resize(LEAST_BYTES);
  }

  private resize(length: number): void {
    const bytes = new Uint8Array(length);
    const [words, numbers] = [new Int32Array(bytes.buffer), new DataView(bytes.buffer)];
    bytes.set(this.bytes.subarray(0, length));
    // With no call between them, so that an overflow of the stack cannot part the views.
    this.bytes = bytes;
    this.words = words;
    this.numbers = numbers;
  }
}

class Packet extends Body {
  text = '';
  shapes = NO_SHAPES;

  clear(): void {
    this.text = '';
    this.shapes = NO_SHAPES;
    this.shrink();
  }
}

/** The constant that has been copied out of a heap, to be unpacked. No code of the user's runs meanwhile, so one serves a whole thread. */
export const PACKET = new Packet();
