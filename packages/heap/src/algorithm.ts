/** The family of collectors: what can be chosen, what the defaults are, and which combinations make no sense. */
import { describe, invalid } from './errors.js';

export const PLANS = ['rc', 'age-oriented', 'generational', 'mark-sweep', 'none'] as const;
export const VIEWS = ['sliding', 'snapshot', 'stop-the-world'] as const;
export const CYCLE_METHODS = ['trial-deletion', 'backup-trace', 'adaptive', 'none'] as const;
const PAPERS_FILTERS = ['acyclic', 'known-live', 'early-blackening'] as const;
export const CYCLE_FILTERS = [...PAPERS_FILTERS, 'uncounted'] as const;
export const CANDIDATE_DELAYS = [0, 1, 2] as const;
export const PREFETCH_STRATEGIES = [
  'modified-buffer',
  'delayed-increment',
  'decrement-buffer',
  'object-release',
  'free-list',
] as const;

export type Plan = (typeof PLANS)[number];
type CycleFilter = (typeof CYCLE_FILTERS)[number];
export type PrefetchStrategy = (typeof PREFETCH_STRATEGIES)[number];

const DEFAULT_PLAN: Plan = 'age-oriented';
const DEFAULT_DELAY = 1;
const DEFAULT_PREFETCH: readonly PrefetchStrategy[] = ['delayed-increment', 'decrement-buffer'];
const DEFAULT_HEADROOM = 1;
export const HEADROOM_RANGE = [0.01, 100] as const;
export const MAX_COLLECTOR_THREADS = 64;
const BACON_RAJAN = { filters: ['acyclic'], delay: 0, trialEvery: 4 } as const;

export const ALGORITHM_OPTIONS = [
  'plan',
  'view',
  'cycles',
  'cycleFilters',
  'candidateDelay',
  'prefetch',
  'headroom',
  'collectorThreads',
] as const;
type OptionName = (typeof ALGORITHM_OPTIONS)[number];
/** As a user gave them, unchecked. */
export type AlgorithmOptions = { readonly [Name in OptionName]?: unknown };

export interface Algorithm {
  readonly plan: Plan;
  readonly view: (typeof VIEWS)[number];
  /** It is `none` in a plan without counts too. */
  readonly cycles: (typeof CYCLE_METHODS)[number];
  readonly filters: readonly CycleFilter[];
  /** The trials that a candidate sits out. */
  readonly delay: number;
  /** A fixed number of collections from one trial to the next. Without it, the pacer decides. */
  readonly trialEvery?: number;
  readonly prefetch: readonly PrefetchStrategy[];
  /** How far the heap may grow past its live size between collections, as a share of it. */
  readonly headroom: number;
  /** The most threads that collect. Without it, the cores and the need decide. */
  readonly collectorThreads?: number;
}

export function oneOf<Choice>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw invalid(`${name} must be ${choices.map(describe).join(' or ')}, not ${describe(value)}.`);
}

function someOf<Choice>(name: string, value: unknown, choices: readonly Choice[]): readonly Choice[] {
  if (value === 'all') return choices;
  if (value === 'none') return [];
  const wrong = Array.isArray(value) ? [...value].filter((item) => !choices.includes(item)) : [value];
  if (wrong.length === 0) return choices.filter((choice) => (value as Choice[]).includes(choice));
  throw invalid(
    `${name} must be "all", "none" or a list of ${choices.map(describe).join(', ')}, not ${describe(wrong[0])}.`,
  );
}

function refuse(options: AlgorithmOptions, names: readonly OptionName[], because: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw invalid(`${given} makes no sense with ${because}. Leave it out.`);
}

function trialPolicy(
  options: AlgorithmOptions,
  plan: Plan,
): Pick<Algorithm, 'filters' | 'delay' | 'trialEvery'> {
  if (options.cycleFilters === 'bacon-rajan') {
    refuse(options, ['candidateDelay'], 'the "bacon-rajan" policy, which tries all candidates in one batch');
    return BACON_RAJAN;
  }
  return {
    filters: someOf(
      'cycleFilters',
      options.cycleFilters ?? (plan === 'rc' ? PAPERS_FILTERS : 'all'),
      CYCLE_FILTERS,
    ),
    delay: oneOf('candidateDelay', options.candidateDelay ?? DEFAULT_DELAY, CANDIDATE_DELAYS),
  };
}

