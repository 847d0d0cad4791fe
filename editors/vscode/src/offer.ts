import * as vscode from 'vscode';
import { LANGUAGE, isGrammar, readAsGrammar } from './documents';

interface Offer {
  /** Under this key we remember that it was made. */
  memoryKey: string;
  extensions: string[];
  question: string;
}

/** Other extensions may serve these files, so they are ours only when the user says so. */
const OFFERS: Offer[] = [
  { memoryKey: 'offeredForBnf', extensions: ['.bnf', '.ebnf'], question: 'Show FIRST, FOLLOW and LL(1) conflicts for .bnf and .ebnf files?' },
  { memoryKey: 'offeredForYacc', extensions: ['.y', '.yy'], question: "Show Bison's conflicts as you type in .y and .yy files?" },
  { memoryKey: 'offeredForAntlr', extensions: ['.g4'], question: "Show FIRST and FOLLOW, and try real text, in ANTLR's .g4 files?" },
  { memoryKey: 'offeredForAbnf', extensions: ['.abnf'], question: 'Show FIRST and FOLLOW, and try real text, in .abnf files?' },
];

/** Makes each offer once, at the first file of its kind. */
export function offerOnOtherFiles(memory: vscode.Memento): vscode.Disposable {
  const consider = (editor: vscode.TextEditor | undefined): void => {
    const document = editor?.document;
    if (!document || isGrammar(document)) return;
    const offer = OFFERS.find(({ extensions }) => extensions.some((extension) => document.uri.path.toLowerCase().endsWith(extension)));
    if (!offer || memory.get(offer.memoryKey)) return;
    void memory.update(offer.memoryKey, true);
    void make(offer, document.uri);
  };
  consider(vscode.window.activeTextEditor);
  return vscode.window.onDidChangeActiveTextEditor(consider);
}

async function make({ question, extensions }: Offer, uri: vscode.Uri): Promise<void> {
  const [always, once] = ['Always', 'This File'];
  const answer = await vscode.window.showInformationMessage(question, always, once, 'No');
  if (answer === always) {
    const files = vscode.workspace.getConfiguration('files');
    const known = files.inspect<Record<string, string>>('associations')?.globalValue;
    const ours = Object.fromEntries(extensions.map((extension) => [`*${extension}`, LANGUAGE]));
    await files.update('associations', { ...known, ...ours }, vscode.ConfigurationTarget.Global);
  }
  if (answer === always || answer === once) await readAsGrammar(uri);
}
