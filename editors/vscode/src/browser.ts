// The entry point for VS Code in a browser, where the WebAssembly server runs in a worker.
import * as vscode from 'vscode';
import { BaseLanguageClient, BrowserMessageReader, BrowserMessageWriter } from 'vscode-languageclient/browser';
import type { LanguageClientOptions, Message, MessageTransports } from 'vscode-languageclient/browser';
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

/** VS Code hands out its settings as proxies, which cannot be posted as they are. */
class WorkerWriter extends BrowserMessageWriter {
  override write(message: Message): Promise<void> {
    return super.write(JSON.parse(JSON.stringify(message)) as Message);
  }
}

/** The library's own client for browsers keeps one worker for good, and so cannot restart. */
class WorkerClient extends BaseLanguageClient {
  private worker: Worker | undefined;

  constructor(
    private readonly scriptUrl: string,
    private readonly module: Uint8Array,
    options: LanguageClientOptions,
  ) {
    super(LANGUAGE, 'Grammar', options);
  }

  override async stop(timeout?: number): Promise<void> {
    const { worker } = this;
    await super.stop(timeout).finally(() => worker?.terminate());
  }

  protected createMessageTransports(): Promise<MessageTransports> {
    const worker = (this.worker = new Worker(this.scriptUrl));
    worker.postMessage(this.module);
    return Promise.resolve({ reader: new WorkerReader(worker), writer: new WorkerWriter(worker) });
  }
}

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const read = (name: string): Thenable<Uint8Array> => vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, 'dist', name));
  return activateWith(context, async (options) => {
    const files = await Promise.all([read('worker.js'), read('server.wasm')]).catch(() => undefined);
    if (!files) return { problem: 'The WebAssembly server could not be loaded. A package that was built without it cannot run in a browser.' };
    // The extension's own address may have a scheme that only VS Code can read, so the worker gets a copy.
    const scriptUrl = URL.createObjectURL(new Blob([new TextDecoder().decode(files[0])], { type: 'text/javascript' }));
    return { server: 'WebAssembly in a worker', client: new WorkerClient(scriptUrl, files[1], options) };
  });
}
