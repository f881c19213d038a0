/** One HTML file that holds its style, its script and its data, and loads nothing. */
import { createHash } from 'node:crypto';

/** What the build makes of a page's sources. */
export interface Assets {
  readonly style: string;
  readonly script: string;
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The text before a page's body, and the text after it. The policy lets the page run only its own script. */
export function frameOf(title: string, { style, script }: Assets): [before: string, after: string] {
  return [
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${style}</style>
</head>
<body>
`,
    `
<script type="module">${script}</script>
</body>
</html>
`,
  ];
}
