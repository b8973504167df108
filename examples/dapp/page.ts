// Everything from the chain enters the page through `element`, and so as text, never as markup.
import type { View } from './gateway.ts';

const FEED_ROWS = 50;

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Adds rows, given oldest first, to the top of a list. */
export function pushRows(list: HTMLElement, rows: HTMLElement[]): void {
  for (const row of rows) row.classList.add('fresh');
  list.prepend(...rows.toReversed());
  while (list.children.length > FEED_ROWS) list.lastElementChild!.remove();
}

/** Runs `open` now and whenever an input changes, ending what its last run began. */
export function panel(id: string, inputs: HTMLElement[], open: (view: View) => void): void {
  const alert = byId(id).querySelector('[role=alert]')!;
  const showError = (message: string | null): void => void (alert.textContent = message);
  let current: AbortController | undefined;
  function reopen(): void {
    current?.abort();
    current = new AbortController();
    showError(null);
    open({ signal: current.signal, showError });
  }
  for (const input of inputs) input.addEventListener('change', reopen);
  reopen();
}
