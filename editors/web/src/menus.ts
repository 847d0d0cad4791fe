// The two lists of grammars: the one to show, and the one to compare it with.
import { element } from './dom';
import type { Draft, Drafts } from './drafts';
import { examples } from './embedded';

/** No file's name has a slash, so this tells an example from a draft of the same name. */
const EXAMPLE = 'examples/';

export function options(drafts: Draft[]): HTMLElement[] {
  const group = (label: string, listed: Draft[], prefix: string): HTMLElement =>
    element('optgroup', { label, hidden: listed.length === 0 }, ...listed.map(({ name }) => element('option', { value: prefix + name }, name)));
  return [group('Yours, kept in this browser', drafts, ''), group('Examples', examples, EXAMPLE)];
}

export function chosen(menu: HTMLSelectElement, drafts: Drafts): Draft | undefined {
  return examples.find(({ name }) => EXAMPLE + name === menu.value) ?? drafts.get(menu.value);
}
