/** Draws the timeline. A frame costs in step with its pixels, however many spans are in view. */

import { colourOf, FONT } from '@slideheap/charts/browser/theme';
import { formatMicroseconds, formatMoment, plural } from '@slideheap/figures/units';
import type { Span } from '@slideheap/trace-tools/span';
import { printable } from '@slideheap/trace-tools/text';
import { FIXED_HEIGHT, type Layout, RULER_HEIGHT } from './layout.js';
import type { Lane, Layer, Recording } from './recording.js';
import type { ViewState } from './state.js';

/** The width of the lanes' names. */
export const GUTTER = 130;

const TICK_SPACING = 110;
const PADDING = 4;
const NARROWEST_CAPTIONED = 24;
const SHORTEST_CAPTIONED = 11;
/** Where spans are too many to tell apart, a column's height shows the share of time that they take. */
const COLUMN_WIDTH = 2;
const PIXELS_PER_SPAN = 3;
const LOWEST_COLUMN = 2;
/** A sliver of these colours is drawn this wide, so that it can be seen and clicked. */
export const LEAST_WIDTHS: Partial<Record<Layer['colour'], number>> = { late: 4, pause: 3 };

/** Whether a layer has too many spans in view for each to have its own bar. */
export function isDense({ track }: Layer, { from, to }: ViewState, width: number): boolean {
  const [first, limit] = track.within(from, to);
  return (limit - first) * PIXELS_PER_SPAN > width;
}

export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly scroll: number;
}

/** The longest caption first. */
function captionsOf({ kind, name, cycle, us }: Span): string[] {
  if (kind === 'cycle')
    return [`collection ${cycle}, ${formatMicroseconds(us)}`, `collection ${cycle}`, String(cycle)];
  const title = kind === 'pause' ? 'pause' : printable(name);
  return [`${title} ${formatMicroseconds(us)}`, kind === 'wait' ? formatMicroseconds(us) : title];
}

