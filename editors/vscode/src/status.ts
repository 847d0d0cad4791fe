import * as vscode from 'vscode';
import type { Range, TextDocumentEdit, WorkspaceEdit } from 'vscode-languageclient';
import { onDidChoose } from './chosen';
import { Comments } from './comments';
import { grammarEditor } from './documents';
import { METHODS } from './methods';
import { NOTATIONS } from './notations';
import { reveal, toRange } from './places';
import type { Server } from './server';

export const PIN_NOTATION = 'grammar.pinNotation';
export const CHOOSE_METHOD = 'grammar.chooseMethod';
export const GO_TO_CONFLICT = 'grammar.goToConflict';

interface Status {
  notation: string;
  summary: string;
  /** An older server gives none. */
  method?: string;
  /** Where the conflicts, errors or doubts of the summary are. An older server gives none. */
  places?: Range[];
  doubts: string[];
  assumed: { directive: string; meaning: string; pinned: boolean }[];
}

/** The longest text in the status bar. The tooltip has all of it. */
const MOST_CHARACTERS = 70;

const UNCHECKED = ' · not checked';

function barText(summary: string): string {
  const characters = Array.from(summary.replaceAll('`', ''));
  const cut = (text: string[]): string => (text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS).join('')}…` : text.join(''));
  let text = cut(characters);
  // A cut must not make the verdict sound surer than it is.
  if (summary.includes(UNCHECKED) && !text.includes(UNCHECKED)) text = `${cut(Array.from(characters.join('').split(UNCHECKED)[0] ?? ''))}${UNCHECKED}: …`;
  // The status bar would draw a terminal such as `$(x)` as an icon.
  return text.replaceAll('$(', '\\$(');
}

/** Plain text, since it quotes the user's grammar. */
function tooltip(status: Status): string {
  return [
    status.summary,
    ...status.assumed.map(({ directive, meaning, pinned }) => `${pinned ? 'Pinned' : 'Assumed'}: ${meaning} (${directive})`),
    ...status.doubts.map((doubt) => `In doubt: whether ${doubt}. A quick fix settles it.`),
    status.places?.length ? 'Click to go there.' : 'Click to pin another notation.',
  ].join('\n');
}

const activeGrammar = (): vscode.TextDocument | undefined => grammarEditor()?.document;

function showChoice(item: vscode.StatusBarItem, title: string, choices: typeof METHODS, chosen: string | undefined): void {
  const choice = choices.find(({ name }) => name === chosen);
  item.text = `${title}: ${choice?.label ?? ''}`;
  if (choice) item.show();
  else item.hide();
}

/** Shows the notation and the verdict of the active grammar, and beside them a way to choose the notation and the method. */
export function createStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Right, 200);
  item.name = 'Grammar';
  const notationItem = vscode.window.createStatusBarItem('notation', vscode.StatusBarAlignment.Right, 199);
  notationItem.name = 'Grammar Notation';
  notationItem.tooltip = 'Click to read the file in another notation.';
  notationItem.command = PIN_NOTATION;
  const methodItem = vscode.window.createStatusBarItem('method', vscode.StatusBarAlignment.Right, 198);
  methodItem.name = 'Grammar Method';
  methodItem.tooltip = 'Click to check the grammar for another parsing method.';
  methodItem.command = CHOOSE_METHOD;
  const comments = new Comments();
  let latest = 0;
  const refresh = async (): Promise<void> => {
    const [document, asked] = [activeGrammar(), ++latest];
    const status = document && (await server.request<Status>('grammar/status', { uri: document.uri.toString() }));
    if (asked !== latest) return;
    comments.follow(status?.notation);
    item.text = barText(status?.summary ?? '');
    item.tooltip = status ? tooltip(status) : undefined;
    item.command = status?.places?.length ? GO_TO_CONFLICT : PIN_NOTATION;
    if (status) item.show();
    else item.hide();
    showChoice(notationItem, 'Read as', NOTATIONS, status?.notation);
    showChoice(methodItem, 'Check', METHODS, status?.method);
  };
  // The language client tells the server of an event in its own listener, which has to run first.
  const refreshSoon = (): void => {
    setTimeout(() => {
      refresh().catch(() => {
        for (const each of [item, notationItem, methodItem]) each.hide();
      });
    });
  };
  refreshSoon();
  return vscode.Disposable.from(
    item,
    notationItem,
    methodItem,
    comments,
    server.onDidStart(refreshSoon),
    onDidChoose(refreshSoon),
    vscode.window.onDidChangeActiveTextEditor(refreshSoon),
    vscode.workspace.onDidOpenTextDocument(refreshSoon),
    vscode.languages.onDidChangeDiagnostics(refreshSoon),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document === activeGrammar()) refreshSoon();
    }),
  );
}

/** Goes to the first place after the cursor that the verdict is about, and round again from the top. */
export async function goToConflict(server: Server): Promise<void> {
  const editor = grammarEditor();
  if (!editor) return;
  const { uri } = editor.document;
  const places = (await server.request<Status>('grammar/status', { uri: uri.toString() }))?.places?.map(toRange) ?? [];
  const next = places.find((place) => place.start.isAfter(editor.selection.active)) ?? places[0];
  if (!next) {
    vscode.window.setStatusBarMessage('There is no conflict.', 4000);
    return;
  }
  await reveal(new vscode.Location(uri, new vscode.Range(next.start, next.start)));
  await vscode.commands.executeCommand('editor.action.showHover', { focus: 'noAutoFocus' });
}

export const pinNotation = (server: Server): Promise<void> => pin(server, 'notation', NOTATIONS, 'grammar/pinNotation', 'Pin the notation with a %notation line');

export const chooseMethod = (server: Server): Promise<void> => pin(server, 'method', METHODS, 'grammar/pinMethod', 'Choose the parsing method with a %check line');

/** Offers the choices for one key of the status, and has the server write the chosen one into the file. */
async function pin(server: Server, key: 'notation' | 'method', choices: typeof METHODS, request: string, title: string): Promise<void> {
  const document = activeGrammar();
  if (!document) return;
  const uri = document.uri.toString();
  const status = await server.request<Status>('grammar/status', { uri });
  const items = choices.map((choice) => ({ ...choice, description: choice.name === status?.[key] ? 'current' : '' }));
  const chosen = await vscode.window.showQuickPick(items, { title });
  if (chosen) await applyRequested(server, document.uri, request, { [key]: chosen.name });
}

/** For a request whose answer is an edit of the file. */
export async function applyRequested(server: Server, uri: vscode.Uri, request: string, params: object): Promise<void> {
  const result = await server.request<WorkspaceEdit>(request, { uri: uri.toString(), ...params });
  const edit = new vscode.WorkspaceEdit();
  for (const { range, newText } of (result?.documentChanges as TextDocumentEdit[] | undefined)?.[0]?.edits ?? []) {
    edit.replace(uri, toRange(range), newText);
  }
  await vscode.workspace.applyEdit(edit);
}
