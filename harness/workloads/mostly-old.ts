/**
 * A large table that is read often and changed seldom. A collector that traces pays for the whole table in every
 * collection, and one that counts pays only for the changes. An operation is one query.
 */
import { arrayOf, globalSlot, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { mix } from './random.js';
import { type Context, expectEqual, type Random, type Workload } from './workload.js';

const Detail = struct('Detail', { checksum: 'int32' });
export const Row = struct('Row', { key: 'int32', version: 'int32', detail: Detail });
const Rows = arrayOf(Row);
const Match = struct('Match', { row: Row, next: ref('Match') });
export const table = globalSlot('mostly-old.table', Rows);

/** A row, its detail and its slot. */
const ROW_BYTES = 24 + 16 + 4;
const ROWS_A_QUERY = 32;
const UPDATE_ONE_IN = 8;

function newRow(m: Mutator, key: number, version: number): Ref<'Row'> {
  return Row.new(m, { key, version, detail: Detail.new(m, { checksum: mix(key, version) }) });
}

function checkRow(m: Mutator, row: Ref<'Row'>, key: number): void {
  const checksum = m.getInt(m.load(row, Row.detail), Detail.checksum);
  expectEqual(m.getInt(row, Row.key), key, 'the key of a row');
  expectEqual(checksum, mix(key, m.getInt(row, Row.version)), 'the checksum of a row');
}

/** Lists a range of rows, and then checks the list. */
function query(m: Mutator, random: Random, size: number): void {
  const rows = m.loadGlobal(table);
  const first = random(size - ROWS_A_QUERY + 1);
  let list: Ref<'Match'> = NULL;
  for (let key = first + ROWS_A_QUERY - 1; key >= first; key--)
    list = Match.new(m, { row: m.loadAt(rows, key), next: list });
  for (let key = first; list !== NULL; key++, list = m.load(list, Match.next))
    checkRow(m, m.load(list, Match.row), key);
}

export function mostlyOldWorkload(size: number): Workload {
  return {
    liveBytes: size * ROW_BYTES,

    setup(m: Mutator): void {
      const rows = Rows.new(m, size);
      m.storeGlobal(table, rows);
      for (let key = 0; key < size; key++) m.storeAt(rows, key, newRow(m, key, 0));
    },

    operation(m: Mutator, { random }: Context): void {
      query(m, random, size);
      if (random(UPDATE_ONE_IN) > 0) return;
      const key = random(size);
      m.storeAt(m.loadGlobal(table), key, newRow(m, key, random(2 ** 30)));
    },

    check(m: Mutator): void {
      const rows = m.loadGlobal(table);
      for (let key = 0; key < size; key++) {
        checkRow(m, m.loadAt(rows, key), key);
        m.safepoint();
      }
    },

    teardown(m: Mutator): void {
      m.storeGlobal(table, NULL);
    },
  };
}
