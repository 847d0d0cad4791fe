import * as fs from 'node:fs';
import * as path from 'node:path';

export interface Places {
  /** `grammar.server.path`, as the user and as the workspace set it. */
  setting: { user: string | undefined; workspace: string | undefined };
  isTrusted: boolean;
  workspaceFolder: string | undefined;
  home: string;
  bundleFolder: string;
  searchPath: string;
  platform: NodeJS.Platform;
}

export type Found = { binary: string } | { problem: string };

const BINARY = 'grammar-lsp';

function isRunnable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** By the setting, then bundled, then on PATH. Nothing that an untrusted workspace holds is ever chosen. */
export function findServer(places: Places): Found {
  // A relative entry would be looked up in whatever folder is current.
  const folders = places.searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  // On Windows a program is named without its `.exe`, as a shell takes it.
  const spellings = (file: string): string[] => (places.platform === 'win32' && !/\.exe$/i.test(file) ? [`${file}.exe`, file] : [file]);
  const setting = ((places.isTrusted ? places.setting.workspace : undefined) ?? places.setting.user ?? '').trim();
  if (setting === '') {
    const binary = [places.bundleFolder, ...folders].map((folder) => path.join(folder, BINARY)).flatMap(spellings).find(isRunnable);
    const advice = 'Run "cargo install --path ." in its source folder, or set grammar.server.path to the binary.';
    return binary === undefined ? { problem: `The grammar-lsp server was not found. ${advice}` } : { binary };
  }
  const chosen = setting.replace(/^~(?=[\\/])/, () => places.home);
  const workspace = places.isTrusted && places.workspaceFolder !== undefined ? [places.workspaceFolder] : [];
  const bases = path.basename(chosen) === chosen ? folders : workspace;
  const binary = (path.isAbsolute(chosen) ? [chosen] : bases.map((base) => path.join(base, chosen))).flatMap(spellings).find(isRunnable);
  const advice = 'Correct it, or clear it to use the bundled server.';
  return binary === undefined ? { problem: `The setting grammar.server.path names no program that can be run. ${advice}` } : { binary };
}
