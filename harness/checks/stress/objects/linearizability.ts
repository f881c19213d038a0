/**
 * Searches for an order of a history's calls that the model allows, in which each call comes after all that had
 * returned before it began. A history has one if each target's calls have, so each target is searched alone.
 */
import { type Call, READS, show } from './calls.js';
import { agrees, copyOf, initialState } from './model.js';

/** The calls that may come next. `left` is sorted by their starts. */
function candidates(left: readonly Call[]): Call[] {
  const firstEnd = Math.min(...left.map(({ end }) => end));
  return left.filter(({ start }) => start < firstEnd);
}

/** A read that agrees with the state loses nothing by coming at once, so the search does not branch on it. */
function withoutReads(state: object, calls: readonly Call[]): readonly Call[] {
  for (let left = calls; ; ) {
    const done = candidates(left).filter((call) => READS.has(call.name) && agrees(state, call));
    if (done.length === 0) return left;
    left = left.filter((call) => !done.includes(call));
  }
}

function describeCall({ thread, name, args, start, end, result = 'nothing' }: Call): string {
  return `thread ${thread} from ${start} to ${end}: ${name}(${args.map(show).join(', ')}) gave ${result}`;
}

/** Nothing if there is an order, or else the place where the longest attempt got stuck. */
function search(target: string, calls: readonly Call[]): string | undefined {
  const numbers = new Map(calls.map((call, i) => [call, i]));
  const tried = new Set<string>();
  let furthest = { state: initialState(target), left: calls };

  function succeeds(state: object, remaining: readonly Call[]): boolean {
    const left = withoutReads(state, remaining);
    if (left.every(({ end }) => end === Infinity)) return true;
    const key = `${left.map((call) => numbers.get(call))} ${show(state)}`;
    if (tried.has(key)) return false;
    tried.add(key);
    if (left.length < furthest.left.length) furthest = { state, left };
    return candidates(left).some((call) => {
      if (READS.has(call.name)) return false;
      const next = copyOf(state);
      return (
        agrees(next, call) &&
        succeeds(
          next,
          left.filter((other) => other !== call),
        )
      );
    });
  }

  if (succeeds(furthest.state, calls)) return undefined;
  const stuck = candidates(furthest.left).map(describeCall).join('; ');
  return `the calls on ${target} are not linearizable. After ${show(furthest.state)}, none of these can come next: ${stuck}`;
}

/** Describes a target whose calls have no order, if there is one. */
export function findViolation(history: readonly Call[]): string | undefined {
  const sorted = history.toSorted((a, b) => a.start - b.start);
  for (const target of new Set(sorted.map((call) => call.target))) {
    const violation = search(
      target,
      sorted.filter((call) => call.target === target),
    );
    if (violation !== undefined) return violation;
  }
  return undefined;
}
