const SMALLEST = 1024;
/** `clear` calls, each with the stack under a quarter full, after which it gives memory back. */
const PATIENCE = 16;

/** From this many items on, the built-in copy makes up for the view that it needs. */
const LONG_COPY = 48;

export function copy(source: Int32Array, from: number, target: Int32Array, at: number, count: number): void {
  if (count >= LONG_COPY) target.set(source.subarray(from, from + count), at);
  else for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}

/** A work list. It lies outside the heap, so a full heap never keeps the collector from working. */
export class IntStack {
  items: Int32Array = new Int32Array(SMALLEST);
  length = 0;
  private underused = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  /** Pushes the first `count` items of `batch`. */
  pushAll(batch: Int32Array, count: number): void {
    copy(batch, 0, this.reserve(count), this.length, count);
    this.length += count;
  }

  /** Moves all items to the top of `other`. */
  moveTo(other: IntStack): void {
    other.pushAll(this.items, this.length);
    this.length = 0;
  }

  /** Makes room for `count` more items, which the caller writes past `length` in the array that it is given. */
  reserve(count: number): Int32Array {
    while (this.length + count > this.items.length) this.grow();
    return this.items;
  }

  /** Moves the top items to `batch`, at most `most` of them, and returns their number. */
  popInto(batch: Int32Array, most = batch.length): number {
    const count = Math.min(this.length, most);
    this.length -= count;
    copy(this.items, this.length, batch, 0, count);
    return count;
  }

  /** Copies as many items as fit to `batch`, from index `from` on, and returns their number. */
  copyInto(batch: Int32Array, from: number): number {
    const count = Math.min(this.length - from, batch.length);
    copy(this.items, from, batch, 0, count);
    return count;
  }

  pop(): number {
    return this.items[--this.length];
  }

  clear(): void {
    // A stack that was emptied by `pop` shows how deep it went in what it still holds: no item is 0.
    const quarter = this.items.length >> 2;
    const wasNeeded = this.length > quarter || this.items[quarter] !== 0;
    this.items[quarter] = 0;
    this.length = 0;
    this.underused = wasNeeded ? 0 : this.underused + 1;
    if (this.underused >= PATIENCE && quarter >= SMALLEST) this.items = new Int32Array(quarter);
  }

  /** Keeps the items that pass `test`, in order. */
  retain(test: (item: number) => boolean): void {
    const { items, length } = this;
    let kept = 0;
    for (let i = 0; i < length; i++) if (test(items[i])) items[kept++] = items[i];
    this.length = kept;
  }

  contents(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const larger = new Int32Array(this.items.length * 2);
    larger.set(this.items);
    this.items = larger;
  }
}
