/** A story as one page, on which a reader steps back and forth. */
import { type Assets, escapeHtml, frameOf } from '@slideheap/charts/document';
import { draw } from './drawing.js';
import { describeSetting, type Story } from './story.js';

const ARROWHEAD =
  '<svg width="0" height="0" aria-hidden="true"><marker id="head" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="6" markerHeight="6" orient="auto"><polygon points="0,0 10,5 0,10"/></marker></svg>';

export function renderStory(story: Story, assets: Assets): string {
  const { race, without, about, steps } = story;
  const title = `${race}${without === null ? '' : `, without ${without}`}`;
  const [before, after] = frameOf(`${title}: slideheap explain`, assets);
  const scenes = steps.map(
    (step, i) => `<div class="scene" hidden>${draw(step, steps[Math.max(0, i - 1)])}</div>`,
  );
  const items = steps.map(({ text }) => `<li><button type="button">${escapeHtml(text)}</button></li>`);
  return `${before}<header><h1>${escapeHtml(title)}</h1><button id="theme" type="button">Dark or light</button></header>
<p>${escapeHtml(`${about} ${describeSetting(story)}`)}</p>
<noscript><p>This page needs JavaScript.</p></noscript>
<main>
<section class="panel">
<p class="controls"><button id="back" type="button" aria-keyshortcuts="ArrowLeft">‹ Back</button><button id="forth" type="button" aria-keyshortcuts="ArrowRight">Next ›</button><span id="position"></span></p>
<p id="sentence" role="status"></p>
${scenes.join('\n')}
<p class="small">A solid arrow is a slot, a dashed one is what the object's log entry holds, and a dotted one is a root. A thick frame shows what has just changed. The arrow keys step.</p>
${ARROWHEAD}
</section>
<ol id="steps" class="panel" aria-label="Steps">
${items.join('\n')}
</ol>
</main>${after}`;
}
