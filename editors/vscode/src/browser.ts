// The entry point for VS Code in a browser, where the WebAssembly server runs in a worker.
import * as vscode from 'vscode';
import { BaseLanguageClient, BrowserMessageReader, BrowserMessageWriter } from 'vscode-languageclient/browser';
import type { LanguageClientOptions, MessageTransports } from 'vscode-languageclient/browser';
import { DIED } from '../../wasm/src/died';
import { LANGUAGE } from './documents';
import { activateWith } from './extension';

export { deactivate } from './extension';

/** Reports the server's death as the end of the connection, at which the client starts another. */
class WorkerReader extends BrowserMessageReader {
  constructor(worker: Worker) {
    super(worker);
    worker.addEventListener('message', ({ data }: MessageEvent<{ method?: string }>) => {
      if (data.method === DIED) this.fireClose();
    });
  }
}

/** The library's own client for browsers keeps one worker for good, and so cannot restart. */
class WorkerClient extends BaseLanguageClient {
  private worker: Worker | undefined;

  constructor(
    private readonly dist: vscode.Uri,
    options: LanguageClientOptions,
  ) {
    super(LANGUAGE, 'Grammar', options);
  }

  override async stop(timeout?: number): Promise<void> {
    const { worker } = this;
    await super.stop(timeout).finally(() => worker?.terminate());
  }

  protected async createMessageTransports(): Promise<MessageTransports> {
    const module = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(this.dist, 'server.wasm'));
    const worker = (this.worker = new Worker(vscode.Uri.joinPath(this.dist, 'worker.js').toString(true)));
    worker.postMessage(module);
    return { reader: new WorkerReader(worker), writer: new BrowserMessageWriter(worker) };
  }
}

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  return activateWith(context, async (options) => {
    try {
      await vscode.workspace.fs.stat(vscode.Uri.joinPath(dist, 'worker.js'));
    } catch {
      return { problem: 'This package was built without the WebAssembly server, so it cannot run in a browser.' };
    }
    return { server: 'WebAssembly in a worker', client: new WorkerClient(dist, options) };
  });
}
