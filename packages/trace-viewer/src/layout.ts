/** Where the lanes lie, from the top: the collector's, one for each collector thread, and one for each thread. */

export const RULER_HEIGHT = 20;
const COLLECTOR_HEIGHT = 62;
/** The ruler and the collector stay in place, and the other lanes scroll beneath them. */
export const FIXED_HEIGHT = RULER_HEIGHT + COLLECTOR_HEIGHT;
const THREAD_HEIGHT = 36;

/** The collector threads divide this height among them, so that many do not push the threads out of sight. */
const SHARES_HEIGHT = 256;
const TALLEST_SHARE_LANE = 18;
const NAME_HEIGHT = 14;

export class Layout {
  /** The height of a collector thread's lane. */
  readonly shareHeight: number;

  /** `collectors` is the number of collector threads that have a lane. */
  constructor(private readonly collectors: number) {
    this.shareHeight = Math.min(TALLEST_SHARE_LANE, Math.floor(SHARES_HEIGHT / Math.max(1, collectors)));
  }

  heightOf(index: number): number {
    if (index === 0) return COLLECTOR_HEIGHT;
    return index <= this.collectors ? this.shareHeight : THREAD_HEIGHT;
  }

  topOf(index: number, scroll = 0): number {
    if (index === 0) return RULER_HEIGHT;
    const shareLanes = Math.min(index - 1, this.collectors);
    return FIXED_HEIGHT + shareLanes * this.shareHeight + (index - 1 - shareLanes) * THREAD_HEIGHT - scroll;
  }

  laneAt(y: number, scroll: number): number {
    if (y < FIXED_HEIGHT) return 0;
    const firstThread = 1 + this.collectors;
    const below = y - this.topOf(firstThread, scroll);
    return firstThread + Math.floor(below / (below < 0 ? this.shareHeight : THREAD_HEIGHT));
  }

  /** How far below a lane's top the middle of its name is. Of lanes too thin for names, only some get one. */
  nameOffset(index: number): number | undefined {
    const height = this.heightOf(index);
    const lanesPerName = Math.ceil(NAME_HEIGHT / height);
    return (index - 1) % lanesPerName === 0 ? Math.max(height, NAME_HEIGHT) / 2 : undefined;
  }
}
