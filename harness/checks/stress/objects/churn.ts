/**
 * What free threads do on the objects level, with V8's own collector and mostly without scopes. Dead handles fill the
 * heap again and again. It stays sound when a thread dies anywhere in it, and its live size is bounded.
 */
import { type Channel, constant, type Heap, type Mutex, registerClass, type Ticket } from 'slideheap';
import { codeOf } from '../../../run/errors.js';
import { expectEqual, type Random } from '../../../workloads/workload.js';
import { Cell, createSpecialValues } from './create-special-values.js';
import { type Item, newItem, tokenOf } from './world.js';

export interface World {
  items: Map<number, Item>;
  /** Its keys come and go. */
  record: Record<string, Item>;
  /** Each item is followed by its id. Splices move whole pairs. */
  pairs: (Item | number)[];
  channel: Channel<Item>;
  /** Its issuer redeems each in the end, so that the death of another thread loses none. */
  tickets: Map<number, Ticket<Item>>;
  constants: Map<number, object>;
  cell: Cell;
  mutex: Mutex;
  /** `credit` equals `debit` whenever the mutex is free, unless its owner died. */
  ledger: { credit: number; debit: number; deathsTold: number; added: number };
}

const PLACES = 64;
const HOT_PLACES = 4;
const PAIRS = 60;
const CHANNEL_CAPACITY = 8;
const KEPT_ITEMS = 16;
const LITTER = new Uint8Array(4000);
/** Threads let go by themselves as litter fills the heap. It takes a sudden need like this one to raise the alarm. */
const BOULDER_BYTES = 3 * 2 ** 20;
const BOULDER_ODDS = 40;
const IDS_OF_A_THREAD = 2 ** 32;

const { newConstant, tokenOfConstant } = createSpecialValues({ constant, registerClass });

export function createObjectsWorld(heap: Heap<World>): void {
  heap.scope(() => {
    Object.assign(heap.root, {
      items: new Map(),
      record: {},
      pairs: [],
      channel: heap.createChannel(CHANNEL_CAPACITY),
      tickets: new Map(),
      constants: new Map(),
      cell: new Cell(),
      mutex: heap.createMutex(),
      ledger: { credit: 0, debit: 0, deathsTold: 0, added: 0 },
    });
  });
}

/**
 * Checks all that is left, drops it, and returns how often the mutex's taker was told of a death. The threads have seen
 * `added` additions return, and each of `deaths` may have made one more.
 */
export function endObjectsWorld(heap: Heap<World>, added: number, deaths: number): number {
  return heap.scope(() => {
    const { root } = heap;
    transfer(root, () => {});
    checkPairs(heap.toJS(root.pairs));
    for (const item of [...root.items.values(), ...Object.values(root.record)]) tokenOf(item, true);
    for (const copy of root.constants.values()) tokenOfConstant(copy);
    expectEqual(root.items.size, [...root.items].length, "a Map's size");
    const { ledger } = root;
    if (ledger.added < added || ledger.added > added + deaths)
      throw new Error(`${added} additions and ${deaths} deaths have left a sum of ${ledger.added}`);
    for (const key of Object.keys(root)) Reflect.deleteProperty(root, key);
    return ledger.deathsTold;
  });
}

function checkPairs(pairs: World['pairs']): void {
  for (let i = 0; i < pairs.length; i += 2)
    if (tokenOf(pairs[i] as Item, true) !== `#${pairs[i + 1]}`) throw new Error('a splice has torn a pair');
}

function transfer({ mutex, ledger }: World, midway: () => void): void {
  const recover = (): void => {
    ledger.deathsTold++;
    ledger.debit = ledger.credit;
  };
  mutex.withLock(
    () => {
      expectEqual(ledger.debit, ledger.credit, "the locked ledger's debit");
      ledger.credit++;
      // A thread that throws unlocks the mutex on its way out, and nobody is told.
      try {
        midway();
      } finally {
        ledger.debit++;
      }
    },
    { recover },
  );
}

export class ObjectsChurn {
  /** The items that this thread has seen last, by their tokens. */
  private readonly kept = new Map<string, Item>();
  private ticket: Ticket<Item> | undefined;
  private lastId: number;
  /** Nothing but its handle ever holds it. */
  private readonly own: Item;

  constructor(
    private readonly heap: Heap<World>,
    private readonly random: Random,
    private readonly thread: { readonly stream: number; readonly isMortal: boolean },
    /** It is called where the thread holds handles or the mutex. */
    private readonly mayDie: () => void,
    private readonly onAdded: () => void,
  ) {
    this.lastId = thread.stream * IDS_OF_A_THREAD;
    this.own = heap.create(this.newItem());
  }

