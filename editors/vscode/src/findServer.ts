import { execFile } from 'node:child_process';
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
  architecture: string;
}

/** `script` runs the WebAssembly server. */
export type Found = { binary: string } | { script: string } | { problem: string };

const BINARY = 'grammar-lsp';

function isRunnable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A binary for the right system may still need a newer C library, or be refused as unsigned. */
function starts(binary: string): Promise<boolean> {
  return new Promise((resolve) => {
    execFile(binary, ['--version'], { timeout: 10_000, windowsHide: true }, (failure) => {
      resolve(!failure);
    });
  });
}

/**
 * By the setting, then the bundled binary if it is for this system, then on PATH, then WebAssembly.
 * Nothing that an untrusted workspace holds is ever chosen.
 */
export async function findServer(places: Places): Promise<Found> {
  // A relative entry would be looked up in whatever folder is current.
  const folders = places.searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  // On Windows a program is named without its `.exe`, as a shell takes it.
  const spellings = (file: string): string[] => (places.platform === 'win32' && !/\.exe$/i.test(file) ? [`${file}.exe`, file] : [file]);
  const setting = ((places.isTrusted ? places.setting.workspace : undefined) ?? places.setting.user ?? '').trim();
  if (setting === '') {
    const bundled = path.join(places.bundleFolder, `${places.platform}-${places.architecture}`);
    for (const binary of [bundled, ...folders].map((folder) => path.join(folder, BINARY)).flatMap(spellings).filter(isRunnable)) {
      if (await starts(binary).catch(() => false)) return { binary };
    }
    const script = path.join(places.bundleFolder, 'process.js');
    const advice = 'Run "cargo install --path ." in its source folder, or set grammar.server.path to the binary.';
    return fs.existsSync(script) ? { script } : { problem: `This package has no grammar-lsp server for this system, and none was found on PATH. ${advice}` };
  }
  const chosen = setting.replace(/^~(?=[\\/])/, () => places.home);
  const workspace = places.isTrusted && places.workspaceFolder !== undefined ? [places.workspaceFolder] : [];
  const bases = path.basename(chosen) === chosen ? folders : workspace;
  const binary = (path.isAbsolute(chosen) ? [chosen] : bases.map((base) => path.join(base, chosen))).flatMap(spellings).find(isRunnable);
  const advice = 'Correct it, or clear it to use the bundled server.';
  return binary === undefined ? { problem: `The setting grammar.server.path names no program that can be run. ${advice}` } : { binary };
}
