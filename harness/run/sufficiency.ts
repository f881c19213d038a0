/** Whether runs were long enough to say anything of their collector. */
import { plural } from '@slideheap/figures/units';
import { type Algorithm, hasBackupTraces, hasTrials, LEAK_SENTENCES } from '@slideheap/heap';
import type { Report } from './report.js';

/** With fewer, the one that a run just misses or just includes changes its figures by a fifth or more. */
const LEAST_COLLECTIONS = 5;
const LEAST_SEARCHES = 2;

/** The collections that searched for garbage cycles, by a trial or by a trace of the whole heap. */
export function searchesIn({ work }: Report): number {
  return work ? work.trials + work.wholeTraces : 0;
}

function tooFew(count: number, one: string, many?: string): string {
  return `had a run ${count === 0 ? `without any ${one}` : `with only ${plural(count, one, many)}`}. Run it for longer.`;
}

/** What to say of one configuration's runs. Each sentence lacks its subject. */
export function shortcomingsOf(runs: readonly Report[]): string[] {
  if (runs.length === 0) return [];
  const [{ leaks }] = runs;
  const algorithm = runs[0] as Pick<Algorithm, 'plan' | 'cycles'>;
  const notes = leaks === 'nothing' ? [] : [`can leak. ${LEAK_SENTENCES[leaks]}`];
  if (algorithm.plan === 'none') return notes;
  const collections = Math.min(...runs.map((run) => run.collections));
  const searches = Math.min(...runs.map(searchesIn));
  if (collections < LEAST_COLLECTIONS) notes.push(tooFew(collections, 'collection'));
  if (searches >= LEAST_SEARCHES) return notes;
  if (hasBackupTraces(algorithm))
    notes.push(tooFew(searches, 'trace of the whole heap', 'traces of the whole heap'));
  else if (hasTrials(algorithm))
    notes.push(
      `${tooFew(searches, 'search for cycles', 'searches for cycles')} A load without candidates never has one.`,
    );
  return notes;
}
