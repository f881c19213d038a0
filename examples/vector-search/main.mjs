// An HTTP server whose workers search one copy of the articles and their vectors.
//     node examples/vector-search/main.mjs         asks itself three questions, and ends
//     node examples/vector-search/main.mjs 8080    serves http://127.0.0.1:8080/?q=red+fox
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createHeap } from 'slideheap';
import { createPool } from 'slideheap/piscina';
import { Article, DIMENSIONS, embed } from './article.mjs';

const titles = ['red', 'grey', 'snowy', 'giant'].flatMap((adjective) =>
  ['fox', 'owl', 'whale', 'panda'].flatMap((animal) =>
    Array.from({ length: 500 }, (_, i) => `The ${adjective} ${animal} in ${1500 + i}`),
  ),
);

const heap = await createHeap();
heap.root.articles = titles.map((title, row) => new Article(row, title));
heap.root.vectors = new Float32Array(titles.length * DIMENSIONS);
const vectors = heap.view(heap.root.vectors);
for (const [row, title] of titles.entries()) vectors.set(embed(title), row * DIMENSIONS);

const pool = createPool(heap, { filename: new URL('tasks.mjs', import.meta.url), maxThreads: 4 });

const server = createServer(async (request, response) => {
  try {
    const text = new URL(request.url, 'http://localhost').searchParams.get('q');
    if (!text) return response.writeHead(400).end('Ask with ?q=\n');
    // The result is the shared Article itself, with its methods.
    const body = JSON.stringify(await pool.run(text));
    response.writeHead(200, { 'content-type': 'application/json' }).end(body);
  } catch (error) {
    console.error(error);
    response.writeHead(500).end();
  }
});
const port = Number(process.argv[2] ?? 0);
await once(server.listen(port, '127.0.0.1'), 'listening');

if (port === 0) {
  for (const text of ['red fox 1666', 'snowy owl 1789', '1666 fox red']) {
    const response = await fetch(
      `http://127.0.0.1:${server.address().port}/?${new URLSearchParams({ q: text })}`,
    );
    console.log(await response.text());
  }
  server.close();
  await pool.destroy();
  await heap.close();
}
