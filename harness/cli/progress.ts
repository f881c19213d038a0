/** One line of live progress, drawn only on a terminal. */

import { formatBytes, formatCount, plural } from '@slideheap/figures/units';
import type { Progress } from '../run/runner.js';

const REFRESH_MS = 200;
const ERASE_LINE = '\r\x1b[K';

function describe({ phase, length, seconds, operations, stats }: Progress): string {
  const parts: string[] = [phase];
  if (phase === 'running' && length && seconds > 0) {
    const done = 'seconds' in length ? seconds / length.seconds : operations / length.operations;
    parts[0] += ` ${Math.min(100, Math.floor(done * 100))}%`;
    parts.push(`${formatCount(operations)} ops`, `${formatCount(operations / seconds)}/s`);
  }
  if (stats) parts.push(`heap ${formatBytes(stats.liveBytes)}`, plural(stats.collections, 'collection'));
  return parts.join('  ');
}

export class ProgressLine {
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    read: () => Progress,
  ) {
    if (!stream.isTTY || process.env.TERM === 'dumb') return;
    // A line that wrapped could not be erased.
    const draw = (): boolean =>
      stream.write(ERASE_LINE + describe(read()).slice(0, (stream.columns || 80) - 1));
    this.timer = setInterval(draw, REFRESH_MS);
  }

  erase(): void {
    if (this.timer) this.stream.write(ERASE_LINE);
  }

  stop(): void {
    clearInterval(this.timer);
    this.erase();
  }
}
