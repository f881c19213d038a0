/**
 * A struct's `new`. It reads all of the user's values first, for a getter may allocate. It moves the run's
 * cursor last, so a thread that dies on the way leaves no half-made object.
 */
import { CELL_WORDS, CLASS_OF_SIZE, HEADER, REQUEST, RUN_LIMIT, RUN_WORDS, RUNS } from '@slideheap/heap';
import type { Builder } from './builder.js';
import type { FieldLayout, Layout } from './layout.js';

type Values = Readonly<Record<string, number | undefined>>;
type Constructor = (m: Builder, values?: Values) => number;

const NO_VALUES: Values = Object.freeze({});

function isInherited(field: FieldLayout): boolean {
  return field.name in NO_VALUES;
}

function readSource(field: FieldLayout): string {
  if (field.kind === 'lock') return '0';
  const key = JSON.stringify(field.name);
  return isInherited(field) ? `(Object.hasOwn(values, ${key}) ? values[${key}] : 0)` : `values[${key}]`;
}

/** `undefined | 0` is 0 too, but V8 gets there by way of NaN and a call. */
function convertSource({ kind, offset }: FieldLayout): string {
  return `a${offset} === undefined ? 0 : ${kind === 'float64' ? `+a${offset}` : `a${offset} | 0`}`;
}

/**
 * Each struct gets code of its own. `create` is small enough for V8 to inline into any caller, which then never
 * builds the object of values, whether `make` is inlined too or not. The rare steps are in `slowly`, where they take
 * none of the caller's budget for inlining. It finishes the object too, so that `make` saves no value across a call.
 *
 * `first` has the header in the first heap that made such an object. Its fields are written once, so V8 takes them for constants.
 */
function compile(layout: Layout): Constructor {
  const { fields, index } = layout;
  const sizeClass = CLASS_OF_SIZE[layout.size];
  const slots = fields.filter(({ kind }) => kind === 'slot').map(({ offset }) => `v${offset}`);
  const write = ({ kind, offset }: FieldLayout): string =>
    kind === 'float64'
      ? `m.floats[(object + ${offset}) >> 1] = v${offset};`
      : `words[object + ${offset}] = v${offset};`;
  const values = fields.map(({ offset }) => `v${offset}`);
  const locate = `const words = m.words; const run = m.record + ${RUNS + sizeClass * RUN_WORDS};`;
  const read = `object = words[run]; header = m.numbers[${index}];`;
  const lacks = (polled: string): string =>
    `object >= words[run + ${RUN_LIMIT}] || words[${REQUEST}] !== m.${polled} || header === 0`;
  const fill = `
      words[object] = m.birth;
      words[object + ${HEADER}] = header;
      ${fields.map(write).join('\n')}
      words[run] = object + ${CELL_WORDS[sizeClass]};
      return object;`;
  const source = `'use strict';
    const first = new (class {})();
    const slowly = (m, ${values}) => {
      ${locate}
      let object, header;
      ${read}
      if (${lacks('polled')}) {
        if (!m.continueRun(layout)) m.prepare(layout, [${slots}]);
        ${read}
      }
      if (first.numbers === undefined) { first.header = header; first.numbers = m.numbers; }
      if (m.careful === true) { ${slots.map((slot) => `m.snoop(${slot});`).join(' ')} }
      ${fill}
    };
    const make = (m, ${fields.map(({ offset }) => `a${offset}`)}) => {
      ${fields.map((field) => `const v${field.offset} = ${convertSource(field)};`).join('\n')}
      ${locate}
      const object = words[run];
      const header = m.numbers === first.numbers ? first.header : m.numbers[${index}];
      if (${lacks('quiet')}) return slowly(m, ${values});
      ${fill}
    };
    return function create(m, values) {
      if (m.debug === true) m.checkValues(layout, values === undefined ? NO_VALUES : values);
      return make(m, ${fields.map((field) => `values === undefined ? 0 : ${readSource(field)}`)});
    };`;
  return new Function('layout', 'NO_VALUES', source)(layout, NO_VALUES);
}

/** The same steps, for a host that forbids code from strings. */
function interpret(layout: Layout): Constructor {
  const { fields } = layout;
  const sizeClass = CLASS_OF_SIZE[layout.size];
  const slotCount = fields.filter(({ kind }) => kind === 'slot').length;
  return (m: Builder, values: Values = NO_VALUES): number => {
    if (m.debug) m.checkValues(layout, values);
    const contents = fields.map((field) => {
      if (field.kind === 'lock' || (isInherited(field) && !Object.hasOwn(values, field.name))) return 0;
      const value = values[field.name] ?? 0;
      return field.kind === 'float64' ? +value : value | 0;
    });
    const slots = contents.slice(0, slotCount);
    if (!m.continueRun(layout)) m.prepare(layout, slots);
    for (const slot of slots) m.snoop(slot);
    const { words } = m;
    const run = m.record + RUNS + sizeClass * RUN_WORDS;
    const object = words[run];
    words[object] = m.birth;
    words[object + HEADER] = m.numbers[layout.index];
    for (const [i, { kind, offset }] of fields.entries()) {
      if (kind === 'float64') m.floats[(object + offset) >> 1] = contents[i];
      else words[object + offset] = contents[i];
    }
    words[run] = object + CELL_WORDS[sizeClass];
    return object;
  };
}

export function createConstructor(layout: Layout): Constructor {
  try {
    return compile(layout);
  } catch (error) {
    if (error instanceof EvalError) return interpret(layout);
    throw error;
  }
}
