import * as vscode from 'vscode';
import type { ReadOther } from './compare';
import { fileName, grammarEditor, isGrammar } from './documents';
import type { Destination, FromPage, Save } from './pageMessages';
import { editorOf, reveal } from './places';
import type { Server } from './server';
import { applyRequested } from './status';

/**
 * The analysis page beside the editor. It follows the active grammar.
 * The page asks for what it shows; hidden, it is unloaded and asks for nothing.
 */
export class AnalysisPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private uri: vscode.Uri | undefined;
  /** Waits until the page has loaded and is on the right document. */
  private destination: Destination | undefined;
  /** By document: what its language is compared with. */
  private readonly comparisons = new Map<string, ReadOther>();
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    const changed = (): void => {
      this.refresh();
    };
    this.listeners = vscode.Disposable.from(
      server.onDidStart(changed),
      vscode.workspace.onDidChangeConfiguration(changed),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if ((this.shows(document) || (this.isComparing() && document.uri.scheme !== 'output')) && contentChanges.length > 0) changed();
      }),
      vscode.workspace.onDidSaveTextDocument(() => {
        if (this.isComparing()) changed();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (this.shows(textEditor.document)) this.postCursor();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isGrammar(editor.document)) this.follow(editor.document);
      }),
      // A `.g4` or `.y` file becomes a grammar when the user says so, while its editor is active already.
      vscode.workspace.onDidOpenTextDocument((document) => {
        if (isGrammar(document) && document.uri.toString() === vscode.window.activeTextEditor?.document.uri.toString()) this.follow(document);
      }),
    );
  }

  async show(destination?: Destination, uri?: vscode.Uri): Promise<void> {
    const editor = uri ? editorOf(uri) : grammarEditor();
    if (!editor) {
      void vscode.window.showInformationMessage('Open a grammar first, or run "Grammar: New Grammar".');
      return;
    }
    const html = await this.server.request<string>('grammar/page', {});
    if (html === undefined) return;
    // Only a sentence is typed in the panel; for all else the user goes on in the editor.
    const preserveFocus = destination?.view !== 'trial';
    // Beside the grammar, which is not the active tab when the walkthrough asks.
    const beside = { viewColumn: editor.viewColumn === undefined ? vscode.ViewColumn.Beside : editor.viewColumn + 1, preserveFocus };
    if (this.panel) {
      this.panel.reveal(undefined, preserveFocus);
    } else {
      this.panel = vscode.window.createWebviewPanel('grammar.analysis', '', beside, { enableScripts: true, enableFindWidget: true, localResourceRoots: [] });
      this.panel.onDidDispose(() => (this.panel = undefined));
      this.panel.webview.onDidReceiveMessage((message: FromPage | Save) => this.receive(message));
      this.panel.webview.html = html;
    }
    this.follow(editor.document);
    this.destination = destination;
    this.refresh();
  }

  async compare(uri: vscode.Uri, readOther: ReadOther): Promise<void> {
    this.comparisons.set(uri.toString(), readOther);
    await this.show({ view: 'comparison' }, uri);
  }

  refresh(): void {
    this.post({ type: 'changed' });
  }

  dispose(): void {
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private shows(document: vscode.TextDocument): boolean {
    return document.uri.toString() === this.uri?.toString();
  }

  private isComparing(): boolean {
    return this.comparisons.has(this.uri?.toString() ?? '');
  }

  private follow(document: vscode.TextDocument): void {
    if (this.panel) this.panel.title = `Analysis: ${fileName(document.uri)}`;
    if (this.shows(document)) return;
    this.uri = document.uri;
    this.destination = undefined;
    this.refresh();
  }

  private post(message: object): void {
    if (this.panel?.visible) void this.panel.webview.postMessage(message);
  }

  private postCursor(): void {
    const editor = this.uri && editorOf(this.uri);
    if (editor) this.post({ type: 'cursor', line: editor.selection.active.line, column: editor.selection.active.character });
  }

  private async receive(message: FromPage | Save): Promise<void> {
    const { uri } = this;
    if (!uri) return;
    if (message.type === 'reveal') {
      await reveal(new vscode.Location(uri, new vscode.Range(...message.range)));
      return;
    }
    if (message.type === 'start') {
      await applyRequested(this.server, uri, 'grammar/pinStart', { rule: message.rule });
      return;
    }
    if (message.type === 'save') {
      await saveBeside(uri, message);
      return;
    }
    this.postCursor();
    // If the other file is gone, so is the view that compares with it.
    const other = await this.comparisons.get(uri.toString())?.().catch(() => undefined);
    // The page waits for an answer before it asks again, so a failure is answered too.
    const parts = await this.server.request('grammar/pageParts', { uri: uri.toString(), view: { ...message.view, other } }).catch(() => undefined);
    this.post({ type: 'parts', parts: parts ?? null });
    if (this.destination && uri === this.uri) {
      this.post({ type: 'show', ...this.destination });
      this.destination = undefined;
    }
  }
}

async function saveBeside(grammar: vscode.Uri, { name, bytes }: Save): Promise<void> {
  const folder = grammar.scheme === 'untitled' ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(grammar, '..');
  const filters = { Picture: name.split('.').slice(-1) };
  const target = await vscode.window.showSaveDialog(folder ? { defaultUri: vscode.Uri.joinPath(folder, name), filters } : { filters });
  if (!target) return;
  try {
    await vscode.workspace.fs.writeFile(target, new Uint8Array(bytes));
  } catch (failure) {
    void vscode.window.showErrorMessage(`Cannot save ${fileName(target)}: ${failure instanceof Error ? failure.message : String(failure)}`);
  }
}
