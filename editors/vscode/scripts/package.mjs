// Builds grammar-lsp.vsix with the server inside, native and as WebAssembly, and installs it if `code` is on PATH.
// With --no-install it only builds. --images-at URL names a place that serves docs/images, for the extension's page.
// --profile NAME builds the native server with another of cargo's profiles than `release`.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { MISSING_TARGET, alias, buildWasm, canBuildWasm, wasmFile } from '../../wasm/build.mjs';
import { npmNotices, rustNotices } from '../../wasm/notices.mjs';
import { buildWithCargo, installPackages, root, run, tryRun } from '../../wasm/tools.mjs';

const { values: flags } = parseArgs({
  options: { 'no-install': { type: 'boolean' }, 'images-at': { type: 'string' }, profile: { type: 'string' } },
});
const extension = path.join(root, 'editors/vscode');
const dist = path.join(extension, 'dist');
const system = `${process.platform}-${process.arch}`;
const vsix = 'grammar-lsp.vsix';

/** VS Code shows a picture on an extension's page only from an https address, so without one the page has none. */
function extensionPage() {
  const address = flags['images-at']?.replace(/\/$/, '');
  const page = fs.readFileSync(path.join(extension, 'README.md'), 'utf8');
  return address ? page.replaceAll('../../docs/images', address) : page.replace(/^!\[.*\s+/gm, '');
}

installPackages(extension);
const { build } = await import('esbuild');

/** @type {import('esbuild').Metafile[]} */
const metafiles = [];

/** @param {string} entry @param {'node' | 'browser'} platform @param {'cjs' | 'iife'} format */
async function bundle(entry, platform, format = 'cjs') {
  const options = { outdir: dist, bundle: true, minify: true, platform, format, alias, external: ['vscode'] };
  metafiles.push((await build({ entryPoints: [path.join(root, entry)], metafile: true, ...options })).metafile);
}

const native = buildWithCargo('cargo', ['build', '--profile', flags.profile ?? 'release']);
const binary = String(native.executable);
const hasWasm = canBuildWasm();
const wasmNotices = hasWasm ? buildWasm() : '';

fs.rmSync(dist, { recursive: true, force: true });
await bundle('editors/vscode/src/desktop.ts', 'node');
await bundle('editors/vscode/src/browser.ts', 'browser');
// The folder's name keeps another system from running it.
fs.cpSync(binary, path.join(dist, system, path.basename(binary)));
if (hasWasm) {
  await bundle('editors/wasm/src/process.ts', 'node');
  await bundle('editors/wasm/src/worker.ts', 'browser', 'iife');
  fs.copyFileSync(wasmFile, path.join(dist, 'server.wasm'));
}
fs.cpSync(path.join(root, 'syntaxes'), path.join(dist, 'syntaxes'), { recursive: true, filter: (source) => path.basename(source) !== 'tests' });
fs.cpSync(path.join(root, 'docs/images'), path.join(dist, 'images'), { recursive: true });
const notices = [['The extension', npmNotices(metafiles)], [`The server for ${system}`, rustNotices(native)], ['The server in WebAssembly', wasmNotices]];
fs.writeFileSync(path.join(dist, 'ThirdPartyNotices.txt'), notices.flatMap(([part, text]) => (text ? `# ${part}\n\n${text}` : [])).join('\n\n'));
fs.writeFileSync(path.join(dist, 'README.md'), extensionPage());
run('npm', ['exec', '--', 'vsce', 'package', '--no-dependencies', '--allow-missing-repository', '--skip-license', '--readme-path', 'dist/README.md', '--out', vsix], { cwd: extension });
if (!hasWasm) console.warn(`${MISSING_TARGET} Without it, this package has a server for ${system} only.`);

if (!flags['no-install'] && tryRun('code', ['--version'], { stdio: 'ignore' }).status === 0) {
  run('code', ['--install-extension', vsix, '--force'], { cwd: extension });
} else {
  console.log(`To install it, run "Extensions: Install from VSIX..." in VS Code and choose ${path.join(extension, vsix)}`);
}
