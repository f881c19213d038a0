/** Keeps the view in the page's address, so that a reload or a copied address shows the same. */
import type { Recording } from './recording.js';
import type { ViewState } from './state.js';

/** Browsers refuse more than about 20 changes of the address a second. */
const LEAST_INTERVAL_MS = 100;

function restore({ parts, cycles, lanes }: Recording, state: ViewState): void {
  const given = new URLSearchParams(location.hash.slice(1));
  const [part, from, length, cycle, lane, start] = ['part', 'from', 'length', 'cycle', 'lane', 'start'].map(
    (key) => Number(given.get(key) ?? Number.NaN),
  );
  if (part in parts) state.choosePart(part);
  if (lane in lanes) state.lane = lane;
  const layer = lanes[state.lane].layers.find(({ track }) => track.kind === given.get('kind'));
  state.select(layer?.track.spansWithin(start - 1, start).find((span) => span.start === start));
  state.cycle = cycles.find((record) => record.cycle === cycle) ?? state.cycle;
  if (Number.isFinite(from) && length > 0) state.show(from, length);
}

function addressOf({ parts }: Recording, { part, from, length, cycle, lane, span }: ViewState): string {
  const view = {
    part: parts.indexOf(part),
    from,
    length,
    cycle: cycle?.cycle,
    lane,
    kind: span?.kind,
    start: span?.start,
  };
  const given = Object.entries(view).filter(([, value]) => value !== undefined);
  return `#${given.map((pair) => pair.join('=')).join('&')}`;
}

export function keepInAddress(recording: Recording, state: ViewState): void {
  restore(recording, state);
  addEventListener('hashchange', () => restore(recording, state));
  let written = addressOf(recording, state);
  let isResting = false;
  const write = (): void => {
    const address = addressOf(recording, state);
    if (isResting || address === written) return;
    written = address;
    history.replaceState(null, '', address);
    isResting = true;
    setTimeout(() => {
      isResting = false;
      write();
    }, LEAST_INTERVAL_MS);
  };
  state.follow(write);
}
