/** Puts the viewer and a trace into one HTML file. */

import { gzipSync } from 'node:zlib';
import { type Assets, frameOf } from '@slideheap/charts/document';
import type { Trace } from '../read/trace.js';
import type { Choice } from '../sections.js';
import { collectPageData } from './collect.js';

/** The files that the build makes of packages/trace-viewer. */
export interface ViewerAssets extends Assets {
  readonly markup: string;
}

export async function* renderPage(
  trace: Trace,
  title: string,
  assets: ViewerAssets,
  choice: Choice,
): AsyncGenerator<string> {
  const { rows, columns, overview } = await collectPageData(trace, title, choice);
  const packed = gzipSync(Buffer.concat([new Uint8Array(columns), Buffer.from(JSON.stringify(overview))]), {
    level: 3,
  });
  const [before, after] = frameOf('slideheap trace', assets);
  yield `${before}${assets.markup}<script id="data" type="application/gzip" data-spans="${rows.spans}" data-detailed="${rows.detailed}">`;
  yield packed.toString('base64');
  yield `</script>${after}`;
}
