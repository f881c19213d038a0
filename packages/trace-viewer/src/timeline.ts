/** The timeline's canvas: its size, its scrolling, and what the pointer does on it. */

import { byId } from '@slideheap/charts/browser/dom';
import type { Span } from '@slideheap/trace-tools/span';
import { escapeControls } from '@slideheap/trace-tools/text';
import { describeSpan } from './describe.js';
import { FIXED_HEIGHT } from './layout.js';
import { GUTTER, isDense, LEAST_WIDTHS, paint } from './paint.js';
import type { Recording } from './recording.js';
import type { ViewState } from './state.js';

const MOST_THREADS_SHOWN = 10;
/** In pixels: how near a span the pointer must be, and how far it must move to be dragging. */
const TOLERANCE = 3;
const WHEEL_PIXELS_PER_DOUBLING = 200;
const WHEEL_PIXELS_PER_LINE = 30;
const TIP_OFFSET = 14;

export class Timeline {
  private readonly box = byId('timeline');
  private readonly canvas = byId<HTMLCanvasElement>('lanes');
  private readonly tip = byId('tip');
  private readonly height: number;
  private drag: { x: number; moved: boolean } | undefined;
  /** Where the pointer is on the canvas, unless a key has been pressed since it moved. */
  private pointer: { readonly offsetX: number; readonly offsetY: number } | undefined;
  /** Whether the last input was a key, so that the tip is at the chosen span. */
  private followsKeys = false;
  private revealed: readonly [lane: number, span: Span | undefined] = [0, undefined];

  constructor(
    private readonly recording: Recording,
    private readonly state: ViewState,
  ) {
    const { box, canvas } = this;
    const { lanes, layout, summary } = recording;
    const outOfSight = Math.max(0, summary.threads.length - MOST_THREADS_SHOWN);
    this.height = layout.topOf(lanes.length - outOfSight);
    for (const { style } of [box, canvas]) style.height = `${this.height}px`;
    byId('overflow').style.height = `${layout.topOf(lanes.length) - this.height}px`;

    box.addEventListener('scroll', () => state.changed());
    canvas.addEventListener('wheel', (event: WheelEvent) => this.wheel(event), { passive: false });
    canvas.addEventListener('pointerdown', (event: PointerEvent) => this.press(event));
    canvas.addEventListener('pointermove', (event: PointerEvent) => this.move(event));
    canvas.addEventListener('pointerup', (event: PointerEvent) => this.release(event));
    canvas.addEventListener('dblclick', (event: MouseEvent) => state.jumpTo(this.spanAt(event)));
    for (const type of ['pointerleave', 'pointercancel'])
      canvas.addEventListener(type, () => {
        this.drag = undefined;
        this.pointer = undefined;
        this.showTip();
      });
    for (const type of ['keydown', 'pointerdown'])
      document.addEventListener(type, () => this.noteInput(type === 'keydown'));
    document.addEventListener('scroll', () => this.showTip());
    new ResizeObserver(() => state.changed()).observe(box);
    state.follow(() => this.draw());
  }

  private get plotWidth(): number {
    return Math.max(1, this.box.clientWidth - GUTTER);
  }

