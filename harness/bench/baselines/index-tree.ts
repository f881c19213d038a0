/** A B+ tree of V8's own arrays, with the operations that the native warehouse needs. */

const CAPACITY = 32;

interface TreeNode<V> {
  readonly keys: number[];
  readonly slots: (V | TreeNode<V>)[];
}

/** The index of the last key that is at most `key`, or −1. */
function search(keys: readonly number[], key: number): number {
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (keys[middle] <= key) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class IndexTree<V> {
  size = 0;
  private root: TreeNode<V> = { keys: [], slots: [] };
  private height = 0;

  /** The key must be new. */
  insert(key: number, value: V): void {
    const right = this.insertInto(this.root, this.height, key, value);
    this.size++;
    if (!right) return;
    this.root = { keys: [this.root.keys[0], right.keys[0]], slots: [this.root, right] };
    this.height++;
  }

  removeFirst(): V {
    const value = this.removeFrom(this.root, this.height);
    this.size--;
    for (; this.height > 0 && this.root.keys.length === 1; this.height--)
      this.root = this.root.slots[0] as TreeNode<V>;
    return value;
  }

  scan(low: number, high: number, visit: (value: V) => void, node = this.root, level = this.height): void {
    const { keys, slots } = node;
    const last = search(keys, high);
    if (level === 0) for (let i = search(keys, low - 1) + 1; i <= last; i++) visit(slots[i] as V);
    else
      for (let i = Math.max(0, search(keys, low)); i <= Math.max(0, last); i++)
        this.scan(low, high, visit, slots[i] as TreeNode<V>, level - 1);
  }

  /** Returns the node's new right half, if it has split. */
  private insertInto(
    { keys, slots }: TreeNode<V>,
    level: number,
    key: number,
    value: V,
  ): TreeNode<V> | undefined {
    const index = level === 0 ? search(keys, key) : Math.max(0, search(keys, key));
    const slot = level === 0 ? value : this.insertInto(slots[index] as TreeNode<V>, level - 1, key, value);
    if (slot === undefined) return undefined;
    const slotKey = level === 0 ? key : (slot as TreeNode<V>).keys[0];
    if (index === keys.length - 1) {
      keys.push(slotKey);
      slots.push(slot);
    } else {
      keys.splice(index + 1, 0, slotKey);
      slots.splice(index + 1, 0, slot);
    }
    return keys.length > CAPACITY
      ? { keys: keys.splice(CAPACITY / 2), slots: slots.splice(CAPACITY / 2) }
      : undefined;
  }

  private removeFrom({ keys, slots }: TreeNode<V>, level: number): V {
    const first = slots[0];
    const value = level === 0 ? (first as V) : this.removeFrom(first as TreeNode<V>, level - 1);
    if (level === 0 || (first as TreeNode<V>).keys.length === 0) {
      keys.shift();
      slots.shift();
    }
    return value;
  }
}
