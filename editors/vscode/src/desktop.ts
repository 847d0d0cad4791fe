// The entry point wherever the extension runs in Node.js: on the desktop, and on a remote.
import * as os from 'node:os';
import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { LANGUAGE } from './documents';
import { activateWith } from './extension';
import { findServer } from './findServer';
import { PATH_SETTING } from './server';

export { deactivate } from './extension';

export function activate(context: vscode.ExtensionContext): Promise<void> {
  return activateWith(context, async (options) => {
    const setting = vscode.workspace.getConfiguration().inspect<string>(PATH_SETTING);
    const found = await findServer({
      setting: { user: setting?.globalValue, workspace: setting?.workspaceValue },
      isTrusted: vscode.workspace.isTrusted,
      workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      home: os.homedir(),
      bundleFolder: context.asAbsolutePath('dist'),
      searchPath: process.env.PATH ?? '',
      platform: process.platform,
      architecture: process.arch,
    });
    if ('problem' in found) return found;
    if ('binary' in found) return { server: found.binary, client: new LanguageClient(LANGUAGE, 'Grammar', { command: found.binary, args: ['--stdio'] }, options) };
    return { server: 'WebAssembly in Node.js', client: new LanguageClient(LANGUAGE, 'Grammar', { module: found.script, transport: TransportKind.ipc }, options) };
  });
}
