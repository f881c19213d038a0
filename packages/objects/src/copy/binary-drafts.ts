/**
 * Drafts the ArrayBuffers, typed arrays and DataViews of one value.
 *
 * A view takes only its own bytes along, for a Node Buffer is often a small part of a pool. But bytes that the value
 * reaches in two ways stay the same bytes: views of an ArrayBuffer that is in the value too, and views of different types
 * that overlap. Uint8Arrays that overlap only each other, as a Buffer and its slices do, each stay one that raw code can take.
 */
import { FIXED, isBytes, type ViewType } from '../stored/binaries.js';
import { type BinaryDraft, DraftNode } from './draft.js';
import { getterOf, isBuffer, passes } from './kinds.js';

/** The key under which a shared typed array gives a native copy of itself, to any copy of the library. */
export const NATIVE_COPY = Symbol.for('slideheap.nativeCopy');

/** The size of the largest element. A range that views share starts at a multiple of it, so that each stays aligned. */
const ALIGNMENT = 8;

const TYPED_ARRAY: Uint8Array = Object.getPrototypeOf(Uint8Array.prototype);
const nameOf = getterOf<ViewType | undefined>(TYPED_ARRAY, Symbol.toStringTag);

function gettersOf(prototype: object) {
  return {
    buffer: getterOf<ArrayBuffer>(prototype, 'buffer'),
    offset: getterOf<number>(prototype, 'byteOffset'),
    length: getterOf<number>(prototype, 'byteLength'),
  };
}
const GETTERS = { typed: gettersOf(TYPED_ARRAY), data: gettersOf(DataView.prototype) };

function nativeViewOf(source: object): object {
  // Anything else is a `subarray` of a shared typed array.
  return ArrayBuffer.isView(source) ? source : Reflect.get(source, NATIVE_COPY);
}

/** Gives `undefined` if the view's ArrayBuffer is detached, or has shrunk away from it. */
function readView(source: object): BinaryDraft | undefined {
  const view = nativeViewOf(source);
  const type = isBuffer(view) ? 'Buffer' : (nameOf.call(view) ?? 'DataView');
  const { buffer, offset, length } = type === 'DataView' ? GETTERS.data : GETTERS.typed;
  if (!passes(type === 'DataView' ? length : TYPED_ARRAY.keys, view)) return undefined;
  const bytes = new Uint8Array(buffer.call(view), offset.call(view), length.call(view));
  return { type, bytes, maxLength: FIXED, buffer: undefined, offset: 0 };
}

function draftBuffer(bytes: Uint8Array, maxLength: number): BinaryDraft {
  return { type: 'Uint8Array', bytes, maxLength, buffer: undefined, offset: 0 };
}

/** Gives `undefined` if the ArrayBuffer is detached. */
function readBuffer(source: ArrayBuffer): BinaryDraft | undefined {
  try {
    return draftBuffer(new Uint8Array(source), source.resizable ? source.maxByteLength : FIXED);
  } catch {
    return undefined;
  }
}

/** Fills in the node of an ArrayBuffer or a view, and tells whether it has bytes to read. */
export function readBinary(node: DraftNode): boolean {
  node.payload = node.kind === 'buffer' ? readBuffer(node.source as ArrayBuffer) : readView(node.source);
  return node.payload !== undefined;
}

function draftOf(node: DraftNode): BinaryDraft {
  return node.payload as BinaryDraft;
}

function link(views: readonly DraftNode[], buffer: DraftNode, start: number): void {
  for (const view of views.map(draftOf)) {
    view.buffer = buffer;
    view.offset = view.bytes.byteOffset - start;
  }
}

/** Gives each run of views that overlap an ArrayBuffer of its own, and adds its node to `all`. */
function linkOverlaps(memory: ArrayBufferLike, views: DraftNode[], all: DraftNode[]): void {
  const startOf = (view: DraftNode): number => draftOf(view).bytes.byteOffset;
  views.sort((a, b) => startOf(a) - startOf(b));
  for (let first = 0, next = 1; first < views.length; first = next++) {
    let end = startOf(views[first]) + draftOf(views[first]).bytes.length;
    for (; next < views.length && startOf(views[next]) < end; next++)
      end = Math.max(end, startOf(views[next]) + draftOf(views[next]).bytes.length);
    const run = views.slice(first, next);
    if (run.length === 1 || run.every((view) => isBytes(draftOf(view).type))) continue;
    const start = startOf(views[first]) - (startOf(views[first]) % ALIGNMENT);
    const buffer = new DraftNode('buffer', memory, views[first].parts);
    // The bytes before the first view are none of the value's, and may be another Buffer's.
    const bytes = new Uint8Array(memory, start, end - start).slice().fill(0, 0, startOf(run[0]) - start);
    buffer.payload = draftBuffer(bytes, FIXED);
    buffer.first = views[first].first;
    buffer.next = views[first].next;
    views[first].next = buffer;
    all.push(buffer);
    link(run, buffer, start);
  }
}

/** Links the nodes that have bytes in common. `copiesBytes` then parts them all from the user's memory. */
export function finishBinaries(nodes: DraftNode[], copiesBytes: boolean): void {
  if (nodes.length > 1) {
    const groups = new Map<ArrayBufferLike, DraftNode[]>();
    for (const node of nodes) {
      const memory = draftOf(node).bytes.buffer;
      if (!groups.get(memory)?.push(node)) groups.set(memory, [node]);
    }
    for (const [memory, group] of groups) {
      if (group.length === 1) continue;
      const buffer = group.find(({ kind }) => kind === 'buffer');
      const views = group.filter((node) => node !== buffer);
      if (buffer === undefined) linkOverlaps(memory, views, nodes);
      else link(views, buffer, 0);
    }
  }
  if (!copiesBytes) return;
  for (const draft of nodes.map(draftOf)) if (draft.buffer === undefined) draft.bytes = draft.bytes.slice();
}

/** The draft of a Uint8Array or a Buffer that is by itself. */
export function loneBytesOf({ kind, payload }: DraftNode): BinaryDraft | undefined {
  const draft = payload as BinaryDraft;
  return kind === 'view' && isBytes(draft.type) && draft.buffer === undefined ? draft : undefined;
}

/** The bytes of a view, if it is a Uint8Array or a Buffer. */
export function loneBytesIn(view: object): BinaryDraft | undefined {
  const draft = readView(view);
  return draft && isBytes(draft.type) ? draft : undefined;
}
