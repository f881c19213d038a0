import { DIMENSIONS, embed } from './article.mjs';

/** Returns the shared article that is nearest to a text. */
export default function search(text, heap) {
  const query = embed(text);
  // A native Float32Array over the shared bytes: nothing is copied, and the loop runs at native speed.
  const vectors = heap.view(heap.root.vectors);
  let [bestRow, bestScore] = [0, -Infinity];
  for (let row = 0; row < vectors.length / DIMENSIONS; row++) {
    let score = 0;
    for (let i = 0; i < DIMENSIONS; i++) score += query[i] * vectors[row * DIMENSIONS + i];
    if (score > bestScore) [bestRow, bestScore] = [row, score];
  }
  const article = heap.root.articles[bestRow];
  heap.add(article, 'hits', 1);
  return article;
}
