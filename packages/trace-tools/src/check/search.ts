/** A collection either works from its log, and may then run a trial, or traces the whole heap. */
import type { SearchChoice, TraceEvent, TraceHeader } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import { printable } from '../text.js';
import type { Referee, Rule } from './rule.js';

type Search = SearchChoice['search'];

/** For each way to free cycles, and each plan that is its own way, the searches that it may run. */
const SEARCHES = new Map<string, readonly Search[]>([
  ['trial-deletion', ['none', 'trial']],
  ['backup-trace', ['none', 'trace']],
  ['adaptive', ['none', 'trial', 'trace']],
  ['none', ['none']],
  ['generational', ['none', 'trace']],
]);
const COUNTING_PLANS = ['rc', 'age-oriented'];
const TRIAL_PHASES = ['mark', 'scan', 'collect'];
const DEEDS: Record<Search, string> = {
  none: 'only counts',
  trial: 'runs a trial',
  trace: 'traces in place of counting',
};

export class Searches implements Rule {
  private readonly phases = new Set<string>();
  private isRecovery = false;

  constructor(
    private readonly referee: Referee,
    private readonly header: TraceHeader,
  ) {}

  accept(event: TraceEvent, line: number): void {
    if (event.type === 'cycle-start') {
      this.phases.clear();
      this.isRecovery = event.reason === 'restart';
    } else if (event.type === 'phase') this.phases.add(event.phase);
    else if (event.type === 'cycle-end') {
      const fault = this.faultOf(event);
      if (fault) this.referee.report('search', line, `collection ${event.cycle} ${fault}`);
    }
  }

  private faultOf({ pace }: EventOf<'cycle-end'>): string | undefined {
    const { phases, header } = this;
    const way = COUNTING_PLANS.includes(header.plan) ? header.cycles : header.plan;
    const allowed = SEARCHES.get(way);
    if (!allowed || header.plan === 'none') return undefined;
    const tries = TRIAL_PHASES.some((phase) => phases.has(phase));
    const counts = phases.has('count') || phases.has('remember');
    const search: Search = counts ? (tries ? 'trial' : 'none') : 'trace';
    const trial = [
      ...TRIAL_PHASES,
      ...(header.cycleFilters?.includes('early-blackening') ? ['blacken'] : []),
    ];
    const missing = (search === 'trace' ? ['trace', 'sweep'] : tries ? trial : []).find(
      (phase) => !phases.has(phase),
    );
    if (tries && !counts) return 'runs a trial, but has not counted';
    if (missing) return `${DEEDS[search]}, but has no ${missing} phase`;
    if (this.isRecovery && search !== 'trace') return `${DEEDS[search]}, but a new collector has no counts`;
    const mayRecount = search === 'trace' && header.cycleFilters?.includes('uncounted');
    if (!allowed.includes(search) && !this.isRecovery && !mayRecount)
      return `${DEEDS[search]}, which "${way}" never does`;
    if (pace && pace.search !== search)
      return `${DEEDS[search]}, but its pace names the search "${printable(pace.search)}"`;
    return undefined;
  }
}