  operate(): void {
    if (this.random(8) === 0) this.heap.scope(() => this.change());
    else this.change();
    tokenOf(this.own, false);
    this.mayDie();
  }

  /** Takes back the thread's ticket, unless another thread has redeemed it. */
  finish(): void {
    this.redeem(this.ticket);
  }

  private change(): void {
    const { heap, random } = this;
    const { items, record, channel, ledger, tickets } = heap.root;
    const place = random(random(2) === 0 ? HOT_PLACES : PLACES);
    const item = this.see(items.get(place));
    const choice = random(18);
    if (choice < 3) items.set(place, this.newItem());
    else if (choice === 3) items.delete(place);
    else if (choice === 4)
      heap.compareAndSwap(items, place, item, this.see(record[`key ${place}`]) ?? this.newItem());
    else if (choice === 5) record[`key ${place}`] = item ?? this.newItem();
    else if (choice === 6) delete record[`key ${place}`];
    else if (choice < 9) this.splice(item ?? this.newItem());
    else if (choice === 9) channel.send(item ?? this.newItem(), 0);
    else if (choice === 10) this.see(channel.receive(0).value);
    else if (choice === 11) {
      heap.add(ledger, 'added', 1);
      this.onAdded();
    } else if (choice === 12) transfer(heap.root, this.mayDie);
    else if (choice === 13) this.passTicket(tickets, item);
    else if (choice === 14) this.survey(items);
    else if (choice === 15) this.replaceConstant(place);
    else if (choice === 16) this.relink(item);
    else this.litter();
  }

  /** Only the first thread and the mortal one drop boulders, so those in use never fill the heap. */
  private litter(): void {
    const { heap, thread } = this;
    for (let i = 0; i < HOT_PLACES; i++) heap.create(LITTER);
    if (!(thread.isMortal || thread.stream === 1) || this.random(BOULDER_ODDS) > 0) return;
    try {
      heap.create(new Uint8Array(BOULDER_BYTES));
    } catch (error) {
      // Live objects may lie so that no gap is large enough.
      if (codeOf(error) !== 'ERR_HEAP_FULL') throw error;
    }
  }

  private replaceConstant(place: number): void {
    const { constants } = this.heap.root;
    if (constants.has(place)) tokenOfConstant(constants.get(place));
    constants.set(place, newConstant(++this.lastId));
  }

  private relink(item: Item | undefined): void {
    const { heap } = this;
    const { cell } = heap.root;
    const before = cell.b as Item | null;
    if (before !== null) this.see(before);
    if (!heap.compareAndSwap(cell, 'b', before, item ?? this.newItem())) cell.b = null;
    if (heap.add(cell, 'sum', 1) % 1 !== 0.5) throw new Error('a double is torn');
  }

  private newItem(): Item {
    return newItem(++this.lastId);
  }

  /** Checks that an item is whole, and `===` to the one that this thread has kept with its id. */
  private see(item: Item | undefined): Item | undefined {
    if (item === undefined) return undefined;
    const { kept } = this;
    const token = tokenOf(item, true);
    if ((kept.get(token) ?? item) !== item)
      throw new Error(`${token} was read twice, and is not === to itself`);
    kept.set(token, this.heap.keep(item));
    if (kept.size > KEPT_ITEMS) {
      const [[oldToken, oldest]] = kept;
      if (tokenOf(oldest, true) !== oldToken)
        throw new Error(`the handle of ${oldToken} has become another's`);
      kept.delete(oldToken);
    }
    return item;
  }

  private splice(item: Item): void {
    const { pairs } = this.heap.root;
    const at = this.random(PAIRS) * 2;
    checkPairs(pairs.length > PAIRS * 2 ? pairs.splice(at, 2) : pairs.splice(at, 0, item, item.id));
  }

  private passTicket(tickets: World['tickets'], item: Item | undefined): void {
    const place = this.random(HOT_PLACES);
    this.redeem(tickets.get(place));
    if (item === undefined || this.thread.isMortal) return;
    this.finish();
    this.ticket = this.heap.ticket(item);
    tickets.set(place, this.ticket);
  }

  private redeem(ticket: Ticket<Item> | undefined): void {
    try {
      if (ticket !== undefined) this.see(this.heap.redeem(ticket));
    } catch (error) {
      if (codeOf(error) !== 'ERR_BAD_TICKET') throw error;
    }
  }

  private survey(items: World['items']): void {
    for (const item of (this.random(2) === 0 ? items : this.heap.toJS(items)).values()) tokenOf(item, true);
  }
}
