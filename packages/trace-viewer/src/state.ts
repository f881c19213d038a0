/** What is in view and what is chosen. Every control changes this, and every part of the page follows it. */
import { COLLECTOR, type Span } from '@slideheap/trace-tools/span';
import type { CycleRecord, Part } from '@slideheap/trace-tools/view/model';
import type { Recording } from './recording.js';

const SHORTEST_VIEW_US = 2;
/** A span that is jumped to gets this much of its own length as room on each side. */
const ROOM = { cycle: 0.05, other: 0.5 };

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

export class ViewState {
  from = 0;
  to = 0;
  /** The whole trace or one section: what the figures and findings are of. */
  part!: Part;
  /** An index of the recording's lanes. */
  lane = 0;
  span: Span | undefined;
  cycle: CycleRecord | undefined;
  private readonly wholeUs: number;
  private readonly followers: (() => void)[] = [];
  private frame = 0;

  constructor(private readonly recording: Recording) {
    this.wholeUs = Math.max(SHORTEST_VIEW_US, recording.summary.durationUs);
    this.choosePart(recording.chosen);
  }

  get length(): number {
    return this.to - this.from;
  }

  /** `follower` runs once now, and then at most once a frame. */
  follow(follower: () => void): void {
    this.followers.push(follower);
    follower();
  }

  /** `follower` runs once now, and then whenever another part is chosen. */
  followPart(follower: (part: Part) => void): void {
    let shown: Part | undefined;
    this.follow(() => {
      if (shown !== this.part) follower(this.part);
      shown = this.part;
    });
  }

  choosePart(index: number): void {
    const { parts, cycles } = this.recording;
    this.part = parts[index];
    const { section, findings } = this.part.summary;
    const start = section?.start ?? 0;
    this.cycle =
      cycles.find(({ cycle }) => cycle === findings[0]?.cycle) ??
      cycles.find(({ end }) => (end?.t ?? Infinity) >= start) ??
      cycles.at(-1);
    this.show(start, (section?.end ?? this.wholeUs) - start);
  }

  changed(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      for (const follower of this.followers) follower();
    });
  }

  show(from: number, length: number): void {
    const allowed = clamp(length, SHORTEST_VIEW_US, this.wholeUs);
    this.from = clamp(from - (allowed - length) / 2, 0, this.wholeUs - allowed);
    this.to = this.from + allowed;
    this.changed();
  }

  showAll(): void {
    this.show(0, this.wholeUs);
  }

  /** By a share of the width. */
  pan(share: number): void {
    this.show(this.from + this.length * share, this.length);
  }

  /** Magnifies, and keeps in its place what is at `anchor`, a share of the width. */
  zoom(factor: number, anchor = 0.5): void {
    const length = clamp(this.length / factor, SHORTEST_VIEW_US, this.wholeUs);
    this.show(this.from + (this.length - length) * anchor, length);
  }

  select(span: Span | undefined): void {
    this.span = span;
    if (span) {
      this.lane = this.recording.lanes.findIndex(
        ({ thread, collector }) => thread === span.thread && collector === span.share?.collector,
      );
      this.cycle = this.recording.cycles.find(({ cycle }) => cycle === span.cycle) ?? this.cycle;
    }
    this.changed();
  }

  jumpTo(span: Span | null | undefined): void {
    if (!span) return;
    const room = span.us * (span.kind === 'cycle' ? ROOM.cycle : ROOM.other);
    this.select(span);
    this.show(span.start - room, span.us + 2 * room);
  }

  /** Takes the nearest collection that there is. */
  chooseCycle(number: number): void {
    const { cycles, summary } = this.recording;
    const record = cycles.find(({ cycle }) => cycle >= number) ?? cycles.at(-1);
    if (!record) return;
    const { cycle, start, reason, end } = record;
    const us = end?.us ?? summary.durationUs - start;
    this.jumpTo({
      kind: 'cycle',
      thread: COLLECTOR,
      name: reason,
      cycle,
      start,
      us,
      outcome: end ? 'done' : 'unfinished',
    });
  }

  stepCycle(direction: 1 | -1): void {
    this.chooseCycle((this.cycle?.cycle ?? 0) + direction);
  }

  stepLane(direction: 1 | -1): void {
    this.lane = clamp(this.lane + direction, 0, this.recording.lanes.length - 1);
    this.select(undefined);
  }

  /** Chooses the lane's next or previous span, and brings it into view. */
  stepSpan(direction: 1 | -1): void {
    const time = this.span?.start ?? (direction > 0 ? this.from : this.to);
    const [next] = this.recording.lanes[this.lane].layers
      // Snooping starts with a handshake, and would hide it.
      .flatMap(({ track }) => (track.kind === 'snooping' ? [] : (track.neighbour(time, direction) ?? [])))
      .sort((a, b) => (a.start - b.start) * direction);
    if (!next) return;
    this.select(next);
    if (next.start < this.from || next.start > this.to) this.show(next.start - this.length / 2, this.length);
  }
}
