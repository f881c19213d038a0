import { expect, test } from 'vitest';
import { reportOf, scratchPath } from '../../test/run-fixtures/command.js';
import {
  find,
  HOSTILE_NAME,
  linesOf,
  RELEASED,
  repeated,
  SLOW_THREAD,
  save,
  textOf,
  VERSION_1,
  withMarks,
} from '../../test/trace-fixtures/traces.js';
import { useChromium } from './browsers.js';
import { ViewerPage } from './viewer-page.js';

const browser = useChromium();

test('a thread that is slow on purpose is named at the top, and fills its lane with red', async () => {
  const trace = scratchPath('slow.jsonl');
  await reportOf('--threads 3 --seconds 1 --heap 8M', SLOW_THREAD, '--trace', trace);
  const viewer = await ViewerPage.open(browser(), trace);
  expect(await viewer.text('#findings li:first-child')).toMatch(/^thread 1 took .* to reach a safepoint/);
  // The lanes are those of main, and of the threads 0 to 2.
  const others = await viewer.slowPixels(4);
  const [slow] = others.splice(2, 1);
  expect(slow).toBeGreaterThan(2 * Math.max(...others, 50));
});

test('choosing a collection shows its numbers, and what each step is for', async () => {
  const viewer = await ViewerPage.open(browser(), VERSION_1);
  const { page } = viewer;
  expect(await viewer.text('#cycle')).toMatch(
    /^Collection 1\n.*first handshake\s+300 ms\s+Each thread hands over.*Last: reports.*29,997 objects/s,
  );
  await page.getByLabel('Collection', { exact: true }).fill('5');
  await viewer.press('Enter');
  expect(await viewer.text('#cycle')).toMatch(
    /^Collection 5, a full one\n+It began at 0.7175 s because the program called collect/,
  );
  expect(await viewer.text('#steps')).not.toContain('stop handshake');
  await page.getByRole('button', { name: 'reinforce' }).click();
  expect(await viewer.text('#selection')).toMatch(/^The reinforce phase of collection 5: .* Dirties again/);
  await page.getByRole('button', { name: 'Worst pause' }).click();
  expect(await viewer.text('#selection')).toMatch(
    /^café was paused for 11.9 ms by the stop handshake of collection 5/,
  );
  expect(await viewer.text('#range')).toBe('23.8 ms from 0.7258 s');
});

test('a collection says why the pacer chose as it did', async () => {
  const trace = scratchPath('paced.jsonl');
  await reportOf('phases --messages 10000 --headroom 0.5 --cycles adaptive --trace', trace);
  const { cycle } = linesOf(trace).find(({ pace }) => pace?.search === 'trace') ?? {};
  const viewer = await ViewerPage.open(browser(), trace);
  await viewer.page.getByLabel('Collection', { exact: true }).fill(String(cycle));
  await viewer.press('Enter');
  expect(await viewer.text('#facts')).toContain('headroom 0.5');
  expect(await viewer.text('#totals')).toMatch(
    /trigger\s+After .*, because .*search\s+A whole trace, because it costs less than counting/s,
  );
});

test('the keyboard alone reaches everything', async () => {
  const viewer = await ViewerPage.open(browser(), VERSION_1);
  const after = async (selector: string, ...keys: string[]): Promise<string> => {
    await viewer.press(...keys);
    return viewer.text(selector);
  };
  expect(await after('#range', '+')).toMatch(/^379 ms from 0.189/);
  expect(await after('#range', 'ArrowRight')).toMatch(/^379 ms from 0.265/);
  expect(await after('#range', 'ArrowLeft', '-', '-')).toBe('758 ms from 0.0000 s');
  expect(await after('#cycle-title', ']', ']', '[')).toBe('Collection 2');
  expect(await after('#selection', 'w')).toMatch(/^café was paused/);
  expect(await after('#selection', 'Tab', 'Tab', 'Enter')).toMatch(/^reports answered after 299 ms/);
  await viewer.press(...Array(11).fill('Tab'));
  expect(await viewer.page.evaluate(() => document.activeElement?.id)).toBe('timeline');
  expect(await after('#selection', '0', 'ArrowUp')).toBe('Lane: orders');
  expect(await after('#selection', 'n', 'n')).toMatch(/^orders was paused for 471 µs/);
  expect(await after('#selection', 'p')).toMatch(/^orders answered after 1.2 ms/);
  expect(await after('#range', 'Enter')).toMatch(/^2.41 ms/);
});

test('the pointer shows, chooses, zooms and drags', async () => {
  const viewer = await ViewerPage.open(browser(), VERSION_1);
  const { mouse } = viewer.page;
  const [x, y] = await viewer.pointAt(4, 0.5);
  await mouse.click(x, y);
  expect(await viewer.text('#selection')).toMatch(/^reports answered after 299 ms/);
  await mouse.move(x + 1, y);
  expect(await viewer.text('#tip')).toBe(await viewer.text('#selection'));
  await mouse.wheel(0, -200);
  await viewer.page.locator('#range', { hasText: /^379 ms from 0.1[89]/ }).waitFor();
  await mouse.down();
  await mouse.move(...(await viewer.pointAt(4, 0.25)));
  await mouse.up();
  expect(await viewer.text('#range')).toMatch(/^379 ms from 0.28/);
});

