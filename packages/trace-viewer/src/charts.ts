/** The three charts: heap size, pauses and minimum mutator utilisation. */

import { byId } from '@slideheap/charts/browser/dom';
import { axis, BYTE_STEPS, plot, series } from '@slideheap/charts/browser/plot';
import { colourOf } from '@slideheap/charts/browser/theme';
import {
  formatBytes,
  formatCount,
  formatMicroseconds,
  formatPercent,
  formatPercentiles,
  plural,
} from '@slideheap/figures/units';
import { describeUtilisation } from '@slideheap/trace-tools/glossary';
import { BINS_PER_DECADE, type Part } from '@slideheap/trace-tools/view/model';
import UPlot from 'uplot';
import { GUTTER } from './paint.js';
import type { Recording } from './recording.js';
import type { ViewState } from './state.js';

const HEAP_HEIGHT = 90;
const CHART_HEIGHT = 150;
const POWERS_OF_TEN = Array.from({ length: 10 }, (_, power) => 10 ** power);

/** For values that are the logarithms of times. */
function decadeAxis(): UPlot.Axis {
  return axis((power) => formatMicroseconds(10 ** power), { incrs: [1, 2, 3], size: 26 });
}

/** A trace knows the heap's size only at each collection: what that found, what it left, and the pacer's goal for the next. */
function heapChart({ cycles, summary }: Recording, state: ViewState): void {
  const [times, found, left] = [[0], [0], [0]];
  const goals: (number | null)[] = [null];
  for (const { end } of cycles) {
    if (!end) continue;
    goals.push(end.pace ? Math.min(end.pace.goalBytes, summary.header.maxBytes) : null);
    times.push(end.t);
    found.push(end.liveBytes + end.freedBytes);
    left.push(end.liveBytes);
  }
  const { peakBytes, liveBytes } = summary.heap;
  byId('heap').ariaLabel =
    `Heap size: at most ${formatBytes(peakBytes)} at a collection, ${formatBytes(liveBytes)} after the last collection`;
  const chart = plot(
    byId('heap'),
    {
      height: HEAP_HEIGHT,
      padding: [8, 0, 8, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [state.from, state.to] },
        y: {
          range: [
            0,
            goals.reduce((most: number, goal) => Math.max(most, goal ?? 0), Math.max(1024, peakBytes)),
          ],
        },
      },
      axes: [
        { show: false },
        axis((value) => (value === 0 ? 'heap: 0 B' : formatBytes(value)), {
          size: GUTTER,
          incrs: BYTE_STEPS,
          space: 18,
        }),
      ],
      series: [
        {},
        series('found', 'cycle', formatBytes, { fill: () => colourOf('band') }),
        series('left', 'snooping', formatBytes),
        series('goal', 'faint', formatBytes, { dash: [4, 4], paths: UPlot.paths.stepped?.({ align: 1 }) }),
      ],
    },
    [times, found, left, goals],
    byId('lanes'),
  );
  state.follow(() => chart.setScale('x', { min: state.from, max: state.to }));
}

function pauseChart({ summary, pauseBins }: Part): UPlot | undefined {
  const { pauseUs } = summary;
  byId('pause-figures').textContent =
    pauseUs.count > 0
      ? `${plural(pauseUs.count, 'pause')}: ${formatPercentiles(pauseUs)}`
      : 'No thread was paused.';
  if (pauseUs.count === 0) return undefined;
  const bins = new Map(pauseBins);
  const [low, high] = [Math.min(...bins.keys()), Math.max(...bins.keys())];
  const all = Array.from({ length: high - low + 1 }, (_, i) => low + i);
  const half = 0.5 / BINS_PER_DECADE;
  return plot(
    byId('pauses'),
    {
      height: CHART_HEIGHT,
      scales: {
        x: {
          time: false,
          range: [Math.floor(low / BINS_PER_DECADE), Math.floor(high / BINS_PER_DECADE) + 1],
        },
        // The rare long pauses are the ones that matter, and a linear scale would flatten them.
        y: { distr: 3, range: [0.5, Math.max(10, ...bins.values()) * 1.2] },
      },
      axes: [
        decadeAxis(),
        axis(formatCount, {
          size: 62,
          splits: (_, __, ___, most: number) => POWERS_OF_TEN.filter((power) => power <= most),
          filter: (_, ticks) => ticks,
        }),
      ],
      series: [
        series(
          'length',
          'faint',
          (power) =>
            `${formatMicroseconds(10 ** (power - half))} to ${formatMicroseconds(10 ** (power + half))}`,
        ),
        series('pauses', 'handshake', formatCount, {
          width: 0,
          fill: () => colourOf('handshake'),
          paths: UPlot.paths.bars?.({ size: [0.9, 40] }),
        }),
      ],
    },
    [all.map((bin) => bin / BINS_PER_DECADE + half), all.map((bin) => bins.get(bin) ?? null)],
  );
}

function utilisationChart({ utilisation, summary }: Part): UPlot | undefined {
  const { windowUs, withPauses, withStalls } = utilisation;
  const quoted = describeUtilisation(summary.utilisation);
  byId('utilisation-figures').textContent =
    `The least that any thread had of any window${quoted && `: ${quoted}`}.`;
  if (windowUs.length < 2) return undefined;
  return plot(
    byId('utilisation'),
    {
      height: CHART_HEIGHT,
      scales: { x: { time: false }, y: { range: [0, 1] } },
      axes: [decadeAxis(), axis(formatPercent, { size: 62, incrs: [0.25, 0.5], space: 20 })],
      series: [
        series('window', 'faint', (power) => formatMicroseconds(10 ** power)),
        series('after pauses', 'handshake', formatPercent),
        series('and stalls', 'stall', formatPercent, { dash: [6, 3] }),
      ],
    },
    [windowUs.map(Math.log10), withPauses, withStalls],
  );
}

export function showCharts(recording: Recording, state: ViewState): void {
  heapChart(recording, state);
  let charts: (UPlot | undefined)[] = [];
  state.followPart((part: Part) => {
    for (const chart of charts) chart?.destroy();
    charts = [pauseChart(part), utilisationChart(part)];
  });
}
