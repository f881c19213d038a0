import type { Shape } from './shape.js';

const NO_SHAPES: readonly Shape[] = [];
const LEAST_BYTES = 4096;
/** A larger buffer is not kept for the next constant. */
const KEPT_BYTES = 2 ** 18;

/** A packed constant outside the heap, on its way in or out. `copy/pack.ts` has the format. */
class Packet {
  /** Three views of the body, and its length in bytes. */
  bytes = new Uint8Array(LEAST_BYTES);
  words = new Int32Array(this.bytes.buffer);
  numbers = new DataView(this.bytes.buffer);
  size = 0;
  /** All of its strings, joined. */
  text = '';
  shapes = NO_SHAPES;

  /** Makes room for a body of `size` bytes. */
  reserve(size: number): void {
    if (size > this.bytes.length) this.resize(Math.max((size + 3) & -4, this.bytes.length * 2));
  }

  clear(): void {
    this.size = 0;
    this.text = '';
    this.shapes = NO_SHAPES;
    if (this.bytes.length > KEPT_BYTES) this.resize(LEAST_BYTES);
  }

  private resize(length: number): void {
    const bytes = new Uint8Array(length);
    const [words, numbers] = [new Int32Array(bytes.buffer), new DataView(bytes.buffer)];
    bytes.set(this.bytes.subarray(0, this.size));
    // With no call between them, so that an overflow of the stack cannot part the views.
    this.bytes = bytes;
    this.words = words;
    this.numbers = numbers;
  }
}

/** No code of the user's runs while it is filled or read, so one serves all of a thread's heaps. */
export const PACKET = new Packet();
