// The client library's rename takes a name to be a run of letters, which `E'` and `<if statement>` are not.
import { showDialog } from '@codemirror/view';
import type { EditorView } from '@codemirror/view';
import type { Range, WorkspaceEdit } from 'vscode-languageserver-protocol';
import { notify } from './notices';
import { applyEdit, askAt, spanOf } from './protocol';

export async function rename(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const range = await askAt<Range>(view, 'textDocument/prepareRename', selection.main.head);
  if (!range) {
    notify('action', 'Put the cursor on a name first.');
    return;
  }
  const { from, to } = spanOf(doc, range);
  const { close, result } = showDialog(view, { label: 'New name', input: { name: 'newName', value: doc.sliceString(from, to) }, focus: true, submitLabel: 'Rename' });
  const form = await result;
  view.dispatch({ effects: close });
  view.focus();
  const newName = form && new FormData(form).get('newName');
  if (!newName) return;
  if (view.state.doc === doc) applyEdit(view, await askAt<WorkspaceEdit>(view, 'textDocument/rename', from, { newName }));
  else notify('action', 'The text changed meanwhile, so nothing was renamed.');
}
