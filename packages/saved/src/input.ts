/** Reads the numbers, texts and bytes of a body through a small window. It trusts nothing that it reads. */

/** Its message says what is wrong with a file, as in "it is empty". */
export class Damage extends Error {}

export function damaged(what: string): Damage {
  return new Damage(`it is damaged: ${what}`);
}

const WINDOW_BYTES = 2 ** 18;
/** After `ready`, so many bytes can be read with no further check. Past the end of the body they are nonsense, which the next call finds out. */
export const READY_BYTES = 256;
/** V8 has no longer string. */
const MAX_TEXT_LENGTH = 2 ** 29 - 24;

/** Fills `target` with the next bytes of the body. */
export type Source = (target: Uint8Array) => void;

export class Input {
  readonly bytes = Buffer.alloc(WINDOW_BYTES + READY_BYTES);
  readonly numbers = new DataView(this.bytes.buffer, this.bytes.byteOffset);
  at = 0;
  private end = 0;
  private spare = new ArrayBuffer(READY_BYTES);
  /** From here on, the window must be filled before it is read. */
  private limit = 0;
  /** The bytes that have yet to come into the window. */
  private unread: number;
  /** Each part of a container, and each byte or character, takes a byte of the body. This many are not yet spoken for. */
  private unclaimed: number;

  constructor(
    private readonly source: Source,
    length: number,
  ) {
    this.unread = length;
    this.unclaimed = length;
  }

  ready(): void {
    if (this.at >= this.limit) this.refill();
  }

  /** A whole number below 2³². */
  count(): number {
    const first = this.bytes[this.at++];
    return first < 0x80 ? first : this.longCount(first);
  }

  /** The number of parts that follow. So a short body cannot make its reader reserve much memory. */
  parts(most: number): number {
    const count = this.count();
    if (count > most) throw damaged('a value is larger than any can be');
    this.claim(count);
    return count;
  }

  claim(count: number): void {
    this.unclaimed -= count;
    if (this.unclaimed < 0) throw damaged('its values are longer than the file');
  }

  integer(): number {
    const count = this.count();
    return (count >>> 1) ^ -(count & 1);
  }

  double(): number {
    this.at += 8;
    return this.numbers.getFloat64(this.at - 8, true);
  }

  /** The head of a text: its length × 2, and 1 more if it is in UTF-16. */
  textSize(): number {
    const size = this.count();
    if (size >>> 1 > MAX_TEXT_LENGTH) throw damaged('a string is longer than any can be');
    this.claim(size >>> 1);
    return size;
  }

  text(): string {
    this.ready();
    return this.characters(this.textSize());
  }

  /** The rest of a text whose head has been read. */
  characters(size: number): string {
    const length = (size >> 1) << (size & 1);
    const encoding = size & 1 ? 'utf16le' : 'latin1';
    if (this.at + length <= this.end) {
      this.at += length;
      return this.bytes.toString(encoding, this.at - length, this.at);
    }
    const whole = Buffer.allocUnsafeSlow(length);
    this.copy(whole, 0, length);
    return whole.toString(encoding);
  }

  texts(): string[] {
    this.ready();
    const texts: string[] = [];
    for (let left = this.parts(Infinity); left > 0; left--) texts.push(this.text());
    return texts;
  }

  /** Copies the next `length` bytes to `target`, from `start` on. */
  copy(target: Uint8Array, start: number, length: number): void {
    for (let done = 0; done < length; ) {
      if (this.at >= this.end) this.refill();
      const size = Math.min(length - done, this.end - this.at);
      target.set(new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + this.at, size), start + done);
      this.at += size;
      done += size;
    }
  }

  /** The next `length` bytes, at the start of a buffer of whole words. They are good until the next call. */
  run(length: number): Uint8Array {
    if (length > this.spare.byteLength) this.spare = new ArrayBuffer(Math.ceil(length / 4) * 4);
    const run = new Uint8Array(this.spare, 0, length);
    this.copy(run, 0, length);
    return run;
  }

  finish(): void {
    if (this.at > this.end) throw damaged('it ends within a value');
    if (this.at < this.end || this.unread > 0) throw damaged('bytes follow its last value');
  }

  private longCount(first: number): number {
    let count = first & 0x7f;
    for (let shift = 7; shift < 35; shift += 7) {
      const group = this.bytes[this.at++];
      count |= (group & 0x7f) << shift;
      if (group < (shift === 28 ? 0x10 : 0x80)) return count >>> 0;
    }
    throw damaged('a number is too long');
  }

  private refill(): void {
    const kept = this.end - this.at;
    const size = Math.min(this.unread, WINDOW_BYTES - kept);
    if (kept < 0 || kept + size === 0) throw damaged('it ends within a value');
    this.bytes.copyWithin(0, this.at, this.end);
    this.source(this.bytes.subarray(kept, kept + size));
    this.unread -= size;
    this.at = 0;
    this.end = kept + size;
    this.limit = this.unread === 0 ? this.end : this.end - READY_BYTES;
  }
}
