/** A score as one HTML page, with a curve for each configuration in each chart. */
import { renderChartPage } from '@slideheap/charts/page';
import type { Axis, Curve, CurveChart } from '@slideheap/charts/types';
import type { Step } from './ramps.js';
import { describeMethod, hasRows, ratesPart, type Score, scoresPart, threadsPart } from './score.js';

const THREADS: Axis = { title: 'threads', unit: 'count' };
const RATE: Axis = { title: 'operations due a second', unit: 'figure' };
const THROUGHPUT: Axis = { title: 'operations a second', unit: 'figure' };
const LATENCY: Axis = { title: 'latency', unit: 'us', log: true };
const BYTES: Axis = { title: 'bytes', unit: 'bytes' };

type Measure = (step: Step) => number;

function curvesOf({ scores }: Score, steps: readonly Step[], x: Measure, y: Measure): Curve[] {
  return scores.map(({ configuration: name }) => {
    const own = steps.filter((step) => step.ok && step.configuration === name);
    const crossed = own.filter(({ keptUp }) => keptUp === false).map(x);
    return { name, points: own.map((step) => [x(step), y(step)]), crossed };
  });
}

export function formatScorePage(score: Score): string {
  const overThreads = (title: string, y: Axis, measure: Measure): CurveChart => ({
    title,
    x: THREADS,
    y,
    curves: curvesOf(score, score.byThreads, ({ threads }) => threads, measure),
  });
  const overRates = (title: string, y: Axis, measure: Measure): CurveChart => ({
    title,
    x: RATE,
    y,
    curves: curvesOf(score, score.byRate, ({ rate }) => rate ?? 0, measure),
  });
  const rates = ratesPart(score);
  const sections = [
    scoresPart(score),
    {
      ...rates,
      paragraphs: [...rates.paragraphs, 'A cross marks a step that did not keep up.'],
      charts: [
        {
          ...overRates('p99, with the bounds dashed', LATENCY, (step) => step.latencyUs.p99),
          levels: score.boundsMs.map((ms) => ms * 1000),
        },
        overRates('Median latency', LATENCY, (step) => step.latencyUs.p50),
        overRates('Longest latency', LATENCY, (step) => step.latencyUs.max),
        overRates('Throughput', THROUGHPUT, (step) => step.opsPerSecond),
      ],
    },
    {
      ...threadsPart(score),
      charts: [
        overThreads('Throughput', THROUGHPUT, (step) => step.opsPerSecond),
        overThreads('Longest operation', LATENCY, (step) => step.latencyUs.max),
        overThreads('Peak heap', BYTES, (step) => step.peakBytes),
        overThreads('Live heap at the end', BYTES, (step) => step.liveBytes ?? 0),
      ],
    },
  ];
  return renderChartPage({
    title: `The score of ${score.workload}`,
    command: score.command,
    paragraphs: describeMethod(score),
    failures: score.failures,
    sections: sections.filter(hasRows),
  });
}
