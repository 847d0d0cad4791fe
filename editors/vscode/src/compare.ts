import * as vscode from 'vscode';
import { fileName, grammarEditor, isGrammar } from './documents';
import type { AnalysisPanel } from './panel';
import { readSaved } from './saved';

/** What a grammar is compared with. It is read anew each time, so the result follows both files. */
export type ReadOther = () => Promise<{ name: string; text: string; folder?: string }>;

interface Choice extends vscode.QuickPickItem {
  choose: () => Promise<ReadOther | undefined>;
}

function asInEditor(uri: vscode.Uri): ReadOther {
  const folder = uri.scheme === 'file' ? vscode.Uri.joinPath(uri, '..').fsPath : undefined;
  return async () => ({ name: fileName(uri), folder, text: (await vscode.workspace.openTextDocument(uri)).getText() });
}

function asSaved(document: vscode.TextDocument): ReadOther {
  return async () => ({ name: 'the saved version', text: await readSaved(document.uri, document) });
}

async function browse(): Promise<ReadOther | undefined> {
  const [uri] = (await vscode.window.showOpenDialog({ openLabel: 'Compare' })) ?? [];
  return uri && asInEditor(uri);
}

async function choices(document: vscode.TextDocument): Promise<Choice[]> {
  const MOST_FILES = 200;
  const open = vscode.workspace.textDocuments.filter(isGrammar).map(({ uri }) => uri);
  const inWorkspace = await vscode.workspace.findFiles('**/*.{grammar,bnf,ebnf,abnf,y,yy,g4}', '**/node_modules/**', MOST_FILES);
  const others = new Map([...open, ...inWorkspace].map((uri) => [uri.toString(), uri]));
  others.delete(document.uri.toString());
  const saved: Choice = { label: 'The saved version', choose: () => Promise.resolve(asSaved(document)) };
  return [
    ...(document.isUntitled ? [] : [saved]),
    ...[...others.values()].map((uri) => ({ label: vscode.workspace.asRelativePath(uri), choose: () => Promise.resolve(asInEditor(uri)) })),
    { label: 'Another file…', choose: browse },
  ];
}

export async function compareLanguage(panel: AnalysisPanel): Promise<void> {
  const document = grammarEditor()?.document;
  if (!document) return;
  const chosen = await vscode.window.showQuickPick(choices(document), { title: 'Compare the language with' });
  const readOther = await chosen?.choose();
  if (readOther) await panel.compare(document.uri, readOther);
}
