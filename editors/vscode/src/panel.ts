import * as path from 'node:path';
import * as vscode from 'vscode';
import { editorOf, reveal } from './places';
import { LANGUAGE } from './server';
import type { Server } from './server';

type FromPage = { type: 'request'; view: object } | { type: 'reveal'; range: [number, number, number, number] };

/**
 * The analysis page beside the editor. It follows the active grammar.
 * The page asks for what it shows; hidden, it is unloaded and asks for nothing.
 */
export class AnalysisPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private uri: vscode.Uri | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    const changed = (): void => {
      this.post({ type: 'changed' });
    };
    this.listeners = vscode.Disposable.from(
      server.onDidStart(changed),
      vscode.workspace.onDidChangeConfiguration(changed),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (this.shows(document) && contentChanges.length > 0) changed();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (this.shows(textEditor.document)) this.postCursor();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor?.document.languageId === LANGUAGE) this.follow(editor.document);
      }),
    );
  }

  async show(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    const html = document?.languageId === LANGUAGE ? await this.server.request<string>('grammar/page', {}) : undefined;
    if (!document || html === undefined) return;
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      this.panel = vscode.window.createWebviewPanel('grammar.analysis', '', beside, { enableScripts: true, enableFindWidget: true, localResourceRoots: [] });
      this.panel.onDidDispose(() => (this.panel = undefined));
      this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
      this.panel.webview.html = html;
    }
    this.follow(document);
  }

  dispose(): void {
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private shows(document: vscode.TextDocument): boolean {
    return document.uri.toString() === this.uri?.toString();
  }

  private follow(document: vscode.TextDocument): void {
    if (this.panel) this.panel.title = `Analysis: ${path.posix.basename(document.uri.path)}`;
    if (this.shows(document)) return;
    this.uri = document.uri;
    this.post({ type: 'changed' });
  }

  private post(message: object): void {
    if (this.panel?.visible) void this.panel.webview.postMessage(message);
  }

  private postCursor(): void {
    const editor = this.uri && editorOf(this.uri);
    if (editor) this.post({ type: 'cursor', line: editor.selection.active.line });
  }

  private async receive(message: FromPage): Promise<void> {
    if (!this.uri) return;
    if (message.type === 'reveal') {
      await reveal(new vscode.Location(this.uri, new vscode.Range(...message.range)));
      return;
    }
    // The page waits for an answer before it asks again, so a failure is answered too.
    const parts = await this.server.request('grammar/pageParts', { uri: this.uri.toString(), view: message.view }).catch(() => undefined);
    this.post({ type: 'parts', parts: parts ?? null });
    this.postCursor();
  }
}
