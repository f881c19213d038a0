/** The script of the page that `slideheap explain` writes. The page's address keeps the step. */
import { byId } from '@slideheap/charts/browser/dom';
import { followTheme } from '@slideheap/charts/browser/theme';

const SCENES = [...document.querySelectorAll<HTMLElement>('.scene')];
const ITEMS = [...byId('steps').querySelectorAll('button')];
const MOVES = new Map([
  ['ArrowLeft', -1],
  ['ArrowRight', 1],
  ['Home', -SCENES.length],
  ['End', SCENES.length],
]);

function show(wanted: number): void {
  const shown = Math.max(0, Math.min(SCENES.length - 1, wanted));
  for (const [index, scene] of SCENES.entries()) {
    scene.hidden = index !== shown;
    ITEMS[index].setAttribute('aria-current', String(index === shown));
  }
  byId('sentence').textContent = ITEMS[shown].textContent;
  byId('position').textContent = `Step ${shown + 1} of ${SCENES.length}`;
  const list = byId('steps');
  list.scrollTop = ITEMS[shown].offsetTop - list.clientHeight / 2;
  history.replaceState(null, '', `#${shown + 1}`);
}

function move(steps: number): void {
  show(SCENES.findIndex(({ hidden }) => !hidden) + steps);
}

function showAddressed(): void {
  show(Number.parseInt(location.hash.slice(1), 10) - 1 || 0);
}

followTheme();
byId('back').addEventListener('click', () => move(-1));
byId('forth').addEventListener('click', () => move(1));
for (const [index, item] of ITEMS.entries()) item.addEventListener('click', () => show(index));
document.addEventListener('keydown', (event: KeyboardEvent) => {
  const steps = MOVES.get(event.key);
  if (steps === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  move(steps);
});
addEventListener('hashchange', showAddressed);
showAddressed();
