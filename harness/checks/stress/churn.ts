/**
 * What free threads do under stress: every kind of operation, on one small graph, with no lock but the accounts'.
 * It stays sound when a thread dies anywhere in it, and its live size is bounded.
 */
import { arrayOf, globalSlot, type Handle, type Mutator, NULL, type Ref, ref, struct, Text } from 'slideheap';
import { mix } from '../../workloads/random.js';
import { expectEqual, type Random } from '../../workloads/workload.js';

const Numbers = arrayOf('int32');
/** `child` never changes, and `childKey` shows if its cell is used again. `parent` closes cycles. */
const Cell = struct('Churn.Cell', {
  key: 'int32',
  depth: 'int32',
  childKey: 'int32',
  child: ref('Churn.Cell'),
  parent: ref('Churn.Cell'),
  label: Text,
  payload: Numbers,
});
/** `credit` equals `debit` whenever the lock is free, unless its owner died. */
const Account = struct('Churn.Account', { guard: 'lock', credit: 'int32', debit: 'int32' });
const Cells = arrayOf(Cell);
const Accounts = arrayOf(Account);
const World = struct('Churn.World', { cells: Cells, accounts: Accounts, deathsTold: 'int32' });
const world = globalSlot('Churn.world', World);
type CellRef = Ref<'Churn.Cell'>;

const CELLS = 300;
const HOT_CELLS = 4;
const ACCOUNTS = 4;
const MAX_DEPTH = 5;
const LARGE_PAYLOAD_ODDS = 200;

export function createWorld(m: Mutator): void {
  const accounts = m.root(Accounts.new(m, ACCOUNTS));
  for (let i = 0; i < ACCOUNTS; i++) m.storeAt(accounts, i, Account.new(m));
  m.storeGlobal(world, World.new(m, { cells: Cells.new(m, CELLS), accounts }));
}

/** Checks every cell and account, drops them, and returns how often a lock's taker was told of a death. */
export function endWorld(m: Mutator): number {
  const root = m.loadGlobal(world);
  for (let i = 0; i < CELLS; i++) checkCell(m, m.loadAt(m.load(root, World.cells), i));
  for (let i = 0; i < ACCOUNTS; i++) transfer(m, i, () => {});
  m.storeGlobal(world, NULL);
  return m.getInt(root, World.deathsTold);
}

function checkCell(m: Mutator, first: CellRef): void {
  for (let cell = first; cell !== NULL; cell = m.load(cell, Cell.child)) {
    const [label, payload] = [m.load(cell, Cell.label), m.load(cell, Cell.payload)];
    const [child, parent] = [m.load(cell, Cell.child), m.load(cell, Cell.parent)];
    if (
      !m.is(cell, Cell) ||
      !m.is(label, Text) ||
      !m.is(payload, Numbers) ||
      (parent !== NULL && !m.is(parent, Cell))
    )
      throw new Error('a reachable object has been freed');
    const key = m.getInt(cell, Cell.key);
    expectEqual(Number(m.text(label)), key, "a cell's label");
    expectEqual(m.getIntAt(payload, m.length(payload) - 1), mix(key, 0), "a cell's payload");
    if (child !== NULL)
      expectEqual(m.getInt(child, Cell.key), m.getInt(cell, Cell.childKey), "the key of a cell's child");
    if (parent !== NULL)
      expectEqual(m.getInt(parent, Cell.childKey), key, "the key that a cell's parent has of it");
  }
}

function transfer(m: Mutator, index: number, midway: () => void): void {
  const root = m.loadGlobal(world);
  const account = m.loadAt(m.load(root, World.accounts), index);
  if (m.lock(account, Account.guard) === 'owner-died') {
    m.addInt(root, World.deathsTold, 1);
    m.setInt(account, Account.debit, m.getInt(account, Account.credit));
  }
  expectEqual(
    m.getInt(account, Account.debit),
    m.getInt(account, Account.credit),
    "a locked account's debit",
  );
  m.setInt(account, Account.credit, (m.getInt(account, Account.credit) + 1) | 0);
  midway();
  m.setInt(account, Account.debit, m.getInt(account, Account.credit));
  m.unlock(account, Account.guard);
}

export class Churn {
  private held: { readonly handle: Handle<CellRef>; readonly key: number } | undefined;

  /** `mayDie` is called at points where the thread holds roots or a lock. */
  constructor(
    private readonly random: Random,
    private readonly mayDie: () => void,
  ) {}

  operate(m: Mutator): void {
    const cells = m.load(m.loadGlobal(world), World.cells);
    const [from, to] = [this.index(), this.index()];
    const cell = m.loadAt(cells, from);
    const choice = this.random(16);
    checkCell(m, cell);
    if (choice < 7) m.storeAt(cells, to, this.grow(m, cell));
    else if (choice < 10) m.compareAndSwapAt(cells, to, m.loadAt(cells, to), cell);
    else if (choice < 13) {
      // For a while only this thread's root holds the cell.
      m.storeAt(cells, from, NULL);
      m.root(cell);
      if (choice === 10) m.blocking(this.mayDie);
      else m.safepoint();
      checkCell(m, cell);
      m.storeAt(cells, to, cell);
      m.unroot();
    } else if (choice < 14) m.copy(cells, Math.min(from, CELLS - 8), cells, Math.min(to, CELLS - 8), 8);
    else if (choice < 15 && cell !== NULL) this.swapHandle(m, cell);
    else {
      transfer(m, this.random(ACCOUNTS), () => {
        Cell.new(m);
        this.mayDie();
      });
    }
  }

  private index(): number {
    return this.random(this.random(2) === 0 ? HOT_CELLS : CELLS);
  }

  private grow(m: Mutator, below: CellRef): CellRef {
    const child = m.root(below !== NULL && m.getInt(below, Cell.depth) < MAX_DEPTH ? below : NULL);
    const key = this.random(2 ** 30);
    const payload = m.root(
      Numbers.new(m, 1 + this.random(this.random(LARGE_PAYLOAD_ODDS) === 0 ? 20_000 : 20)),
    );
    m.setIntAt(payload, m.length(payload) - 1, mix(key, 0));
    this.mayDie();
    const [depth, childKey] =
      child === NULL ? [0, 0] : [m.getInt(child, Cell.depth) + 1, m.getInt(child, Cell.key)];
    const cell = Cell.new(m, { key, depth, childKey, child, payload, label: Text.new(m, String(key)) });
    if (child !== NULL && this.random(2) === 0) m.store(child, Cell.parent, cell);
    m.unroot(2);
    return cell;
  }

  private swapHandle(m: Mutator, cell: CellRef): void {
    const { held } = this;
    this.held = { handle: m.hold(cell), key: m.getInt(cell, Cell.key) };
    if (!held) return;
    checkCell(m, held.handle.ref);
    expectEqual(m.getInt(held.handle.ref, Cell.key), held.key, 'the key of a held cell');
    held.handle.release();
  }
}