test('the theme follows the system and then the button, on the canvases too', async () => {
  const viewer = await ViewerPage.open(browser(), VERSION_1, { colorScheme: 'dark' });
  const look = async (): Promise<string[]> => {
    await viewer.settle();
    return viewer.page.evaluate(() => [
      getComputedStyle(document.body).backgroundColor,
      ...Array.from(document.querySelectorAll('canvas'), (canvas) => canvas.toDataURL()),
    ]);
  };
  const dark = await look();
  await viewer.page.getByRole('button', { name: 'Light theme' }).click();
  const light = await look();
  expect([dark[0], light[0]]).toEqual(['rgb(16, 19, 24)', 'rgb(244, 245, 247)']);
  expect(light.map((picture, i) => picture !== dark[i])).toEqual([true, true, true, true, true]);
  expect(await viewer.text('#pause-figures')).toMatch(/^56 pauses: p50 40.4 µs/);
  expect(await viewer.text('#utilisation-figures')).toContain('0% of 100 ms');
});

test('names are text, and a narrow window needs no sideways scrolling', async () => {
  const lines = linesOf();
  find(lines, { type: 'attach', thread: 3 }).name = HOSTILE_NAME;
  find(lines, { phase: 'scan' }).phase = '<img src=x>';
  const viewer = await ViewerPage.open(browser(), save(textOf(lines), '<img src=y>.jsonl'), {
    viewport: { width: 400, height: 800 },
  });
  await viewer.press('s');
  for (const part of ['#findings', '#selection', '#steps'])
    expect(await viewer.text(part)).toContain('</script><img src=x onerror=alert(1)>\\u000a');
  expect(await viewer.text('h1')).toBe('<img src=y>.jsonl');
  expect(
    await viewer.page.evaluate(() => [document.images.length, document.documentElement.scrollWidth]),
  ).toEqual([0, 400]);
});

test.each([1, 22])('a trace that is cut after line %i still opens', async (length) => {
  const viewer = await ViewerPage.open(browser(), save(textOf(linesOf().slice(0, length))));
  await viewer.press('w', 's', ']', 'n', '+');
  expect(await viewer.text('#findings')).toContain(`cut short after line ${length}`);
  expect(await viewer.text('#cycle')).toMatch(
    length === 1 ? 'No collection ran' : 'The trace ends before it does',
  );
});

test('among 2,000 threads, a jump scrolls to the right lane', async () => {
  const [header, ...events] = linesOf();
  const crowd = Array.from({ length: 2000 }, (_, i) => [
    { t: i, type: 'attach', thread: 10 + i, name: 'brief' },
    { t: i + 1, type: 'detach', thread: 10 + i, died: false },
  ]);
  const viewer = await ViewerPage.open(browser(), save(textOf([header, ...crowd.flat(), ...events])));
  expect(Math.max(...(await viewer.slowPixels(10)))).toBe(0);
  await viewer.press('s');
  expect((await viewer.slowPixels(10)).at(-1)).toBeGreaterThan(500);
});

test('at a million events the one slow answer shows, and no frame draws more than its pixels can', async () => {
  const viewer = await ViewerPage.open(browser(), save(repeated(20_000)));
  expect(await viewer.text('#facts')).toMatch(/20,000 collections · 1,0\d\d,\d{3} events/);
  expect((await viewer.slowPixels(4)).map((pixels) => pixels > 0)).toEqual([false, false, false, true]);
  const drawn = await viewer.rectanglesWhileZooming(16);
  expect(Math.min(...drawn)).toBeGreaterThan(0);
  expect(Math.max(...drawn)).toBeLessThan(8000);
  await viewer.press('s');
  expect(await viewer.text('#selection')).toMatch(
    /^reports answered after 299 ms: the first handshake of collection 10000/,
  );
});

test('the page opens on the measured section, and offers the others and the whole trace', async () => {
  const marks = [
    { t: 100_000, name: HOSTILE_NAME },
    { t: 715_000, name: 'measured' },
  ];
  const viewer = await ViewerPage.open(browser(), save(textOf(withMarks(linesOf(), marks))));
  const shown = async (): Promise<string> =>
    (
      await Promise.all(['#facts', '#range', '#findings', '#pause-figures'].map((part) => viewer.text(part)))
    ).join('\n');
  const choice = viewer.page.getByLabel('Section');
  expect(await shown()).toMatch(/section "measured".* 5 collections\n.* from 0.7150 s\n.*max 11.9 ms$/s);
  expect(await shown()).not.toContain('took 299 ms');

  await choice.selectOption({ index: 1 });
  expect(await shown()).toMatch(/section "<\/script><img.*\n615 ms from 0.1000 s\n.*took 299 ms/s);
  await choice.selectOption('(whole trace)');
  expect(await shown()).toMatch(/8 collections.* from 0.0000 s\n.*took 299 ms.*max 11.9 ms$/s);
  expect(await viewer.page.locator('#pauses canvas').count()).toBe(1);
});

test('a trace of the first release opens whole, with no sections to choose', async () => {
  const viewer = await ViewerPage.open(browser(), RELEASED);
  expect(await viewer.text('#facts')).toMatch(/5.75 s · 3 threads · 9 collections · 393 events$/);
  expect(await viewer.page.getByLabel('Section').isVisible()).toBe(false);
});
