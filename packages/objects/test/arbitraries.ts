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
  if (value instanceof Uint8Array) return ['bytes', ...value];
  if (value instanceof Map) return ['map', value.size, ...[...value].map((entry) => entry.map(inner))];
  if (value instanceof Set) return ['set', value.size, ...[...value].map(inner)];
  return [
    Array.isArray(value) ? value.length : 'object',
    ...Object.entries(value).map(([key, part]) => [key, inner(part)]),
  ];
}
