/** Light or dark: as the system has it, until the button is pressed. */
import { SPAN_KINDS } from '@slideheap/trace-tools/span';
import { byId } from './dom.js';

const COLOURS = [...SPAN_KINDS, 'late', 'idle', 'panel', 'text', 'faint', 'rule', 'band', 'ink'] as const;

export type Colour = (typeof COLOURS)[number];

export const FONT = '12px system-ui, sans-serif';

/** The style sheet's colours, for drawing on a canvas. */
export const palette = {} as Record<Colour, string>;

/** Sets the theme now, and fires `themechange` on the document at each later change. */
export function followTheme(): void {
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (dark: boolean): void => {
    root.dataset.theme = dark ? 'dark' : 'light';
    byId('theme').textContent = dark ? 'Light theme' : 'Dark theme';
    const style = getComputedStyle(root);
    for (const name of COLOURS) palette[name] = style.getPropertyValue(`--${name}`);
    document.dispatchEvent(new Event('themechange'));
  };
  system.addEventListener('change', () => apply(system.matches));
  byId('theme').addEventListener('click', () => apply(root.dataset.theme !== 'dark'));
  apply(system.matches);
}