class Painter {
  private readonly usPerPixel: number;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly layout: Layout,
    private readonly state: ViewState,
    private readonly frame: Frame,
  ) {
    this.usPerPixel = state.length / Math.max(1, frame.width - GUTTER);
  }

  lane(lane: Lane, index: number): void {
    const { layout, frame } = this;
    const top = layout.topOf(index, frame.scroll);
    const height = layout.heightOf(index);
    this.fill(colourOf('panel'), 0, top, frame.width, height);
    this.fill(colourOf('band'), this.x(lane.from), top, this.x(lane.to) - this.x(lane.from), height - 1);
    for (const layer of lane.layers) this.layer(layer, top + layer.top);
  }

  /** Draws a lane's name and its mark. Those of a thin lane reach over its neighbours, which must be drawn first. */
  annotate(lane: Lane, index: number): void {
    const { context, layout, state, frame } = this;
    const top = layout.topOf(index, frame.scroll);
    if (state.lane === index) this.mark(lane, top, layout.heightOf(index));
    const offset = layout.nameOffset(index);
    if (offset === undefined) return;
    const { start = 0, end = Infinity } = state.part.summary.section ?? {};
    const isLate = lane.layers.some(
      ({ colour, track }) => colour === 'late' && track.longestWithin(start, end),
    );
    context.fillStyle = colourOf(isLate ? 'late' : lane.collector === undefined ? 'text' : 'faint');
    context.fillText(this.shorten(lane.label, GUTTER - 4 * PADDING), 2 * PADDING, top + offset);
  }

  ruler(threads: number): void {
    const { context, state, frame } = this;
    this.fill(colourOf('panel'), 0, 0, frame.width, RULER_HEIGHT);
    context.fillStyle = colourOf('faint');
    context.fillText(plural(threads, 'thread'), 2 * PADDING, RULER_HEIGHT / 2);
    const rough = this.usPerPixel * TICK_SPACING;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
    const decimals = Math.max(0, Math.ceil(-Math.log10(step / 1e6) - 1e-9));
    for (let tick = Math.ceil(state.from / step); tick * step < state.to; tick++) {
      const x = Math.round(this.x(tick * step));
      const text = formatMoment(tick * step, decimals);
      this.fill(colourOf('faint'), x, PADDING, 1, RULER_HEIGHT - PADDING);
      if (x + PADDING + context.measureText(text).width < frame.width)
        context.fillText(text, x + PADDING, RULER_HEIGHT / 2);
    }
  }

  private x(time: number): number {
    return Math.max(GUTTER, Math.min(this.frame.width, GUTTER + (time - this.state.from) / this.usPerPixel));
  }

  private fill(colour: string, x: number, y: number, width: number, height: number): void {
    this.context.fillStyle = colour;
    this.context.fillRect(x, y, width, height);
  }

  /** Takes out the middle of a long name, for names often differ at the end. */
  private shorten(text: string, room: number): string {
    const characters = [...text];
    let shown = text;
    for (let kept = characters.length - 1; kept > 1 && this.context.measureText(shown).width > room; kept--)
      shown = [...characters.slice(0, kept >> 1), '…', ...characters.slice(-((kept + 1) >> 1))].join('');
    return shown;
  }

  private layer(layer: Layer, top: number): void {
    const [first, limit] = layer.track.within(this.state.from, this.state.to);
    if (isDense(layer, this.state, this.frame.width)) this.density(layer, top);
    else for (let index = first; index < limit; index++) this.bar(layer, index, top);
  }

  private bar({ track, colour, height }: Layer, index: number, top: number): void {
    const { context } = this;
    const left = this.x(track.start[index]);
    const exact = this.x(track.start[index] + track.us[index]) - left;
    // A sliver is widened so that it can be seen, and a broad bar leaves a gap before its neighbour.
    const width = exact > PADDING ? exact - 1 : Math.max(exact, LEAST_WIDTHS[colour] ?? 1);
    this.fill(colourOf(colour), left, top, width, height);
    // A trace tells how long a thread waited but not when, so the waiting takes a part of the bar's height.
    if (colour === 'share' && exact > PADDING)
      this.fill(colourOf('idle'), left, top, width, height * track.idlePart(index));
    if (width < NARROWEST_CAPTIONED || height < SHORTEST_CAPTIONED) return;
    const caption = captionsOf(track.span(index)).find(
      (text) => context.measureText(text).width <= width - 2 * PADDING,
    );
    context.fillStyle = ['wait', 'gap', 'share', 'section'].includes(colour)
      ? colourOf('text')
      : colourOf('ink');
    if (caption) context.fillText(caption, left + PADDING, top + height / 2);
  }

  private density({ track, colour, height }: Layer, top: number): void {
    const { context, state, frame } = this;
    const columnUs = COLUMN_WIDTH * this.usPerPixel;
    let before = track.coveredBefore(state.from);
    context.fillStyle = colourOf(colour);
    // Neighbouring columns of one height are drawn as one rectangle.
    let [runLeft, runHeight] = [GUTTER, 0];
    const endRun = (right: number): void => {
      // Handshakes and phases share a row, so the first hang from its top.
      const y = colour === 'handshake' ? top : top + height - runHeight;
      if (runHeight > 0) context.fillRect(runLeft, y, right - runLeft, runHeight);
    };
    for (let column = 0; GUTTER + column * COLUMN_WIDTH < frame.width; column++) {
      const covered = track.coveredBefore(state.from + (column + 1) * columnUs);
      const share = colour === 'late' ? 1 : Math.min(1, (covered - before) / columnUs);
      const shown = covered > before ? Math.max(LOWEST_COLUMN, Math.round(share * height)) : 0;
      before = covered;
      if (shown === runHeight) continue;
      const left = GUTTER + column * COLUMN_WIDTH;
      endRun(left);
      runLeft = left;
      runHeight = shown;
    }
    endRun(frame.width);
  }

  /** Shows which lane the keys act on, and outlines the chosen span. */
  private mark(lane: Lane, top: number, height: number): void {
    const { context, state } = this;
    const { span } = state;
    const inset = lane.collector === undefined ? PADDING : 0;
    this.fill(colourOf('handshake'), 0, top + inset, 2, height - 2 * inset);
    const layer = lane.layers.find(({ track }) => track.kind === span?.kind);
    if (!span || !layer || span.start > state.to || span.start + span.us < state.from) return;
    const left = this.x(span.start);
    context.strokeStyle = colourOf('text');
    context.lineWidth = 1.5;
    context.strokeRect(
      left - 2,
      top + layer.top - 2,
      this.x(span.start + span.us) - left + 3,
      layer.height + 4,
    );
  }
}

export function paint(
  context: CanvasRenderingContext2D,
  { lanes, layout, summary }: Recording,
  state: ViewState,
  frame: Frame,
): void {
  const painter = new Painter(context, layout, state, frame);
  context.font = FONT;
  context.textBaseline = 'middle';
  const first = layout.laneAt(FIXED_HEIGHT, frame.scroll);
  const last = Math.min(lanes.length - 1, layout.laneAt(frame.height, frame.scroll));
  for (let index = first; index <= last; index++) painter.lane(lanes[index], index);
  for (let index = first; index <= last; index++) painter.annotate(lanes[index], index);
  painter.lane(lanes[0], 0);
  painter.annotate(lanes[0], 0);
  painter.ruler(summary.threads.length);
}
