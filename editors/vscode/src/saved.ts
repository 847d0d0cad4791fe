// A file's text as it is saved, in the encoding that the editor would read it in.
import * as vscode from 'vscode';

/** VS Code has these since 1.100. The document's encoding also tells of a guess, and of "Reopen with Encoding". */
interface Decoding {
  decode?: (bytes: Uint8Array, options: { encoding: string }) => Thenable<string>;
  encoding?: string;
}

/** The labels of `TextDecoder` for the values of `files.encoding` that it would not know. */
const LABELS: Record<string, string> = { utf8bom: 'utf-8', utf16le: 'utf-16le', utf16be: 'utf-16be', shiftjis: 'shift_jis', eucjp: 'euc-jp', euckr: 'euc-kr', cp950: 'big5', big5hkscs: 'big5', koi8r: 'koi8-r', koi8u: 'koi8-u', macroman: 'macintosh' };

const MARKS: Record<string, string> = { '255,254': 'utf-16le', '254,255': 'utf-16be', '239,187': 'utf-8' };

/** `like` is the open document whose encoding the file is taken to have. */
export async function readSaved(uri: vscode.Uri, like: vscode.TextDocument): Promise<string> {
  const bytes = await vscode.workspace.fs.readFile(uri);
  const [{ decode }, { encoding }] = [vscode.workspace as Decoding, like as Decoding];
  if (decode && encoding) return decode(bytes, { encoding });
  const setting = vscode.workspace.getConfiguration('files', like).get<string>('encoding') ?? 'utf8';
  return new TextDecoder(MARKS[bytes.slice(0, 2).join()] ?? LABELS[setting] ?? setting.replace(/^windows/, 'windows-')).decode(bytes);
}