  private draw(): void {
    const { box, canvas, height } = this;
    this.revealLane();
    const width = box.clientWidth;
    const [across, down] = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down)
      Object.assign(canvas, { width: across, height: down });
    const context = canvas.getContext('2d', { alpha: false }) as CanvasRenderingContext2D;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paint(context, this.recording, this.state, { width, height, scroll: box.scrollTop });
    this.showTip();
  }

  private noteInput(isKey: boolean): void {
    this.followsKeys = isKey;
    if (isKey) this.pointer = undefined;
    this.state.changed();
  }

  /** What the tip says, and where on the canvas it points. */
  private tipContent(): [text: string, x: number, y: number] | undefined {
    const { pointer, recording, state, box } = this;
    const { layout, lanes, summary } = recording;
    if (pointer && !this.drag) {
      const { offsetX: x, offsetY: y } = pointer;
      const span = this.spanAt(pointer);
      if (span) return [describeSpan(span, recording), x, y];
      const lane = x < GUTTER ? lanes.at(layout.laneAt(y, box.scrollTop)) : undefined;
      const thread = summary.threads.find(({ id }) => id === lane?.thread);
      return thread && [`${escapeControls(thread.name)} (thread #${thread.id})`, x, y];
    }
    const { span, from, to } = state;
    if (!this.followsKeys || !span || span.start > to || span.start + span.us < from) return undefined;
    const x = GUTTER + (Math.max(0, span.start - from) / state.length) * this.plotWidth;
    const y = layout.topOf(state.lane, box.scrollTop) + layout.heightOf(state.lane) - TIP_OFFSET;
    return [describeSpan(span, recording), x, y];
  }

  private showTip(): void {
    const { tip } = this;
    const content = this.tipContent();
    tip.hidden = !content;
    if (!content) return;
    const [text, x, y] = content;
    const { left, top } = this.canvas.getBoundingClientRect();
    tip.textContent = text;
    tip.style.left = `${Math.min(left + x + TIP_OFFSET, innerWidth - tip.offsetWidth - TIP_OFFSET)}px`;
    tip.style.top = `${top + y + TIP_OFFSET}px`;
  }

  /** Scrolls to a lane when it is chosen, and after that leaves the scrolling to the user. */
  private revealLane(): void {
    const { box, revealed } = this;
    const { lane, span } = this.state;
    this.revealed = [lane, span];
    if (lane === 0 || (lane === revealed[0] && span === revealed[1])) return;
    const { layout } = this.recording;
    const top = layout.topOf(lane);
    box.scrollTop = Math.min(
      top - FIXED_HEIGHT,
      Math.max(box.scrollTop, top + layout.heightOf(lane) - this.height),
    );
  }

  private spanAt({ offsetX, offsetY }: Pick<MouseEvent, 'offsetX' | 'offsetY'>): Span | undefined {
    const { state, plotWidth } = this;
    const { layout } = this.recording;
    const index = layout.laneAt(offsetY, this.box.scrollTop);
    const y = offsetY - layout.topOf(index, this.box.scrollTop);
    const layers = this.recording.lanes
      .at(index)
      ?.layers.filter(({ top, height }) => y >= top - 1 && y <= top + height + 1);
    if (!layers || offsetX < GUTTER) return undefined;
    const time = state.from + ((offsetX - GUTTER) / plotWidth) * state.length;
    const pixelUs = state.length / plotWidth;
    const near = (pixels: number): Span[] =>
      layers.flatMap(
        ({ track }) => track.longestWithin(time - pixels * pixelUs, time + pixels * pixelUs) ?? [],
      );
    // A pause's mark is drawn over all else, and reaches to the right of it.
    const pauses = layers.find(
      (layer) => layer.colour === 'pause' && !isDense(layer, state, this.box.clientWidth),
    );
    const pause = pauses?.track.longestWithin(
      time - (LEAST_WIDTHS.pause as number) * pixelUs,
      time + pixelUs,
    );
    // A slow answer is drawn wider than it is, and is what the user points at.
    const around = near(TOLERANCE);
    const late = around.find(({ kind, us }) => kind === 'wait' && us >= this.recording.lateUs);
    return pause ?? late ?? near(1).at(-1) ?? around.at(-1);
  }

  private wheel(event: WheelEvent): void {
    // Over the names, the wheel scrolls the lanes.
    if (event.offsetX < GUTTER) return;
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_PIXELS_PER_LINE;
    const [across, down] = [event.deltaX * unit, event.deltaY * unit];
    if (Math.abs(across) > Math.abs(down)) this.state.pan(across / this.plotWidth);
    else this.state.zoom(2 ** (-down / WHEEL_PIXELS_PER_DOUBLING), (event.offsetX - GUTTER) / this.plotWidth);
  }

  private press(event: PointerEvent): void {
    if (event.button !== 0) return;
    this.drag = { x: event.clientX, moved: false };
    this.canvas.setPointerCapture(event.pointerId);
  }

  private move(event: PointerEvent): void {
    const { drag } = this;
    this.pointer = { offsetX: event.offsetX, offsetY: event.offsetY };
    this.followsKeys = false;
    this.showTip();
    if (!drag || (!drag.moved && Math.abs(event.clientX - drag.x) <= TOLERANCE)) return;
    this.state.pan((drag.x - event.clientX) / this.plotWidth);
    this.drag = { x: event.clientX, moved: true };
  }

  private release(event: PointerEvent): void {
    if (this.drag?.moved === false) this.state.select(this.spanAt(event));
    this.drag = undefined;
  }
}
