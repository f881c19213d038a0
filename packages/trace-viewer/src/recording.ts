/** The trace in the page, unpacked and laid out in lanes. */

import { byId } from '@slideheap/charts/browser/dom';
import { COLLECTOR, entryOf, type SpanKind } from '@slideheap/trace-tools/span';
import { NOTABLE_US, PEER_SHARE } from '@slideheap/trace-tools/summary/thresholds';
import type { Summary } from '@slideheap/trace-tools/summary/types';
import { bytesOfColumns, columnsOver, type Overview } from '@slideheap/trace-tools/view/model';
import { Layout } from './layout.js';
import { Track } from './track.js';

/** One track as it is drawn, in pixels from the top of its lane. */
export interface Layer {
  readonly track: Track;
  readonly colour: SpanKind | 'late';
  readonly top: number;
  readonly height: number;
}

export interface Lane {
  readonly thread: number;
  /** Of a collector thread's lane: that thread's number. */
  readonly collector?: number;
  readonly label: string;
  readonly from: number;
  readonly to: number;
  /** Later ones are drawn over earlier ones. */
  readonly layers: readonly Layer[];
}

export interface Recording extends Overview {
  /** Of the whole trace. */
  readonly summary: Summary;
  /** The collector's lane, then each collector thread's, and then each thread's, by name. */
  readonly lanes: readonly Lane[];
  readonly layout: Layout;
  /** An answer that took this long is shown as slow. */
  readonly lateUs: number;
  nameOf(thread: number): string;
}

const PLACES: readonly (readonly [SpanKind, top: number, height: number])[] = [
  ['cycle', 4, 17],
  ['snooping', 23, 13],
  ['handshake', 38, 20],
  ['phase', 38, 20],
  ['gap', 4, 17],
  ['wait', 4, 17],
  ['section', 23, 12],
  ['operation', 23, 4],
  ['stall', 24, 8],
  ['pause', 2, 21],
];

async function unpack(base64: string): Promise<ArrayBuffer> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

function layersOf(tracks: readonly Track[], lateUs: number): Layer[] {
  return PLACES.flatMap(([kind, top, height]): Layer[] => {
    const track = tracks.find((candidate) => candidate.kind === kind);
    if (!track) return [];
    const layer: Layer = { track, colour: kind, top, height };
    // In a layer of their own, slow answers stay in sight however many quick ones share their pixel.
    return kind === 'wait' ? [layer, { ...layer, track: track.atLeast(lateUs), colour: 'late' }] : [layer];
  });
}

function shareLane(track: Track, { shareHeight }: Layout, durationUs: number): Lane {
  const { thread, collector } = track;
  const layer: Layer = { track, colour: 'share', top: 0, height: shareHeight - 1 };
  return { thread, collector, label: `collector ${collector}`, from: 0, to: durationUs, layers: [layer] };
}

export async function loadRecording(): Promise<Recording> {
  const data = byId('data');
  const rows = { spans: Number(data.dataset.spans), detailed: Number(data.dataset.detailed) };
  const buffer = await unpack(data.textContent ?? '');
  const columns = columnsOver(buffer, rows);
  const overview: Overview = JSON.parse(
    new TextDecoder().decode(new Uint8Array(buffer, bytesOfColumns(rows))),
  );
  const [{ summary }] = overview.parts;
  const { threads, durationUs } = summary;
  const { slowestAnswer } = overview.parts[overview.chosen].summary;

  const tracks = new Map<number, Track[]>();
  for (const range of overview.tracks)
    entryOf(tracks, range.thread, (): Track[] => []).push(new Track(columns, overview.labels, range));
  const lateUs = Math.max(NOTABLE_US, (slowestAnswer?.us ?? 0) * PEER_SHARE);
  const lifetimes = new Map(overview.lifetimes.map((lifetime) => [lifetime.thread, lifetime]));
  const { compare } = new Intl.Collator('en', { numeric: true });
  const sorted = threads.toSorted((a, b) => compare(a.name, b.name) || a.id - b.id);
  const labels = new Map([[COLLECTOR, 'collector'], ...sorted.map(({ id, label }) => [id, label] as const)]);
  const [collectorLane, ...threadLanes] = [...labels].map(
    ([thread, label]): Lane => ({
      thread,
      label,
      from: lifetimes.get(thread)?.from ?? 0,
      to: lifetimes.get(thread)?.to ?? durationUs,
      layers: layersOf(tracks.get(thread) ?? [], lateUs),
    }),
  );
  const shares = (tracks.get(COLLECTOR) ?? [])
    .filter(({ kind }) => kind === 'share')
    .sort((a, b) => Number(a.collector) - Number(b.collector));
  const layout = new Layout(shares.length);
  const lanes = [
    collectorLane,
    ...shares.map((track) => shareLane(track, layout, durationUs)),
    ...threadLanes,
  ];
  return {
    ...overview,
    summary,
    lanes,
    layout,
    lateUs,
    nameOf: (thread: number) => labels.get(thread) ?? `#${thread}`,
  };
}
