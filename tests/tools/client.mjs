// Our server, asked as an editor would.
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';

import rpc from 'vscode-jsonrpc/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';

import { BINARY } from '../lezer/tools.mjs';

const CAPABILITIES = { textDocument: { diagnostic: {}, codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } } };

// An `%accept` line that fails is none of the tool's business.
export const isError = ({ severity, code }) => severity === 1 && code !== 'failed-example';

const positionIn = (path, offset) => TextDocument.create('', '', 1, readFileSync(path, 'utf8')).positionAt(offset);

export class Client {
  static async start() {
    const client = new Client();
    client.server = spawn(BINARY, { stdio: ['pipe', 'pipe', 'inherit'] });
    client.connection = rpc.createMessageConnection(client.server.stdout, client.server.stdin);
    client.connection.listen();
    await client.connection.sendRequest('initialize', { capabilities: CAPABILITIES });
    await client.connection.sendNotification('initialized', {});
    return client;
  }

  stop() {
    this.connection.dispose();
    this.server.kill();
  }

  /** Opens the file for one request. */
  async ask(path, method, params = {}) {
    const [uri, text] = [pathToFileURL(path).href, readFileSync(path, 'utf8')];
    await this.connection.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId: 'grammar', version: 1, text } });
    try {
      return await this.connection.sendRequest(method, { textDocument: { uri }, uri, ...params });
    } finally {
      await this.connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
    }
  }

  async diagnostics(path) {
    return (await this.ask(path, 'textDocument/diagnostic')).items;
  }

  async actions(path, range) {
    const actions = await this.ask(path, 'textDocument/codeAction', { range, context: { diagnostics: [] } });
    return actions.filter(({ edit }) => edit?.changes);
  }

  canRename(path, offset) {
    return this.ask(path, 'textDocument/prepareRename', { position: positionIn(path, offset) }).then(Boolean, () => false);
  }

  /** `undefined` if the rename is refused. */
  async rename(path, offset, newName) {
    return this.ask(path, 'textDocument/rename', { position: positionIn(path, offset), newName }).catch((refusal) => {
      if (refusal.code === rpc.ErrorCodes.InternalError) throw refusal;
    });
  }
}

/** Makes the edit on disk for as long as `work` takes. */
export async function withEdit({ changes }, work) {
  const files = Object.entries(changes).map(([uri, edits]) => ({ path: fileURLToPath(uri), edits, text: readFileSync(new URL(uri), 'utf8') }));
  for (const { path, edits, text } of files) writeFileSync(path, TextDocument.applyEdits(TextDocument.create('', '', 1, text), edits));
  try {
    return await work();
  } finally {
    for (const { path, text } of files) writeFileSync(path, text);
  }
}
