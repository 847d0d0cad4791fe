// Builds grammar-lsp.vsix with the server inside, and installs it if `code` is on PATH.
// With --no-install it only builds. --images-at URL names a place that serves docs/images, for the extension's page.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { values: flags } = parseArgs({ options: { 'no-install': { type: 'boolean' }, 'images-at': { type: 'string' } } });
const extension = path.resolve(fileURLToPath(import.meta.url), '../..');
const root = path.resolve(extension, '../..');
const dist = path.join(extension, 'dist');
const vsix = 'grammar-lsp.vsix';

/**
 * Runs a tool in the extension's folder. On Windows `npm` and `code` are scripts, which need a shell.
 * @param {string} tool
 * @param {string[]} args
 * @param {import('node:child_process').StdioOptions} stdio
 */
function tryRun(tool, args, stdio = 'inherit') {
  return spawnSync(tool, args, { cwd: extension, stdio, encoding: 'utf8', maxBuffer: Infinity, shell: process.platform === 'win32' });
}

/** @param {Parameters<typeof tryRun>} call */
function run(...call) {
  const { status, error, stdout } = tryRun(...call);
  if (status !== 0) {
    console.error(error ? `Cannot run ${call[0]}. Is it installed and on PATH?` : `${call[0]} ${call[1].join(' ')} failed.`);
    process.exit(1);
  }
  return stdout;
}

/** Cargo says where the binary is, which depends on the user's configuration. */
function buildServer() {
  const output = run('cargo', ['build', '--release', '--locked', '--message-format', 'json-render-diagnostics'], ['ignore', 'pipe', 'inherit']);
  const built = output.trim().split('\n').map((line) => JSON.parse(line));
  return String(built.find((message) => message.executable).executable);
}

/** VS Code shows a picture on an extension's page only from an https address, so without one the page has none. */
function extensionPage() {
  const address = flags['images-at']?.replace(/\/$/, '');
  const page = fs.readFileSync(path.join(extension, 'README.md'), 'utf8');
  return address ? page.replaceAll('../../docs/images', address) : page.replace(/^!\[.*\s+/gm, '');
}

const modified = (/** @type {string} */ file) => fs.statSync(path.join(extension, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) run('npm', ['ci']);

const server = buildServer();
fs.rmSync(dist, { recursive: true, force: true });
const { build } = await import('esbuild');
await build({ entryPoints: [path.join(extension, 'src/extension.ts')], outdir: dist, bundle: true, minify: true, platform: 'node', external: ['vscode'] });
fs.copyFileSync(server, path.join(dist, path.basename(server)));
fs.copyFileSync(path.join(root, 'syntaxes/grammar.tmLanguage.json'), path.join(dist, 'grammar.tmLanguage.json'));
fs.cpSync(path.join(root, 'docs/images'), path.join(dist, 'images'), { recursive: true });
fs.writeFileSync(path.join(dist, 'README.md'), extensionPage());
run('npm', ['exec', '--', 'vsce', 'package', '--no-dependencies', '--allow-missing-repository', '--skip-license', '--readme-path', 'dist/README.md', '--out', vsix]);

if (!flags['no-install'] && tryRun('code', ['--version'], 'ignore').status === 0) {
  run('code', ['--install-extension', vsix, '--force']);
} else {
  console.log(`To install it, run "Extensions: Install from VSIX..." in VS Code and choose ${path.join(extension, vsix)}`);
}
