/** Light or dark: as the system has it, until the button `#theme` is pressed. */
import { byId } from './dom.js';

export const FONT = '12px system-ui, sans-serif';

const colours = new Map<string, string>();

/** The colour that the style sheet now gives `--name`, for drawing on a canvas. */
export function colourOf(name: string): string {
  const colour =
    colours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  colours.set(name, colour);
  return colour;
}

/** Sets the theme now, and fires `themechange` on the document at each later change. */
export function followTheme(): void {
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (dark: boolean): void => {
    root.dataset.theme = dark ? 'dark' : 'light';
    byId('theme').textContent = dark ? 'Light theme' : 'Dark theme';
    colours.clear();
    document.dispatchEvent(new Event('themechange'));
  };
  system.addEventListener('change', () => apply(system.matches));
  byId('theme').addEventListener('click', () => apply(root.dataset.theme !== 'dark'));
  apply(system.matches);
}
