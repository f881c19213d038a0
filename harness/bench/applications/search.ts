/** An inverted index. One thread adds documents, while another seeks those that have two given words. */
import { createRandom } from '../../workloads/random.js';
import type { Store } from './stores.js';

const FIRST_DOCUMENTS = 100_000;
const ADDED = 10_000;
const QUERIES = 100_000;
const WORDS = 40_000;
const WORDS_IN_A_DOCUMENT = 10;
const SHOWN = 5;

interface Document {
  readonly title: string;
  readonly words: readonly string[];
}

function documentOf(id: number): Document {
  const random = createRandom(id, 1);
  const words = [...new Set(Array.from({ length: WORDS_IN_A_DOCUMENT }, () => `word${random(WORDS)}`))];
  return { title: `Document ${id}, on ${words[0]}`, words };
}

export function loadIndex(store: Store): void {
  const postings = new Map<string, number[]>();
  for (let id = 0; id < FIRST_DOCUMENTS; id++) {
    const document = documentOf(id);
    store.set(`document:${id}`, document);
    for (const word of document.words) if (!postings.get(word)?.push(id)) postings.set(word, [id]);
  }
  for (const [word, ids] of postings) store.set(word, ids);
}

export function addDocuments(store: Store): number {
  for (let id = FIRST_DOCUMENTS; id < FIRST_DOCUMENTS + ADDED; id++)
    store.batch(() => {
      const document = documentOf(id);
      store.set(`document:${id}`, document);
      for (const word of document.words) store.set(word, [...(store.get<number[]>(word) ?? []), id]);
    });
  return 0;
}

/** Returns a sum over the first documents that were found, which those that are added do not change. */
export function search(store: Store): number {
  const random = createRandom(2, 0);
  let sum = 0;
  for (let query = 0; query < QUERIES; query++) {
    if (query % 20 === 0) store.refresh();
    const { words } = store.get(`document:${random(FIRST_DOCUMENTS)}`) as Document;
    const [one, other] = [words[0], words[words.length - 1]].map((word) => store.get(word) as number[]);
    for (const id of one.filter((each) => other.includes(each)).slice(0, SHOWN)) {
      const { title } = store.get(`document:${id}`) as Document;
      if (id < FIRST_DOCUMENTS) sum += title.length;
    }
  }
  return sum;
}
