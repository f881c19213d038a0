/** examples/browser and the sample of docs/browsers.md, with the packed library, under Vite. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { INSTALL_MS, Project } from '../packaging/project.js';
import { useChromium } from './browsers.js';

const browser = useChromium();
const project = new Project('examples/browser');
const ANY_PORT = { host: '127.0.0.1', port: 0 };

beforeAll(async () => project.install(await project.pack()), INSTALL_MS);
afterAll(() => project.remove());

async function serve(how: string): Promise<string> {
  const vite = await import(pathToFileURL(project.path('node_modules/vite/dist/node/index.js')).href);
  const config = { root: project.folder, logLevel: 'warn', server: ANY_PORT, preview: ANY_PORT };
  if (how === 'build') await project.output('npm', ['run', 'build']);
  const server =
    how === 'build' ? await vite.preview(config) : await (await vite.createServer(config)).listen();
  onTestFinished(() => server.close());
  return server.resolvedUrls.local[0];
}

test.each(['dev server', 'build'])(
  "under Vite's %s, workers change the graph that the page shows",
  async (how) => {
    const url = await serve(how);
    const page = await browser().newPage({ viewport: { width: 900, height: 860 } });
    onTestFinished(() => page.close());
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
    const figure = (id: string) =>
      expect.poll(async () => Number(await page.textContent(id)), { timeout: 30_000 });

    await page.goto(url);
    await figure('#workers').toBe(3);
    await figure('#added').toBeGreaterThan(300);
    await page.getByRole('button', { name: 'Terminate a worker' }).click();
    await figure('#workers').toBe(2);
    await page.getByRole('button', { name: 'Add a worker' }).click();
    await figure('#workers').toBe(3);
    const collections = Number(await page.textContent('#collections'));
    await page.getByRole('button', { name: 'Collect now' }).click();
    await figure('#collections').toBeGreaterThan(collections);
    await figure('#freed').toBeGreaterThan(0);

    const picture = (): Promise<string> =>
      page.$eval('#graph', (canvas: HTMLCanvasElement) => canvas.toDataURL());
    await expect.poll(picture, { timeout: 30_000 }).not.toBe(await picture());
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
    expect([await page.textContent('#error'), ...complaints]).toEqual(['']);
  },
);

test("the manual's page gets a result from its worker", async () => {
  const manual = readFileSync(new URL('../../../docs/browsers.md', import.meta.url), 'utf8');
  const [main, worker] = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  const html = '<link rel="icon" href="data:,"><script type="module" src="./main.js"></script>';
  mkdirSync(project.path('manual'));
  for (const [name, text] of Object.entries({ 'index.html': html, 'main.js': main, 'worker.js': worker }))
    writeFileSync(project.path(`manual/${name}`), text);
  const url = await serve('dev server');
  const page = await browser().newPage();
  onTestFinished(() => page.close());
  const printed = page.waitForEvent('console', (message) => message.type() === 'log');
  await page.goto(`${url}manual/`);
  expect((await printed).text()).toBe('from a worker');
});
