// Running other programs from the build scripts.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = path.resolve(fileURLToPath(import.meta.url), '../../..');

/**
 * @param {string} tool
 * @param {string[]} args
 * @param {{ cwd?: string, stdio?: import('node:child_process').StdioOptions }} options
 */
export function tryRun(tool, args, { cwd = root, stdio = 'inherit' } = {}) {
  // On Windows these are scripts, which need a shell. A shell would split the paths that other tools are given.
  const shell = process.platform === 'win32' && ['npm', 'code'].includes(tool);
  return spawnSync(tool, args, { cwd, stdio, shell, encoding: 'utf8', maxBuffer: Infinity });
}

/** @param {string} message @returns {never} */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @param {Parameters<typeof tryRun>} call */
export function run(...call) {
  const { status, error, stdout } = tryRun(...call);
  if (status !== 0) fail(error ? `Cannot run ${call[0]}. Is it installed and on PATH?` : `${call[0]} ${call[1].join(' ')} failed.`);
  return stdout;
}

/**
 * Builds, and returns what was made for our package. Where that is depends on the user's configuration.
 * @param {string} cargo
 * @param {[string, ...string[]]} args
 * @returns {{ executable: string | null, filenames: string[], outDir: string }}
 */
export function buildWithCargo(cargo, [command, ...args]) {
  const output = run(cargo, [command, '--locked', '--message-format', 'json-render-diagnostics', ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  const messages = output.trim().split('\n').map((line) => JSON.parse(line));
  const ours = messages.filter((message) => message.reason === 'compiler-artifact').at(-1);
  const script = messages.find((message) => message.reason === 'build-script-executed' && message.package_id === ours.package_id);
  return { ...ours, outDir: script.out_dir };
}

/** Installs a folder's npm packages, unless they are newer than its lock file. @param {string} folder */
export function installPackages(folder) {
  const modified = (/** @type {string} */ file) => fs.statSync(path.join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) run('npm', ['ci'], { cwd: folder });
}
