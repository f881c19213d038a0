/** The few things that a page does to its document. Text only ever enters as text nodes. */

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

export function link(text: string, follow: () => void): HTMLElement {
  const button = element('button', 'link', text);
  button.addEventListener('click', follow);
  return button;
}
