/** Writes all that `heap.root` reaches in a copy of the heap. It uses the copy up. */
import { FIRST_ELEMENT, HEADER, type HeapCopy, JOURNAL_ENTRY_WORDS, LENGTH } from '@slideheap/heap';
import {
  ABSENT,
  type Address,
  CAPACITY,
  type Declaration,
  FALSE,
  IS_CLOSED,
  integerIn,
  isAddress,
  isSmallInt,
  type Kind,
  NULL,
  PACKET,
  ROOT,
  ROOT_OBJECT,
  type Shape,
  type StoredValue,
  storedInCopy,
  TIME,
  TRUE,
  toHex,
  UNDEFINED,
} from '@slideheap/objects';
import { createDefinitionWriter } from './definitions.js';
import * as format from './format.js';
import { IntQueue } from './int-queue.js';
import { Output } from './output.js';
import { walkPacked } from './packed-body.js';
import { REPEATED, survey, TWIN } from './survey.js';

/** A flag in the header of a repeated cell: it has been written, and its log pointer has its number. */
const WRITTEN = 1 << 22;

const TAGS = new Map<StoredValue, number>([
  [UNDEFINED, format.UNDEFINED],
  [NULL, format.NULL],
  [FALSE, format.FALSE],
  [TRUE, format.TRUE],
  [ABSENT, format.HOLE],
  [ROOT, format.ROOT],
]);

