/** Writes the numbers, texts and bytes of a body, and hands them on a buffer at a time. */
import { isWide } from '@slideheap/mutator';

const BUFFER_BYTES = 2 ** 20;
/** A number takes no more. */
const LONGEST_NUMBER = 8;
/** Up to this many bytes, a loop is faster than a call of `set`. */
const SHORT_RUN = 64;

export class Output {
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private at = 0;

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  flush(): void {
    this.write(this.buffer.subarray(0, this.at));
    this.at = 0;
  }

  byte(value: number): void {
    if (this.at === BUFFER_BYTES) this.flush();
    this.buffer[this.at++] = value;
  }

  /** A whole number below 2³². */
  count(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte(rest | 0x80);
    this.byte(rest);
  }

  integer(value: number): void {
    this.count(((value << 1) ^ (value >> 31)) >>> 0);
  }

  double(value: number): void {
    if (this.at + LONGEST_NUMBER > BUFFER_BYTES) this.flush();
    this.at = this.buffer.writeDoubleLE(value, this.at);
  }

  bytes(source: Uint8Array, from = 0, length = source.length): void {
    if (length <= SHORT_RUN) for (let i = 0; i < length; i++) this.byte(source[from + i]);
    else
      for (let done = 0; done < length; ) {
        if (this.at === BUFFER_BYTES) this.flush();
        const size = Math.min(length - done, BUFFER_BYTES - this.at);
        this.buffer.set(source.subarray(from + done, from + done + size), this.at);
        this.at += size;
        done += size;
      }
  }

  text(text: string): void {
    const wide = isWide(text);
    this.count(text.length * 2 + Number(wide));
    this.bytes(Buffer.from(text, wide ? 'utf16le' : 'latin1'));
  }

  texts(texts: readonly string[]): void {
    this.count(texts.length);
    for (const text of texts) this.text(text);
  }
}
