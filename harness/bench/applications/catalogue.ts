/** An HTTP cache of products. A request gets a page of them as JSON, and one in twenty changes a price first. */
import { connect } from 'node:net';
import { createRandom } from '../../workloads/random.js';
import type { Store } from './stores.js';

const PRODUCTS = 200_000;
const PAGE = 20;
const REQUESTS = 20_000;
const CONNECTIONS = 8;

function productOf(id: number, price = (id % 5000) + 0.99): object {
  return {
    id,
    title: `Product ${id} of the series ${id % 313}`,
    price,
    stock: { warehouse: `W${id % 17}`, count: id % 250 },
    categories: [`category ${id % 40}`, `brand ${id % 900}`],
    description: `A thing of size ${id % 97}, which ${id % 1013} buyers have liked, and which comes in ${id % 7} colours.`,
  };
}

export function loadProducts(store: Store): void {
  for (let id = 0; id < PRODUCTS; id++) store.set(`product:${id}`, productOf(id));
}

export function renderPage(store: Store, request: number): string {
  const random = createRandom(request, 0);
  const id = random(PRODUCTS);
  store.refresh();
  if (request % 20 === 0) store.batch(() => void store.set(`product:${id}`, productOf(id, request + 0.5)));
  return JSON.stringify(
    Array.from({ length: PAGE }, () => store.get(`product:${random(PRODUCTS)}`) ?? fail()),
  );
}

function fail(): never {
  throw new Error('a product is missing');
}

/** The client, which runs in a process of its own. Only the end of a body has `}]`. */
export async function requestPages(port: number): Promise<void> {
  let sent = 0;
  const lane = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = connect(port, '127.0.0.1')
        .on('error', reject)
        .on('close', () => resolve());
      const next = (): void =>
        void (sent < REQUESTS
          ? socket.write(`GET /${sent++} HTTP/1.1\r\nHost: bench\r\n\r\n`)
          : socket.end());
      socket.on('data', (chunk) => chunk.toString('latin1').endsWith('}]') && next());
      next();
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, lane));
}
