import { expect, test } from 'vitest';
import { median, spreadOf } from '../src/statistics.js';
import { labelled, tabulate } from '../src/table.js';
import { FORMATS } from '../src/units.js';

test.each([
  ['count', 1234567.5, '1,234,568'],
  ['count', -0.2, '0'],
  ['figure', 0.012345, '0.0123'],
  ['figure', -1234.5, '-1,234'],
  ['us', 0.1 + 0.2 - 0.3, '0 µs'],
  ['us', 0.412, '0.412 µs'],
  ['us', 999.4, '999 µs'],
  ['us', 999.6, '1 ms'],
  ['us', 12_345e6, '12,345 s'],
  ['ms', 1500, '1.5 s'],
  ['bytes', 0, '0 B'],
  ['bytes', 1010 * 1024, '1,010 KiB'],
  ['bytes', 2 ** 20 - 1, '1 MiB'],
  ['share', 0.9986, '99.9%'],
])('the %s %d reads %s', (unit, value, text) => {
  expect(FORMATS[unit](value)).toBe(text);
});

test('a table lines up by the columns of a terminal, and takes short rows', () => {
  expect(tabulate([['name', 'n', 'note'], ['倉庫', '10', 'x'], ['e\u0301']], 'lrl')).toEqual([
    'name   n  note',
    '倉庫  10  x',
    'e\u0301',
  ]);
  expect(labelled([['a label that is long', 'text']])).toEqual(['a label that is long text']);
});

test('a median sorts by value, and a spread leaves out what was not measured', () => {
  expect([median([10, 9, 100]), median([10, 9, 100, 20])]).toEqual([10, 15]);
  expect(spreadOf([3, Number.NaN, 1, Infinity])).toEqual({ median: 2, least: 1, most: 3 });
  expect(spreadOf([Number.NaN])).toBeUndefined();
});
