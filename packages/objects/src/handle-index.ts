import type { Handle } from './handle.js';

const LEAST_BUCKETS = 256;

/** Handles by their objects, chained through themselves. A native Map costs a scope several times as much. */
export class HandleIndex {
  size = 0;
  private buckets: (Handle | undefined)[] = Array(LEAST_BUCKETS).fill(undefined);
  private shift = Math.clz32(LEAST_BUCKETS - 1);

  get(object: number): Handle | undefined {
    let handle = this.buckets[this.bucketOf(object)];
    while (handle !== undefined && handle.object !== object) handle = handle.next;
    return handle;
  }

  add(handle: Handle): void {
    if (this.size === this.buckets.length) this.grow();
    this.link(handle);
    this.size++;
  }

  /** Does nothing if the handle is not there. */
  delete(handle: Handle): void {
    const bucket = this.bucketOf(handle.object);
    let before = this.buckets[bucket];
    if (before === handle) this.buckets[bucket] = handle.next;
    else {
      while (before !== undefined && before.next !== handle) before = before.next;
      if (before === undefined) return;
      before.next = handle.next;
    }
    handle.next = undefined;
    this.size--;
  }

  /** Empties the index. The handles are unchained, so that none keeps another from being collected. */
  drain(): Handle[] {
    const handles = this.all();
    this.buckets = Array(LEAST_BUCKETS).fill(undefined);
    this.shift = Math.clz32(LEAST_BUCKETS - 1);
    this.size = 0;
    for (const handle of handles) handle.next = undefined;
    return handles;
  }

  private all(): Handle[] {
    const handles: Handle[] = [];
    for (const first of this.buckets)
      for (let handle = first; handle !== undefined; handle = handle.next) handles.push(handle);
    return handles;
  }

  private bucketOf(object: number): number {
    return Math.imul(object, 0x9e3779b1) >>> this.shift;
  }

  private link(handle: Handle): void {
    const bucket = this.bucketOf(handle.object);
    handle.next = this.buckets[bucket];
    this.buckets[bucket] = handle;
  }

  /** It makes no call once it has begun to move handles, so an overflow of the stack cannot lose any. */
  private grow(): void {
    const handles = this.all();
    const buckets = Array(this.buckets.length * 2).fill(undefined);
    const shift = this.shift - 1;
    for (let i = 0; i < handles.length; i++) {
      const bucket = Math.imul(handles[i].object, 0x9e3779b1) >>> shift;
      handles[i].next = buckets[bucket];
      buckets[bucket] = handles[i];
    }
    this.buckets = buckets;
    this.shift = shift;
  }
}
