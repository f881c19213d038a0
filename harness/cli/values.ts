/** Parsers for the values of flags. Commander puts the flag and the value before their messages. */

import { formatCount } from '@slideheap/figures/units';
import { InvalidArgumentError } from 'commander';
import { MAX_HEAP_BYTES, MIN_HEAP_BYTES } from '../run/settings.js';

type Parser<T> = (text: string) => T;

function toNumber(text: string): number {
  return /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
}

export function integerFrom(low: number, high: number): Parser<number> {
  return (text: string): number => {
    const value = toNumber(text);
    if (Number.isInteger(value) && value >= low && value <= high) return value;
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${formatCount(high)}.`);
  };
}

export function numberFrom(low: number, high: number): Parser<number> {
  return (text: string): number => {
    const value = toNumber(text);
    if (value >= low && value <= high) return value;
    throw new InvalidArgumentError(`Give a number from ${low} to ${formatCount(high)}.`);
  };
}

/** Values with commas between. Each counts once. */
export function listOf<T>(parse: Parser<T>): Parser<T[]> {
  return (text: string): T[] => [...new Set(text.split(',').map(parse))];
}

export function heapSize(text: string): number | 'auto' {
  if (text === 'auto') return text;
  const [, amount = '', unit] = text.match(/^([\d.]+) ?(?:([KMG])(?:i?B)?|B)?$/i) ?? [];
  const bytes = Math.floor(toNumber(amount) * 1024 ** (unit ? 1 + 'KMG'.indexOf(unit.toUpperCase()) : 0));
  if (bytes >= MIN_HEAP_BYTES && bytes <= MAX_HEAP_BYTES) return bytes;
  throw new InvalidArgumentError('Give a size from 4M to 4G, such as 512M, or auto.');
}

/** Refuses what looks like a flag, so that `--trace --json` does not write a file of that name. */
export function fileName(text: string): string {
  if (text !== '' && !text.startsWith('-')) return text;
  throw new InvalidArgumentError('Give the name of a file.');
}
