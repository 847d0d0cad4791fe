import * as vscode from 'vscode';
import { State } from 'vscode-languageclient';
import type { BaseLanguageClient, LanguageClientOptions } from 'vscode-languageclient';
import { serveChosen } from './chosen';
import { LANGUAGE } from './documents';
import { showExplanation } from './explanation';
import type { Explanation } from './explanation';

export const SHOW_CONTRIBUTORS = 'grammar.showContributors';
export const SHOW_SET = 'grammar.showSet';
export const RENAME_AT = 'grammar.renameAt';
export const PATH_SETTING = 'grammar.server.path';

/** Makes a client for the server that fits this system. `server` names that one for the log. */
export type Launch = (options: LanguageClientOptions) => Promise<{ client: BaseLanguageClient; server: string } | { problem: string }>;

/** The language server, through restarts. */
export class Server {
  private readonly started = new vscode.EventEmitter<void>();
  private readonly output = vscode.window.createOutputChannel('Grammar');
  private running: Promise<BaseLanguageClient | undefined> = Promise.resolve(undefined);
  private wasStarted = false;

  readonly onDidStart = this.started.event;

  /** Where the last hover was asked for. A link in it does not say. */
  lastHover: vscode.Location | undefined;

  constructor(
    context: vscode.ExtensionContext,
    private readonly launch: Launch,
  ) {
    context.subscriptions.push(this.started, this.output);
  }

  async startIfNeeded(): Promise<void> {
    if (!this.wasStarted) await this.restart();
  }

  async restartIfStarted(): Promise<void> {
    if (this.wasStarted) await this.restart();
  }

  async restart(): Promise<void> {
    this.wasStarted = true;
    this.running = this.stop().then(() => this.start());
    await this.running;
  }

  async stop(): Promise<void> {
    const client = await this.running;
    // A server that will not stop in time is ended all the same, and must not keep the next from starting.
    await client?.dispose().catch(() => undefined);
  }

  /** Undefined while there is no server, and when the document is not open in it. */
  async request<T>(method: string, params: object): Promise<T | undefined> {
    const client = await this.running;
    if (!client?.isRunning()) return undefined;
    return (await client.sendRequest<T | null>(method, params)) ?? undefined;
  }

  private async start(): Promise<BaseLanguageClient | undefined> {
    const found = await this.launch(this.options());
    if ('problem' in found) {
      void reportProblem(found.problem);
      return undefined;
    }
    const { client, server } = found;
    this.output.appendLine(`The server is ${server}.`);
    let serving: vscode.Disposable | undefined;
    client.onDidChangeState(({ newState }) => {
      serving?.dispose();
      if (newState !== State.Running) return;
      // The client has yet to send `initialized`. It forgets these features at each crash of the server.
      setTimeout(() => {
        if (client.isRunning()) serving = serveChosen(client);
        this.started.fire();
      });
    });
    try {
      await client.start();
      return client;
    } catch {
      void reportProblem('The grammar-lsp server did not start. The Grammar output says why; grammar.server.path chooses another binary.');
      return undefined;
    }
  }

  private options(): LanguageClientOptions {
    return {
      documentSelector: [{ language: LANGUAGE }],
      outputChannel: this.output,
      initializationOptions: () => ({
        commandLinks: true,
        commands: [SHOW_SET, RENAME_AT],
        grammar: vscode.workspace.getConfiguration().get<unknown>('grammar'),
      }),
      markdown: { isTrusted: { enabledCommands: [SHOW_CONTRIBUTORS, SHOW_SET] } },
      middleware: {
        provideHover: (document, position, token, next) => {
          this.lastHover = new vscode.Location(document.uri, position);
          return next(document, position, token);
        },
        executeCommand: async (command, args, next) => {
          const result: unknown = await next(command, args);
          if (command === 'grammar.explain' && result) showExplanation(result as Explanation);
          return result;
        },
      },
    };
  }
}

async function reportProblem(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, 'Open Settings')) {
    await vscode.commands.executeCommand('workbench.action.openSettings', PATH_SETTING);
  }
}
