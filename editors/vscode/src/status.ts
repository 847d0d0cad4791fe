import * as vscode from 'vscode';
import type { TextDocumentEdit, WorkspaceEdit } from 'vscode-languageclient';
import { toRange } from './places';
import { LANGUAGE } from './server';
import type { Server } from './server';

export const PIN_NOTATION = 'grammar.pinNotation';

interface Status {
  notation: string;
  summary: string;
  doubts: string[];
  assumed: { directive: string; meaning: string; pinned: boolean }[];
}

/** The longest text in the status bar. The tooltip has all of it. */
const MOST_CHARACTERS = 70;

function barText(summary: string): string {
  const characters = Array.from(summary.replaceAll('`', ''));
  const text = characters.length > MOST_CHARACTERS ? `${characters.slice(0, MOST_CHARACTERS).join('')}…` : characters.join('');
  // The status bar would draw a terminal such as `$(x)` as an icon.
  return text.replaceAll('$(', '\\$(');
}

/** Plain text, since it quotes the user's grammar. */
function tooltip(status: Status): string {
  return [
    status.summary,
    ...status.assumed.map(({ directive, meaning, pinned }) => `${pinned ? 'Pinned' : 'Assumed'}: ${meaning} (${directive})`),
    ...status.doubts.map((doubt) => `In doubt: whether ${doubt}. A quick fix settles it.`),
    'Click to pin another notation.',
  ].join('\n');
}

const NOTATIONS = [
  { name: 'bnf', label: 'BNF', detail: 'Bare terminals; all punctuation but the bar is terminal' },
  { name: 'ebnf', label: 'EBNF', detail: '( ) [ ] { } ? * + are operators' },
  { name: 'compact', label: 'Compact', detail: 'One character a symbol, as in S->aSb/ε' },
  { name: 'yacc', label: 'Yacc', detail: "Bison's rules section" },
  { name: 'lezer', label: 'Lezer', detail: 'Rules in braces, with @top' },
];

function activeGrammar(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document?.languageId === LANGUAGE ? document : undefined;
}

/** Shows the notation and the verdict of the active grammar. */
export function createStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Right, 200);
  item.name = 'Grammar';
  item.command = PIN_NOTATION;
  let latest = 0;
  const refresh = async (): Promise<void> => {
    const [document, asked] = [activeGrammar(), ++latest];
    const status = document && (await server.request<Status>('grammar/status', { uri: document.uri.toString() }));
    if (asked !== latest) return;
    item.text = barText(status?.summary ?? '');
    item.tooltip = status ? tooltip(status) : undefined;
    if (status) item.show();
    else item.hide();
  };
  // The language client tells the server of an event in its own listener, which has to run first.
  const refreshSoon = (): void => {
    setImmediate(() => {
      refresh().catch(() => {
        item.hide();
      });
    });
  };
  refreshSoon();
  return vscode.Disposable.from(
    item,
    server.onDidStart(refreshSoon),
    vscode.window.onDidChangeActiveTextEditor(refreshSoon),
    vscode.workspace.onDidOpenTextDocument(refreshSoon),
    vscode.languages.onDidChangeDiagnostics(refreshSoon),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document === activeGrammar()) refreshSoon();
    }),
  );
}

export async function pinNotation(server: Server): Promise<void> {
  const document = activeGrammar();
  if (!document) return;
  const uri = document.uri.toString();
  const status = await server.request<Status>('grammar/status', { uri });
  const items = NOTATIONS.map((notation) => ({ ...notation, description: notation.name === status?.notation ? 'current' : '' }));
  const chosen = await vscode.window.showQuickPick(items, { title: 'Pin the notation with a %notation line' });
  const result = chosen && (await server.request<WorkspaceEdit>('grammar/pinNotation', { uri, notation: chosen.name }));
  const edit = new vscode.WorkspaceEdit();
  for (const { range, newText } of (result?.documentChanges as TextDocumentEdit[] | undefined)?.[0]?.edits ?? []) {
    edit.replace(document.uri, toRange(range), newText);
  }
  await vscode.workspace.applyEdit(edit);
}
