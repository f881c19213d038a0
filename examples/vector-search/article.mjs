// Every thread that imports this file knows the class.
import { registerClass } from 'slideheap';

export const DIMENSIONS = 64;

export class Article {
  hits = 0;

  /** `row` is the place of the article's vector among all the vectors. */
  constructor(row, title) {
    this.row = row;
    this.title = title;
  }

  get url() {
    return `/articles/${this.row}`;
  }

  toJSON() {
    return { title: this.title, url: this.url, hits: this.hits };
  }
}
registerClass(Article);

/** Stands in for a language model. Texts that have words in common get vectors that point the same way. */
export function embed(text) {
  const vector = new Float32Array(DIMENSIONS);
  for (const word of text.toLowerCase().match(/\w+/g) ?? []) {
    let state = [...word].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619), 1);
    for (let i = 0; i < DIMENSIONS; i++) {
      state = Math.imul(state, 1664525) + 1013904223;
      vector[i] += (state | 0) / 2 ** 31;
    }
  }
  const length = Math.hypot(...vector) || 1;
  return vector.map((value) => value / length);
}
