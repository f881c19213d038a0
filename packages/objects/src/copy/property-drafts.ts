/** Adds the values of an object's properties to its node's parts, and gives the node their keys. */
import { describe, HeapError } from '@slideheap/heap';
import { type Declaration, fitsField, misfit } from '../stored/fields.js';
import type { Shape } from '../stored/shape.js';
import type { ShapeTable } from '../stored/shape-table.js';
import { hasOtherKeys } from './array-drafts.js';
import { readerOnceHot } from './copier.js';
import { type Draft, type DraftNode, notShareable } from './draft.js';
import { draftInstance } from './instance-drafts.js';
import { isArguments } from './kinds.js';

/** Within `for…in`, V8 drops a call of this one, and not of `Object.hasOwn`. */
const isOwn = Object.prototype.hasOwnProperty;

/** The reading that a node belongs to. */
interface Context {
  readonly shapes: ShapeTable;
  pathOf(node: DraftNode): string;
}

/** For an object that may inherit something. A property that an earlier getter has deleted is left out, as by `structuredClone`. */
export function readOwnKeys(context: Context, node: DraftNode, source: Record<string, Draft>): void {
  const keys: string[] = [];
  for (const key of Object.keys(source)) {
    if (!isOwn.call(source, key)) continue;
    keys.push(key);
    node.parts.push(source[key]);
  }
  setKeys(context, node, keys);
}

/** Most objects have the shape that was guessed, and need no list of their own keys. */
export function readObject(context: Context, node: DraftNode, source: Record<string, Draft>): void {
  const { shapes } = context;
  const guess = shapes.guessNext();
  if (guess.reader?.(source, node.parts, 0) === true) {
    node.shape = guess;
    node.keys = guess.keys;
  } else readAnyKeys(context, node, source, guess);
  shapes.noteNext(node.shape);
}

function readAnyKeys(context: Context, node: DraftNode, source: Record<string, Draft>, guess: Shape): void {
  const { parts } = node;
  const expected = guess.keys;
  let keys: string[] | undefined;
  let count = 0;
  // V8 reads the values of a `for…in` by their positions, whatever the object's hidden class.
  for (const key in source) {
    if (!isOwn.call(source, key)) continue;
    if (keys === undefined && (count === expected.length || expected[count] !== key))
      keys = expected.slice(0, count);
    keys?.push(key);
    count++;
    parts.push(source[key]);
  }
  if (keys !== undefined || count < expected.length) setKeys(context, node, keys ?? expected.slice(0, count));
  else {
    node.shape = guess;
    node.keys = expected;
    guess.reader ??= readerOnceHot(guess);
  }
  if (isArguments(source, node.keys))
    throw notShareable(`an arguments object, at ${context.pathOf(node)}`, 'Store [...arguments].');
}

function setKeys(context: Context, node: DraftNode, keys: readonly string[]): void {
  node.shape = context.shapes.shapeWith(keys);
  node.keys = keys;
}

/** Reads the class and the properties of an instance, after any elements or entries. */
export function readInstance(context: Context, node: DraftNode): void {
  const { source, parts } = node;
  const instance = draftInstance(source, node.kind === 'array' ? parts.length - node.first : 0);
  const { keys } = instance;
  node.instance = instance;
  for (const key of keys) parts.push((source as Record<string, Draft>)[key]);
  setKeys(context, node, keys);
}

export function readFields(context: Context, node: DraftNode): void {
  const { source, parts } = node;
  const { type, fields, keys } = node.payload as Declaration;
  const place = (key: string): string =>
    `${describe(key)} of ${describe(type.name)}, at ${context.pathOf(node)},`;
  const other = Object.getOwnPropertyNames(source).find((key, i) => key !== keys[i] && !keys.includes(key));
  if (other !== undefined)
    throw new HeapError(
      'ERR_TYPE_MISMATCH',
      `The property ${place(other)} is not among the fields of its class. Declare it in registerClass.`,
    );
  node.keys = keys;
  for (const { key, holds } of fields) {
    const value = (source as Record<string, Draft>)[key];
    if (!fitsField(value, holds)) throw misfit(`The field ${place(key)}`, holds, value);
    parts.push(value);
  }
}

/** Reads the properties that an array has besides the elements that have been read. */
export function readExtras(context: Context, node: DraftNode): void {
  const { source, parts } = node;
  const present = parts.length - node.first;
  if (!hasOtherKeys(source, present, node.payload !== undefined)) return;
  const keys = Object.keys(source).slice(present);
  setKeys(context, node, keys);
  for (const key of keys) parts.push(Reflect.get(source, key));
}
