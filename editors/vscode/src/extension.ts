import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { showContributors } from './contributors';
import { AnalysisPanel } from './panel';
import { LANGUAGE, PATH_SETTING, SHOW_CONTRIBUTORS, Server } from './server';
import { PIN_NOTATION, createStatusItem, pinNotation } from './status';

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context));
  const panel = new AnalysisPanel(server);
  const starting = server.restart();
  context.subscriptions.push(
    panel,
    createStatusItem(server),
    vscode.commands.registerCommand(SHOW_CONTRIBUTORS, (member: object) => showContributors(server, member)),
    vscode.commands.registerCommand(PIN_NOTATION, () => pinNotation(server)),
    vscode.commands.registerCommand('grammar.showAnalysis', () => panel.show()),
    vscode.commands.registerCommand('grammar.restartServer', () => server.restart()),
    vscode.commands.registerCommand('grammar.readAsGrammar', readAsGrammar),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (!change.affectsConfiguration(PATH_SETTING)) return;
      // The language client is telling the old server of this change, and shows an error if that is stopped under it.
      await sleep(200);
      await server.restart();
    }),
  );
  await starting;
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** We claim only `.grammar`; a `.y` or `.bnf` file stays with its own extension until the user asks. */
async function readAsGrammar(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document) await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
}