/** `write` is given the body in parts, each of which is good only during the call. */
export function writeHeap(copy: HeapCopy, write: (bytes: Uint8Array) => void): void {
  const stored = storedInCopy(copy, copy.binary);
  const {
    cells,
    primitives,
    shapes,
    tables,
    lists,
    containers,
    byteArrays,
    binaries,
    classes,
    packedCells,
    rawTypes,
  } = stored;
  const { words, floats, kindOf, headOf } = cells;
  const out = new Output(write);
  const define = createDefinitionWriter(out);
  const postponed = new IntQueue();
  let numbered = 0;

  function writeValue(value: StoredValue, depth: number): void {
    if (isAddress(value)) writeCell(words[value + HEADER] & TWIN ? (words[value] as Address) : value, depth);
    else if (!isSmallInt(value)) out.byte(TAGS.get(value) as number);
    else {
      out.byte(format.INTEGER);
      out.integer(integerIn(value));
    }
  }

  function writeCell(cell: Address, depth: number): void {
    const kind = kindOf(cell);
    const flags = kind === 'number' ? 0 : words[cell + HEADER];
    if (flags & WRITTEN) {
      out.byte(format.AGAIN);
      out.count(words[cell]);
      return;
    }
    if (flags & REPEATED) {
      out.byte(format.NUMBERED);
      words[cell + HEADER] |= WRITTEN;
      words[cell] = numbered++;
    }
    if (kind === 'instance' || cells.isOfSubclass(cell)) {
      out.byte(format.INSTANCE);
      define.instanceType(classes.typeOf(cell));
    }
    if (!writeHead(cell, kind)) {
      writeLeaf(cell, kind);
      return;
    }
    writeContentsAt(cell, depth);
    const holder = containers.holderOf(cell);
    if (holder !== cell && holder !== NULL) writeCell(holder, depth);
  }

  /** Writes what comes before a container's contents, and tells whether the cell is a container. */
  function writeHead(cell: Address, kind: Kind): boolean {
    if (kind === 'object' || kind === 'instance') writeKeys(cell);
    else if (kind === 'array') {
      out.byte(containers.holderOf(cell) === NULL ? format.ARRAY : format.ARRAY_WITH_PROPERTIES);
      out.count(lists.length(cell));
    } else if (kind === 'map' || kind === 'set') {
      out.byte(kind === 'map' ? format.MAP : format.SET);
      out.count(tables.size(headOf(cell) as Address));
    } else if (kind === 'channel') {
      out.byte(format.CHANNEL);
      for (const count of [words[cell + CAPACITY], words[cell + IS_CLOSED], lists.length(cell)])
        out.count(count);
    } else if (kind === 'raw') {
      out.byte(format.STRUCT);
      define.declaration(rawTypes.of(cell).declaration as Declaration);
    } else if (kind === 'encoded') {
      out.byte(format.ENCODED);
      define.instanceType(classes.typeOf(cell));
    } else if (kind === 'constant' && !packedCells.isContents(headOf(cell) as Address)) {
      out.byte(format.CONSTANT);
      out.count(packedCells.weightOf(cell));
    } else return false;
    return true;
  }

  function writeKeys(object: Address): void {
    if (containers.hasTable(object)) {
      out.byte(format.DICTIONARY);
      out.count(tables.size(headOf(object) as Address));
      return;
    }
    const keys: string[] = [];
    containers.forEach(object, (key) => keys.push(key as string) > 0);
    out.byte(format.OBJECT);
    define.shape(shapes.table.shapeWith(keys) as Shape);
  }

  function writeContentsAt(container: Address, depth: number): void {
    if (depth === format.DEEPEST) postponed.add(container);
    else writeContents(container, depth + 1);
  }

  function writeContents(container: Address, depth: number): void {
    const kind = kindOf(container);
    if (kind === 'encoded' || kind === 'constant') writeValue(headOf(container), depth);
    else if (kind === 'raw') writeFields(container, depth);
    else if (kind === 'array' || kind === 'channel') {
      const head = headOf(container);
      for (let position = lists.startOf(head), end = lists.endOf(head); position < end; position++)
        writeValue(words[lists.wordOf(container, head, position)] as StoredValue, depth);
    } else
      containers.forEach(container, (key, value) => {
        if (typeof key === 'number') writeValue(key as StoredValue, depth);
        if (kind !== 'set') writeValue(value, depth);
        return true;
      });
  }

  function writeFields(struct: Address, depth: number): void {
    for (const { holds, at } of (rawTypes.of(struct).declaration as Declaration).fields) {
      if (holds === 'any') writeValue(words[struct + at] as StoredValue, depth);
      else if (holds === 'int32') out.integer(words[struct + at]);
      else out.double(floats[(struct + at) >> 1]);
    }
  }

  function writeLeaf(cell: Address, kind: Kind): void {
    if (kind === 'string') {
      const size = words[cell + LENGTH];
      out.byte(format.TEXT);
      out.count(size);
      out.bytes(stored.bytes, (cell + FIRST_ELEMENT) * 4, (size >> 1) << (size & 1));
    } else if (kind === 'number' || kind === 'piece' || kind === 'bigint') writePrimitive(cell);
    else if (kind === 'packed' || kind === 'constant')
      writePacked(kind === 'packed' ? cell : (headOf(cell) as Address));
    else if (kind === 'mutex' || kind === 'condition')
      out.byte(kind === 'mutex' ? format.MUTEX : format.CONDITION);
    else if (kind === 'date') {
      out.byte(format.DATE);
      out.double(floats[(cell + TIME) >> 1]);
    } else if (kind === 'regexp') {
      out.byte(format.REGEXP);
      out.text(primitives.readWhole(headOf(cell)) as string);
    } else if (kind === 'boxed') {
      out.byte(format.BOXED);
      if (isAddress(headOf(cell))) writePrimitive(headOf(cell));
      else writeValue(headOf(cell), 0);
    } else writeBinary(cell, kind);
  }

  function writePrimitive(box: StoredValue): void {
    const value = primitives.readWhole(box);
    out.byte(
      typeof value === 'number' ? format.DOUBLE : typeof value === 'bigint' ? format.BIGINT : format.TEXT,
    );
    if (typeof value === 'number') out.double(value);
    else out.text(typeof value === 'bigint' ? toHex(value) : (value as string));
  }

  function writeBinary(cell: Address, kind: Kind): void {
    const buffer = binaries.bufferOf(cell);
    const length = binaries.lengthOf(cell);
    out.byte(kind === 'buffer' ? format.ARRAY_BUFFER : buffer === NULL ? format.LONE_VIEW : format.VIEW);
    if (kind === 'buffer') out.double(binaries.maxLengthOf(cell));
    else out.byte(format.VIEWS.findIndex(([type]) => type === binaries.viewTypeOf(cell)));
    out.count(length);
    if (buffer === NULL) out.bytes(byteArrays.read(binaries.bytesOf(cell), 0, length));
    else {
      out.count(binaries.offsetOf(cell));
      writeCell(buffer, 0);
    }
  }

  /** Its classes follow the body, one for each instance, whose two bytes there are then zero. */
  function writePacked(contents: Address): void {
    packedCells.load(contents);
    const { bytes, numbers, text } = PACKET;
    const walked = walkPacked(bytes, text, PACKET.shapes);
    const types = walked.classes.map((at) => classes.withNumber(numbers.getUint16(at, true)));
    for (const at of walked.classes) numbers.setUint16(at, 0);
    out.byte(format.PACKED);
    out.count(PACKET.shapes.length);
    PACKET.shapes.forEach(define.shape);
    out.text(text);
    out.count(walked.length);
    out.bytes(bytes, 0, walked.length);
    types.forEach(define.instanceType);
  }

  for (let entry = 0; entry < copy.journal.length; entry += JOURNAL_ENTRY_WORDS)
    stored.undo.restore(copy.journal, entry);
  survey(stored);
  writeKeys(ROOT_OBJECT);
  writeContents(ROOT_OBJECT, 1);
  while (postponed.length > 0) writeContents(postponed.take() as Address, 1);
  out.flush();
}
