import * as vscode from 'vscode';
import { LANGUAGE, isGrammar, readAsGrammar } from './documents';

const WAS_OFFERED = 'offeredForBnf';
const PATTERNS = ['*.bnf', '*.ebnf'];

/** Offers once, at the first `.bnf` or `.ebnf` file, to read such files. */
export function offerOnBnfFiles(memory: vscode.Memento): vscode.Disposable {
  const consider = (editor: vscode.TextEditor | undefined): void => {
    const document = editor?.document;
    if (!document || isGrammar(document) || !/\.e?bnf$/i.test(document.uri.path) || memory.get(WAS_OFFERED)) return;
    void memory.update(WAS_OFFERED, true);
    void offer(document.uri);
  };
  consider(vscode.window.activeTextEditor);
  return vscode.window.onDidChangeActiveTextEditor(consider);
}

async function offer(uri: vscode.Uri): Promise<void> {
  const [always, once] = ['Always', 'This File'];
  const question = 'Show FIRST, FOLLOW and LL(1) conflicts for .bnf and .ebnf files?';
  const answer = await vscode.window.showInformationMessage(question, always, once, 'No');
  if (answer === always) {
    const files = vscode.workspace.getConfiguration('files');
    const known = files.inspect<Record<string, string>>('associations')?.globalValue;
    const ours = Object.fromEntries(PATTERNS.map((pattern) => [pattern, LANGUAGE]));
    await files.update('associations', { ...known, ...ours }, vscode.ConfigurationTarget.Global);
  }
  if (answer === always || answer === once) await readAsGrammar(uri);
}
