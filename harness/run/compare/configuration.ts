/** A configuration is written as parts between slashes, such as `rc/snapshot/prefetch=none`. Each is a flag of `run`. */
import { CYCLE_METHODS, PLANS, VIEWS } from '@slideheap/heap';
import { UsageError } from '../errors.js';

const FLAG_OF_NAME = new Map<string, string>([
  ...VIEWS.map((name) => [name, 'view'] as const),
  ...CYCLE_METHODS.map((name) => [name, 'cycles'] as const),
  // `none` alone is the plan.
  ...PLANS.map((name) => [name, 'plan'] as const),
  ['bacon-rajan', 'cycle-filters'],
]);
const WITH_VALUE = [
  'plan',
  'view',
  'cycles',
  'cycle-filters',
  'candidate-delay',
  'prefetch',
  'headroom',
  'collector-threads',
  'memory-order',
];
const SWITCHES = ['profile', 'debug', 'verify'];

function flagOf(part: string): [flag: string, value?: string] {
  const named = FLAG_OF_NAME.get(part);
  if (named) return [named, part];
  if (SWITCHES.includes(part)) return [part];
  const [, flag = '', value] = part.match(/^([\w-]+)=(.+)$/) ?? [];
  if (WITH_VALUE.includes(flag)) return [flag, value];
  throw new UsageError(
    `unknown part ${JSON.stringify(part)}. Give default, ${[...FLAG_OF_NAME.keys(), ...SWITCHES].join(', ')}, or ${WITH_VALUE.slice(3).join('=…, ')}=…`,
  );
}

export function flagsOf(configuration: string): string[] {
  const flags = configuration
    .split('/')
    .filter((part) => part !== 'default')
    .map(flagOf);
  const twice = flags.find(([flag], i) => flags.findIndex(([other]) => other === flag) !== i);
  if (twice)
    throw new UsageError(
      `it sets --${twice[0]} twice${flags.some(([, value]) => value === 'none') ? '. For counting alone, write cycles=none' : ''}`,
    );
  return flags.map((flag) => `--${flag.join('=')}`);
}
