// Builds dist/index.html: the playground with its server, its examples and the analysis page, in one file.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { MISSING_TARGET, alias, buildWasm, canBuildWasm, wasmFile } from '../wasm/build.mjs';
import { npmNotices } from '../wasm/notices.mjs';
import { encode } from '../wasm/src/base85.mjs';
import { fail, installPackages, root } from '../wasm/tools.mjs';

const web = path.join(root, 'editors/web');
const read = (/** @type {string[]} */ ...parts) => fs.readFileSync(path.join(...parts), 'utf8').replaceAll('\r\n', '\n');

/** In the order of the menu. A new user starts with the first. */
const EXAMPLES = ['statements.grammar', 'expression.grammar', 'left-recursive.grammar', 'json.grammar', 'calculator.y', 'lezer.grammar', 'Statements.g4', 'json.abnf'];

if (!canBuildWasm()) fail(MISSING_TARGET);
installPackages(web);
const serverNotices = buildWasm();
const { build } = await import('esbuild');

/** @type {import('esbuild').Metafile[]} */
const metafiles = [];

/** @param {string} entry @param {import('esbuild').BuildOptions} options */
async function bundle(entry, options = {}) {
  const { outputFiles, metafile } = await build({ entryPoints: [path.join(root, entry)], bundle: true, minify: true, write: false, target: 'es2022', alias, ...options, metafile: true });
  metafiles.push(metafile);
  return String(outputFiles?.[0]?.text);
}

/** The server draws the analysis page. It is asked now, since the policy below has to name that page's script. */
async function analysisPage() {
  const bindings = await bundle('editors/wasm/dist/server.js', { format: 'esm' });
  const { default: instantiate, Server } = await import(`data:text/javascript,${encodeURIComponent(bindings)}`);
  await instantiate({ module_or_path: fs.readFileSync(wasmFile) });
  let answer = '';
  const server = new Server({ send: (/** @type {string} */ json) => (answer = json) });
  server.receive(JSON.stringify({ id: 1, method: 'initialize', params: { capabilities: {} } }));
  server.receive(JSON.stringify({ id: 2, method: 'grammar/page', params: {} }));
  return String(JSON.parse(answer).result);
}

const page = await analysisPage();
const embedded = {
  page,
  examples: EXAMPLES.map((name) => ({ name, text: read(root, 'examples', name) })),
};

/** esbuild keeps `</script` out of a script. `<!--` would keep the element from ending. @param {string} script */
const inline = (script) => script.replaceAll('<!--', '\\x3C!--');
const boot = inline(await bundle('editors/web/src/boot.ts', { define: { WORKER: JSON.stringify(await bundle('editors/wasm/src/worker.ts')) } }));
const main = inline(await bundle('editors/web/src/main.ts', { define: { EMBEDDED: JSON.stringify(embedded) } }));

// No network and no script but ours, whatever a grammar from a link holds. The frame of the analysis inherits this.
const hashes = [boot, main].map((script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`);
const scripts = [...hashes, /script-src ('[^']+')/.exec(page)?.[1], "'wasm-unsafe-eval'"];
const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src 'unsafe-inline'; worker-src blob:; script-src ${scripts.join(' ')}`;

/** @type {Record<string, string>} */
const slots = {
  policy,
  icon: `data:image/svg+xml,${encodeURIComponent(read(root, 'editors/vscode/media/icon.svg'))}`,
  style: read(web, 'src/style.css'),
  server: encode(gzipSync(fs.readFileSync(wasmFile), { level: 9 })),
  libraries: `${npmNotices(metafiles)}\n\n${serverNotices}`.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
  boot,
  main,
};
const output = path.join(web, 'dist/index.html');
fs.mkdirSync(path.dirname(output), { recursive: true });
fs.writeFileSync(output, read(web, 'src/index.html').replace(/\{\{(\w+)\}\}/g, (_, name) => String(slots[name])));
console.log(`Open ${output} (${(fs.statSync(output).size / 1e6).toFixed(1)} MB) in a browser.`);
