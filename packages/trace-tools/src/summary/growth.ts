/** Tells a heap that keeps growing from one that was filled once, or that rises and falls. */

export interface Level {
  readonly t: number;
  readonly cycle: number;
  readonly bytes: number;
}

const MOST_LEVELS = 512;
const PARTS = 4;
const FEWEST_CYCLES = 8;
const RISE = { eachPart: 1.05, inAll: 1.3, bytes: 2 ** 20 };
/** What is freed at the very end says nothing of the run: programs drop their data before they close. */
const TEARDOWN_SHARE = 0.1;

function lower(a: Level, b: Level): Level {
  return b.bytes < a.bytes ? b : a;
}

export class Growth {
  /** The lowest live size in each run of `stride` collections: garbage that waits for a later collection is no growth. */
  private levels: Level[] = [];
  private stride = 1;
  private cycles = 0;

  add(level: Level): void {
    if (this.cycles++ % this.stride !== 0) {
      this.levels.push(lower(this.levels.pop() as Level, level));
      return;
    }
    if (this.levels.length === MOST_LEVELS) {
      this.levels = this.levels.flatMap((one, i, all) => (i % 2 === 0 ? [lower(one, all[i + 1])] : []));
      this.stride *= 2;
    }
    this.levels.push(level);
  }

  /** The floors of the second and the last quarter of the time, if every quarter's is above the one before. */
  steadyRise(): [from: Level, to: Level] | undefined {
    const { levels } = this;
    if (levels.length < FEWEST_CYCLES) return undefined;
    const start = levels[0].t;
    const length = (levels[levels.length - 1].t - start) * (1 - TEARDOWN_SHARE);
    const floors: Level[] = [];
    for (let part = 0; part < PARTS; part++) {
      const within = levels.filter(({ t }) => Math.floor(((t - start) / length) * PARTS) === part);
      if (within.length === 0) return undefined;
      floors.push(within.reduce(lower));
    }
    const [, from, , to] = floors;
    const rises = floors.every((floor, i) => i === 0 || floor.bytes > floors[i - 1].bytes * RISE.eachPart);
    const matters = to.bytes >= from.bytes * RISE.inAll && to.bytes - from.bytes >= RISE.bytes;
    return rises && matters ? [from, to] : undefined;
  }
}
