// The verdict under the editor, and the method that it is for.
import type { EditorView } from '@codemirror/view';
import type { WorkspaceEdit } from 'vscode-languageserver-protocol';
import { METHODS } from '../../vscode/src/methods';
import { goToNextProblem } from './commands';
import { byId, element } from './dom';
import { attempt } from './notices';
import { applyEdit, ask, documentOf } from './protocol';

const summary = byId('status', HTMLButtonElement);
const method = byId('method', HTMLSelectElement);

export function setUpStatus(view: EditorView): void {
  const pinMethod = async (): Promise<void> => {
    applyEdit(view, await ask<WorkspaceEdit>(view, 'grammar/pinMethod', { ...documentOf(view), method: method.value }));
  };
  method.append(...METHODS.map(({ name, label, detail }) => element('option', { value: name, title: detail }, label)));
  method.addEventListener('change', () => {
    attempt(pinMethod());
  });
  summary.addEventListener('click', () => {
    attempt(goToNextProblem(view));
  });
}

export async function refreshStatus(view: EditorView): Promise<void> {
  const status = await ask<{ summary: string; method: string }>(view, 'grammar/status', documentOf(view));
  if (!status) return;
  summary.textContent = status.summary.replaceAll('`', '');
  method.value = status.method;
}

/** A verdict on an earlier text must not stand beside this one. */
export function withdrawStatus(): void {
  summary.textContent = 'Not analysed';
}
