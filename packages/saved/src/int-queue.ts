/** A queue of integers outside V8's heap. It takes memory only for those that it holds. */
export class IntQueue {
  length = 0;
  private items = new Int32Array(256);
  private first = 0;

  add(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items.subarray(this.first));
      larger.set(this.items.subarray(0, this.first), this.length - this.first);
      this.items = larger;
      this.first = 0;
    }
    this.items[(this.first + this.length++) & (this.items.length - 1)] = item;
  }

  take(): number {
    const item = this.items[this.first];
    this.first = (this.first + 1) & (this.items.length - 1);
    this.length--;
    return item;
  }
}
