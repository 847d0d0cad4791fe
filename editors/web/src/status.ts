// The verdict under the editor, and the notation and the method that it is for.
import type { EditorView } from '@codemirror/view';
import { METHODS } from '../../vscode/src/methods';
import { NOTATIONS } from '../../vscode/src/notations';
import { colourAs } from './colours';
import { goToNextProblem } from './commands';
import { byId, element } from './dom';
import { attempt } from './notices';
import { applyRequested, ask, documentOf } from './protocol';

const summary = byId('status', HTMLButtonElement);
const notation = byId('notation', HTMLSelectElement);
const method = byId('method', HTMLSelectElement);

/** Lists the choices, and has the server write the chosen one into the file. */
function offer(view: EditorView, select: HTMLSelectElement, choices: typeof METHODS, request: string): void {
  select.append(...choices.map(({ name, label, detail }) => element('option', { value: name, title: detail }, label)));
  select.addEventListener('change', () => {
    attempt(applyRequested(view, request, { [select.id]: select.value }));
  });
}

export function setUpStatus(view: EditorView): void {
  offer(view, notation, NOTATIONS, 'grammar/pinNotation');
  offer(view, method, METHODS, 'grammar/pinMethod');
  summary.addEventListener('click', () => {
    attempt(goToNextProblem(view));
  });
}

export async function refreshStatus(view: EditorView): Promise<void> {
  const status = await ask<{ summary: string; notation: string; method: string }>(view, 'grammar/status', documentOf(view));
  if (!status) return;
  summary.textContent = status.summary.replaceAll('`', '');
  notation.value = status.notation;
  method.value = status.method;
  colourAs(view, status.notation);
}

/** A verdict on an earlier text must not stand beside this one. */
export function withdrawStatus(): void {
  summary.textContent = 'Not analysed';
}
