/** How values lie in the heap. Nothing in this folder knows of handles. */
import { createAnchors, createTexts, type RawMutator } from '@slideheap/mutator';
import { createBinaries } from './binaries.js';
import { createByteArrays } from './byte-arrays.js';
import { createCells, type Views } from './cells.js';
import { createClasses } from './classes.js';
import { createContainers } from './containers.js';
import { createJournal } from './journal.js';
import { createKeys } from './keys.js';
import { createListChanges } from './list-changes.js';
import { createLists } from './lists.js';
import { createLocks } from './locks.js';
import { createPackedCells } from './packed-cells.js';
import { createPages } from './pages.js';
import { createPieces } from './pieces.js';
import { createPrefetch } from './prefetch.js';
import { createPrimitives } from './primitives.js';
import { RawTypes } from './raw-types.js';
import { createRecords } from './records.js';
import { createShapes } from './shapes.js';
import { createTables } from './tables.js';
import { createUndo } from './undo.js';

/** One thread's readers and writers of each layout. Given the `views` of a copy of the heap, the readers read that. */
export function createStored(m: RawMutator, views: Views = m.heap, alwaysInPieces = false) {
  // V8 specialises a closure on what it has captured only while there is no second one.
  const texts = views === m.heap ? m.texts : createTexts(views);
  const anchors = createAnchors(m);
  const journal = createJournal(m, anchors);
  const cells = createCells(m, views, journal);
  const locks = createLocks(m, cells);
  const { locked } = locks;
  const pages = createPages(m, cells, alwaysInPieces);
  const pieces = createPieces(m, cells, texts, alwaysInPieces);
  const primitives = createPrimitives(m, cells, texts, pieces);
  const keys = createKeys(cells, primitives, texts, pieces);
  const shapes = createShapes(m, cells, texts);
  const prefetch = createPrefetch(cells);
  const tables = createTables(m, cells, locks, keys, pages, prefetch);
  const records = createRecords({ cells, locked, primitives, keys, shapes, tables });
  const lists = createLists(cells, pages);
  const listChanges = createListChanges(cells, lists, locked);
  const byteArrays = createByteArrays(m, cells, views.binary, pages);
  const classes = createClasses(m, cells);
  const rawTypes = new RawTypes(m.heap, cells);
  return {
    texts,
    bytes: views.bytes,
    anchors,
    journal,
    cells,
    locked,
    isKeptByAnother: locks.isKeptByAnother,
    fieldsLocked: locks.fieldsLocked,
    pieces,
    primitives,
    keys,
    shapes,
    prefetch,
    tables,
    records,
    lists,
    listChanges,
    containers: createContainers({ cells, locked, shapes, tables, records, lists, listChanges }),
    byteArrays,
    binaries: createBinaries(cells, byteArrays),
    classes,
    packedCells: createPackedCells(m, { cells, shapes, texts, primitives, classes }, alwaysInPieces),
    rawTypes,
    undo: createUndo(m, { cells, journal, locks, primitives, byteArrays }),
  };
}

export type Stored = ReturnType<typeof createStored>;
