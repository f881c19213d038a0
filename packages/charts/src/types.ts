/** A page of charts, as plain data. All of its strings are shown as text. */
import type { Unit } from '@slideheap/figures/units';

export interface Axis {
  readonly title: string;
  readonly unit: Unit;
  /** A logarithmic axis leaves out values that are not above 0. */
  readonly log?: boolean;
}

export interface Curve {
  /** Curves of one name have one colour throughout the page. */
  readonly name: string;
  /** In any order. Curves need not have the same values of `x`. */
  readonly points: readonly (readonly [x: number, y: number])[];
  /** The values of `x` whose points get a cross. */
  readonly crossed?: readonly number[];
}

export interface CurveChart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
  /** Values of `y` that get a dashed line across the chart, such as limits. */
  readonly levels?: readonly number[];
}

interface Bar {
  readonly name: string;
  /** Missing if nothing was measured. */
  readonly value?: number;
  /** The ends of a whisker. */
  readonly range?: readonly [least: number, most: number];
  /** A few words that follow the value. */
  readonly note?: string;
}

export interface BarChart {
  readonly title: string;
  readonly unit: Unit;
  readonly bars: readonly Bar[];
}

export type Chart = CurveChart | BarChart;

export interface Section {
  readonly title: string;
  readonly paragraphs?: readonly string[];
  /** Its first row is the head. */
  readonly table?: readonly (readonly string[])[];
  readonly charts?: readonly Chart[];
}

export interface ChartPage {
  readonly title: string;
  /** The command line that made the page. */
  readonly command: string;
  readonly paragraphs: readonly string[];
  readonly failures?: readonly string[];
  readonly sections: readonly Section[];
}
