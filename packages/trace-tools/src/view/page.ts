/** Puts the viewer and a trace into one HTML file. */
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Trace } from '../read/trace.js';
import { collectPageData } from './collect.js';

/** The files that the build makes of packages/trace-viewer. */
export interface ViewerAssets {
  readonly markup: string;
  readonly style: string;
  readonly script: string;
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

export async function* renderPage(
  trace: Trace,
  title: string,
  { markup, style, script }: ViewerAssets,
): AsyncGenerator<string> {
  const { rows, columns, overview } = await collectPageData(trace, title);
  const packed = gzipSync(Buffer.concat([new Uint8Array(columns), Buffer.from(JSON.stringify(overview))]), {
    level: 3,
  });
  // The policy lets the page load nothing and run only its own script.
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>slideheap trace</title>
<style>${style}</style>
</head>
<body>
${markup}<script id="data" type="application/gzip" data-spans="${rows.spans}" data-shares="${rows.shares}">`;
  yield packed.toString('base64');
  yield `</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