function headroomOf(options: AlgorithmOptions): number {
  const headroom = options.headroom ?? DEFAULT_HEADROOM;
  const [least, most] = HEADROOM_RANGE;
  if (typeof headroom === 'number' && headroom >= least && headroom <= most) return headroom;
  throw invalid(
    `headroom must be a number from ${least} to ${most}, such as 0.5 for half of the live size, not ${describe(headroom)}.`,
  );
}

function threadsOf({ collectorThreads: threads }: AlgorithmOptions): Pick<Algorithm, 'collectorThreads'> {
  if (threads === undefined) return {};
  if (
    typeof threads === 'number' &&
    Number.isInteger(threads) &&
    threads >= 1 &&
    threads <= MAX_COLLECTOR_THREADS
  )
    return { collectorThreads: threads };
  throw invalid(
    `collectorThreads must be an integer from 1 to ${MAX_COLLECTOR_THREADS}, not ${describe(threads)}.`,
  );
}

/** Fills in the defaults. Throws `ERR_INVALID_ARGUMENT`, with the reason, for a wrong value or combination. */
export function resolveAlgorithm(options: AlgorithmOptions): Algorithm {
  const plan = oneOf('plan', options.plan ?? DEFAULT_PLAN, PLANS);
  const view = oneOf('view', options.view ?? (plan === 'none' ? 'stop-the-world' : 'sliding'), VIEWS);
  const resources = { headroom: headroomOf(options), ...threadsOf(options) };
  const noTrials = { filters: [], delay: 0 };
  if (plan === 'none')
    refuse(
      options,
      ['view', 'cycles', 'cycleFilters', 'candidateDelay', 'prefetch'],
      'plan "none", which never collects',
    );
  if (!keepsCounts({ plan })) {
    refuse(
      options,
      ['cycles', 'cycleFilters', 'candidateDelay'],
      `plan "${plan}", which frees cycles like any other garbage`,
    );
    refuse(options, ['prefetch'], `plan "${plan}": the strategies are for counts, and it keeps none`);
    return { plan, view, cycles: 'none', ...noTrials, prefetch: [], ...resources };
  }
  const cycles = oneOf('cycles', options.cycles ?? 'trial-deletion', CYCLE_METHODS);
  const prefetch = someOf('prefetch', options.prefetch ?? DEFAULT_PREFETCH, PREFETCH_STRATEGIES);
  if (hasTrials({ cycles }))
    return { plan, view, cycles, ...trialPolicy(options, plan), prefetch, ...resources };
  refuse(options, ['cycleFilters', 'candidateDelay'], `cycles "${cycles}", which has no candidates`);
  return { plan, view, cycles, ...noTrials, prefetch, ...resources };
}

export function keepsCounts({ plan }: Pick<Algorithm, 'plan'>): boolean {
  return plan === 'rc' || plan === 'age-oriented';
}

/** Whether an ordinary collection traces the new objects, and no others. */
export function tracesYoung({ plan }: Algorithm): boolean {
  return plan === 'age-oriented' || plan === 'generational';
}

export function hasTrials({ cycles }: Pick<Algorithm, 'cycles'>): boolean {
  return cycles === 'trial-deletion' || cycles === 'adaptive';
}

/** Whether some garbage waits for a trace of the whole heap, which only a few collections run. */
export function hasBackupTraces({ plan, cycles }: Pick<Algorithm, 'plan' | 'cycles'>): boolean {
  return cycles === 'backup-trace' || plan === 'generational';
}

/** A collection that runs wholly inside the stop, and needs nothing of the last one, needs no log: every object stays dirty for life. */
export function keepsLog(algorithm: Algorithm): boolean {
  return keepsCounts(algorithm) || tracesYoung(algorithm) || algorithm.view !== 'stop-the-world';
}

/** The garbage that a collector never frees. Two exist only to be measured against. */
export const LEAKS = ['nothing', 'cycles', 'everything'] as const;

export function leaksOf(algorithm: Pick<Algorithm, 'plan' | 'cycles'>): (typeof LEAKS)[number] {
  if (algorithm.plan === 'none') return 'everything';
  return keepsCounts(algorithm) && algorithm.cycles === 'none' ? 'cycles' : 'nothing';
}

/** Says what such a collector leaks. */
export const LEAK_SENTENCES = {
  nothing: undefined,
  cycles:
    'With cycles "none", a garbage cycle that counting meets is never freed, and neither is what it holds.',
  everything: 'With plan "none", no garbage is ever freed.',
};
