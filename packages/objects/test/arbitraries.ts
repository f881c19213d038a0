import fc from 'fast-check';

const EDGES = [
  0,
  -0,
  1,
  2 ** 29 - 1,
  2 ** 29,
  -(2 ** 29),
  -(2 ** 29) - 1,
  2 ** 31,
  Number.NaN,
  Infinity,
  0.5,
  0n,
  1n,
  -1n,
  '',
  '0',
  '1',
];
const text = fc.oneof(
  fc.string(),
  fc.array(fc.nat(0xffff), { maxLength: 6 }).map((units) => String.fromCharCode(...units)),
);

export const primitive = fc.oneof(
  fc.constantFrom(undefined, null, true, false, ...EDGES),
  fc.integer(),
  fc.double(),
  fc.bigInt(),
  text,
);

export const propertyKey = fc.oneof(
  fc.constantFrom(
    'a',
    'b',
    'c',
    '0',
    '1',
    '10',
    '01',
    '-1',
    '4294967294',
    '4294967295',
    '',
    'then',
    'object',
    'facade',
    'kind',
  ),
  text.filter((key) => !(key in {})),
);

export const TYPED_ARRAYS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
  ...(globalThis.Float16Array ? [globalThis.Float16Array] : []),
];

const buffer = fc.uint8Array({ minLength: 16, maxLength: 16 }).map((bytes) => bytes.buffer);
const viewType = fc.constantFrom(...TYPED_ARRAYS, DataView);

/** The values that have no other objects in them, and views that have an ArrayBuffer in common. */
const leaf = fc.oneof(
  buffer,
  fc.tuple(viewType, buffer).map(([View, bytes]) => new View(bytes)),
  fc.tuple(viewType, viewType, buffer).map(([A, B, bytes]) => [new A(bytes, 8), bytes, new B(bytes, 0, 1)]),
  fc
    .constantFrom('', 'a/b', '\n', '[/]\\/')
    .chain((source) => fc.constantFrom('', 'gi', 'suy').map((flags) => new RegExp(source, flags))),
  primitive.filter((value) => value !== undefined && value !== null).map((value) => Object(value)),
);

export const anyValue = fc.letrec((tie) => {
  const pairs = (key) => fc.array(fc.tuple(key, tie('value')), { maxLength: 5 });
  return {
    value: fc.oneof(
      { depthSize: 'small', maxDepth: 4 },
      primitive,
      pairs(propertyKey).map(Object.fromEntries),
      fc.array(tie('value'), { maxLength: 5 }),
      fc.sparseArray(tie('value'), { maxLength: 6 }),
      tie('value').map((extra) => Object.assign([1], { extra })),
      pairs(tie('value')).map((entries) => new Map(entries)),
      fc.array(tie('value'), { maxLength: 5 }).map((members) => new Set(members)),
      fc.date(),
      leaf,
      fc.uint8Array(),
      fc.array(fc.tuple(propertyKey, primitive), { minLength: 30, maxLength: 80 }).map(Object.fromEntries),
    ),
  };
}).value;

/** All that a program can see of a value, native or shared: order, holes, signs of zero, and which parts are one object. */
export function show(value, seen = new Map()) {
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return ['same as', seen.get(value)];
  seen.set(value, seen.size);
  const inner = (part) => show(part, seen);
  if (value instanceof Date) return ['date', value.getTime()];
  if (value instanceof RegExp) return ['regexp', value.source, value.flags];
  if ([Number, String, Boolean, BigInt].some((Box) => value instanceof Box)) return ['box', value.valueOf()];
  if (value instanceof ArrayBuffer) return ['buffer', ...new Uint8Array(value.slice())];
  if (value instanceof DataView)
    return [
      'data',
      value.byteOffset,
      ...Array.from({ length: value.byteLength }, (_, i) => value.getUint8(i)),
    ];
  if (value instanceof Object.getPrototypeOf(Int8Array))
    return [value.constructor.name, value.byteOffset, ...value];
  if (value instanceof Map) return ['map', value.size, ...[...value].map((entry) => entry.map(inner))];
  if (value instanceof Set) return ['set', value.size, ...[...value].map(inner)];
  return [
    Array.isArray(value) ? value.length : 'object',
    ...Object.entries(value).map(([key, part]) => [key, inner(part)]),
  ];
}
