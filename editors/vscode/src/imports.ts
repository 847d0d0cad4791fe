// The server cannot read what a grammar imports from a commit or a remote repository, so we read that for it.
import * as vscode from 'vscode';
import { LANGUAGE } from './documents';
import { readSaved } from './saved';
import type { Server } from './server';

interface Import {
  name: string;
  uri: string;
}

/** By name: the text of each file that was looked for, or undefined if there is none. */
type Found = Map<string, string | undefined>;

export function supplyImports(server: Server, onSupplied: () => void): vscode.Disposable {
  let known = new WeakMap<vscode.TextDocument, Found>();

  const supply = async (document: vscode.TextDocument): Promise<void> => {
    const [uri, found] = [document.uri.toString(), known.get(document) ?? (new Map() as Found)];
    known.set(document, found);
    // A file that is read may import others.
    for (;;) {
      const wanted = ((await server.request<Import[]>('grammar/imports', { uri })) ?? []).filter(({ name }) => !found.has(name));
      if (wanted.length === 0) return;
      const texts = await Promise.all(wanted.map((each) => readSaved(vscode.Uri.parse(each.uri), document).catch(() => undefined)));
      wanted.forEach(({ name }, index) => found.set(name, texts[index]));
      const files = [...found].flatMap(([name, text]) => (text === undefined ? [] : { name, text }));
      await server.request('grammar/supplyFiles', { uri, files });
      onSupplied();
    }
  };
  const consider = (document: vscode.TextDocument): void => {
    if (document.languageId !== LANGUAGE || ['file', 'untitled'].includes(document.uri.scheme)) return;
    // The language client tells the server of an event in its own listener, which has to run first.
    setTimeout(() => void supply(document).catch(() => undefined));
  };
  const startAnew = (): void => {
    known = new WeakMap();
    vscode.workspace.textDocuments.forEach(consider);
  };

  return vscode.Disposable.from(
    server.onDidStart(startAnew),
    vscode.workspace.onDidSaveTextDocument(startAnew),
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidCloseTextDocument((document) => known.delete(document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      consider(document);
    }),
  );
}
