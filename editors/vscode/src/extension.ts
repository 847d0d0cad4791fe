// What the extension does wherever it runs. `desktop.ts` and `browser.ts` are its entry points.
import * as vscode from 'vscode';
import type { Position } from 'vscode-languageclient';
import { onDidChoose, recallChosen } from './chosen';
import { compareLanguage } from './compare';
import { showContributors } from './contributors';
import { isGrammar, newGrammar, readAsGrammar, stopReading, trackChosen } from './documents';
import { supplyImports } from './imports';
import { offerOnOtherFiles } from './offer';
import { AnalysisPanel } from './panel';
import { reveal, toLocation } from './places';
import { PATH_SETTING, RENAME_AT, SHOW_CONTRIBUTORS, SHOW_SET, Server } from './server';
import type { Launch } from './server';
import { CHOOSE_METHOD, GO_TO_CONFLICT, PIN_NOTATION, chooseMethod, createStatusItem, goToConflict, pinNotation } from './status';

let running: Server | undefined;

export async function activateWith(context: vscode.ExtensionContext, launch: Launch): Promise<void> {
  recallChosen(context.workspaceState);
  const server = (running = new Server(context, launch));
  const panel = new AnalysisPanel(server);
  const { registerCommand } = vscode.commands;
  context.subscriptions.push(
    panel,
    createStatusItem(server),
    trackChosen(),
    supplyImports(server, () => {
      panel.refresh();
    }),
    offerOnOtherFiles(context.globalState),
    registerCommand(SHOW_CONTRIBUTORS, (member: object) => showContributors(server, member)),
    registerCommand(SHOW_SET, ({ uri, rule, set }: { uri: string; rule: string; set: string }) => panel.show({ view: 'rule', rule, set }, vscode.Uri.parse(uri))),
    registerCommand(RENAME_AT, renameAt),
    registerCommand(PIN_NOTATION, () => pinNotation(server)),
    registerCommand(CHOOSE_METHOD, () => chooseMethod(server)),
    registerCommand(GO_TO_CONFLICT, () => goToConflict(server)),
    registerCommand('grammar.showAnalysis', () => panel.show()),
    registerCommand('grammar.showRule', () => panel.show({ view: 'rule' })),
    registerCommand('grammar.practise', practise),
    registerCommand('grammar.trySentence', () => panel.show({ view: 'trial' })),
    registerCommand('grammar.compareLanguage', () => compareLanguage(panel)),
    registerCommand('grammar.showFollowSources', () => vscode.commands.executeCommand('editor.action.goToImplementation')),
    registerCommand('grammar.newGrammar', (example?: unknown) => newGrammar(context.extensionUri, example)),
    registerCommand('grammar.readAsGrammar', (uri?: unknown) => readAsGrammar(uri instanceof vscode.Uri ? uri : undefined)),
    registerCommand('grammar.stopReading', stopReading),
    registerCommand('grammar.restartServer', () => server.restart()),
    // The extension is active in every window, for its offer, but the server runs only where there is a grammar.
    vscode.workspace.onDidOpenTextDocument((document) => isGrammar(document) && server.startIfNeeded()),
    onDidChoose(() => server.startIfNeeded()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (!change.affectsConfiguration(PATH_SETTING)) return;
      // The language client is telling the old server of this change, and shows an error if that is stopped under it.
      await new Promise((resolve) => setTimeout(resolve, 200));
      await server.restartIfStarted();
    }),
  );
  if (vscode.workspace.textDocuments.some(isGrammar)) await server.startIfNeeded();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** The server offers the action below the rules, where the answers go. */
async function practise(): Promise<void> {
  await vscode.commands.executeCommand('cursorBottom');
  await vscode.commands.executeCommand('editor.action.codeAction', { kind: 'refactor.practise', apply: 'first' });
}

/** Follows "Extract", whose new rule has a name of our own invention. */
async function renameAt({ uri, position }: { uri: string; position: Position }): Promise<void> {
  await reveal(toLocation({ uri, range: { start: position, end: position } }));
  await vscode.commands.executeCommand('editor.action.rename');
}
