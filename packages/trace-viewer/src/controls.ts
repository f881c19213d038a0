/** The buttons and the keys. */
import { byId } from '@slideheap/charts/browser/dom';
import { printable } from '@slideheap/trace-tools/text';
import type { Recording } from './recording.js';
import type { ViewState } from './state.js';

interface Action {
  readonly keys: readonly string[];
  readonly button?: string;
  /** Its keys mean something else in the rest of the page, so they work only while the timeline has the focus. */
  readonly local?: boolean;
  possible?(): boolean;
  run(): void;
}

const ZOOM_STEP = 2;
const PAN_STEP = 0.2;

function actionsOf({ cycles }: Recording, state: ViewState): Action[] {
  const hasCycles = (): boolean => cycles.length > 0;
  return [
    {
      keys: ['w'],
      button: 'worst-pause',
      possible: () => state.part.summary.worstPause !== null,
      run: () => state.jumpTo(state.part.summary.worstPause),
    },
    {
      keys: ['s'],
      button: 'slowest-answer',
      possible: () => state.part.summary.slowestAnswer !== null,
      run: () => state.jumpTo(state.part.summary.slowestAnswer),
    },
    { keys: ['['], button: 'previous-cycle', possible: hasCycles, run: () => state.stepCycle(-1) },
    { keys: [']'], button: 'next-cycle', possible: hasCycles, run: () => state.stepCycle(1) },
    { keys: ['+', '='], button: 'zoom-in', run: () => state.zoom(ZOOM_STEP) },
    { keys: ['-'], button: 'zoom-out', run: () => state.zoom(1 / ZOOM_STEP) },
    { keys: ['0'], button: 'zoom-all', run: () => state.showAll() },
    { keys: ['n'], run: () => state.stepSpan(1) },
    { keys: ['p'], run: () => state.stepSpan(-1) },
    { keys: ['ArrowLeft'], run: () => state.pan(-PAN_STEP) },
    { keys: ['ArrowRight'], run: () => state.pan(PAN_STEP) },
    { keys: ['ArrowUp'], local: true, run: () => state.stepLane(-1) },
    { keys: ['ArrowDown'], local: true, run: () => state.stepLane(1) },
    { keys: ['Enter'], local: true, run: () => state.jumpTo(state.span) },
  ];
}

export function connectControls(recording: Recording, state: ViewState): void {
  const actions = actionsOf(recording, state);
  for (const { button, possible, run } of actions) {
    if (!button) continue;
    state.followPart(() => byId(button).toggleAttribute('disabled', possible?.() === false));
    byId(button).addEventListener('click', run);
  }

  const sections = byId<HTMLSelectElement>('section');
  const names = recording.parts.map(({ summary: { section } }) =>
    section ? printable(section.name) : '(whole trace)',
  );
  sections.append(...names.map((name) => new Option(name)));
  state.followPart((part) => {
    sections.selectedIndex = recording.parts.indexOf(part);
  });
  sections.addEventListener('change', () => state.choosePart(sections.selectedIndex));
  byId('section-choice').hidden = names.length === 1;

  const number = byId<HTMLInputElement>('cycle-number');
  number.disabled = recording.cycles.length === 0;
  const choose = (): void => {
    if (number.value !== '') state.chooseCycle(number.valueAsNumber);
    number.value = String(state.cycle?.cycle);
  };
  number.addEventListener('change', choose);
  // The number that is shown already brings no change.
  number.addEventListener('keydown', (event: KeyboardEvent) => event.key === 'Enter' && choose());

  document.addEventListener('keydown', (event: KeyboardEvent) => {
    // Many keyboards need AltGr for the brackets, and Windows reports that as Ctrl and Alt.
    const isShortcut =
      (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph');
    const action = actions.find(({ keys }) => keys.includes(event.key));
    if (!action || isShortcut || event.target === sections) return;
    // The field takes digits and the keys that move in it. The letters and the brackets work there as anywhere.
    if (event.target === number && !/^[a-z[\]]$/.test(event.key)) return;
    if (action.local && event.target !== byId('timeline')) return;
    event.preventDefault();
    action.run();
  });
}
