/** Draws the objects and the threads of one step, as SVG. */
import { escapeHtml } from '@slideheap/charts/document';
import { HELD } from './races.js';
import type { SeenObject, SeenThread } from './scene.js';
import type { Step } from './story.js';

type Point = readonly [x: number, y: number];

const [WIDTH, HEIGHT] = [150, 84];
const LINE = 16;
/** The middles of the boxes: those that globals hold above, the others below, and a thread at each side. */
const COLUMNS = [110, 350];
const [UPPER, LOWER, THREADS] = [92, 250, 400];

function placesIn({ objects, threads }: Step): Map<string, Point> {
  const lower = objects.map(({ name }) => name).filter((name) => !HELD.includes(name));
  const middle = (COLUMNS[0] + COLUMNS[1]) / 2;
  return new Map<string, Point>([
    ...HELD.map((name, i): [string, Point] => [name, [COLUMNS[i], UPPER]]),
    ...lower.map((name, i): [string, Point] => [name, [lower.length > 1 ? COLUMNS[i] : middle, LOWER]]),
    ...threads.map(({ name }, i): [string, Point] => [name, [COLUMNS[i], THREADS]]),
  ]);
}

function box([x, y]: Point, classes: string, lines: readonly string[]): string {
  const top = y - ((lines.length - 1) * LINE) / 2;
  const text = lines.map((line, i) => `<text x="${x}" y="${top + i * LINE}">${escapeHtml(line)}</text>`);
  return `<g class="${classes}"><rect x="${x - WIDTH / 2}" y="${y - HEIGHT / 2}" width="${WIDTH}" height="${HEIGHT}" rx="8"/>${text.join('')}</g>`;
}

/** From the edge of one box to that of another. `shift` keeps apart the arrows between the same two. */
function arrow([x1, y1]: Point, [x2, y2]: Point, kind: string, shift: number): string {
  const [across, down] = [Math.sign(x2 - x1), Math.sign(y2 - y1)];
  const lean = (across * WIDTH) / 6 + shift;
  const ends =
    down === 0
      ? [
          x1 + (across * WIDTH) / 2,
          y1 + across * (12 + shift),
          x2 - (across * WIDTH) / 2,
          y2 + across * (12 + shift),
        ]
      : [x1 + lean, y1 + (down * HEIGHT) / 2, x2 - lean + 2 * shift, y2 - (down * HEIGHT) / 2];
  return `<path class="${kind}" d="M${ends.join(' ')}" marker-end="url(#head)"/>`;
}

function objectBox({ name, state, logged, isReachable }: SeenObject, at: Point, hasChanged: boolean): string {
  const changed = hasChanged ? ' changed' : '';
  if (!state)
    return box(at, `${isReachable ? 'lost' : 'freed'}${changed}`, [
      name,
      isReachable ? 'freed, but alive' : 'freed',
    ]);
  const { count, dirty, colour, local, candidate, inTable } = state;
  const marks = Object.entries({ local, candidate, 'zero-count table': inTable, garbage: !isReachable });
  const lines = [
    name,
    `count ${count}, ${colour}`,
    logged === undefined ? dirty : `dirty, logged ${logged}`,
    marks.flatMap(([mark, isSet]) => (isSet ? mark : [])).join(', '),
  ];
  return box(at, `${colour}${changed}`, lines.filter(Boolean));
}

function threadBox({ name, isSnooping, isBusy, logged }: SeenThread, at: Point, isActing: boolean): string {
  const lines = [`thread ${name}`, isSnooping ? 'snooping' : 'not snooping', `${logged} in its log`];
  return box(at, `thread${isActing ? ' changed' : ''}`, isBusy ? [...lines, 'in a store'] : lines);
}

export function draw(step: Step, before: Step): string {
  const places = placesIn(step);
  const at = (name: string): Point => places.get(name) as Point;
  const link = (from: string, to: string | null | undefined, kind: string, shift = 0): string =>
    to ? arrow(at(from), at(to), kind, shift) : '';
  const parts = [
    ...HELD.map(
      (name) =>
        `<text class="note" x="${at(name)[0]}" y="14">a global</text><path d="M${at(name)[0]} 24v${UPPER - HEIGHT / 2 - 24}" marker-end="url(#head)"/>`,
    ),
    ...step.objects.flatMap((object, i) => [
      objectBox(object, at(object.name), JSON.stringify(object) !== JSON.stringify(before.objects[i])),
      link(object.name, object.state && object.next, 'next'),
      link(object.name, object.logged, 'logged', 16),
    ]),
    ...step.threads.flatMap((thread) => [
      threadBox(thread, at(thread.name), thread.name === step.actor),
      link(thread.name, thread.root, 'root'),
    ]),
  ];
  return `<svg viewBox="0 0 460 450" role="img" aria-label="The objects and the threads after this step">${parts.join('')}</svg>`;
}
