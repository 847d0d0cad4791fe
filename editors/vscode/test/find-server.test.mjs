import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { build } from 'esbuild';
import { extension, temporaryFolder } from './support/browser.mjs';

const folder = temporaryFolder();
after(() => fs.rmSync(folder, { recursive: true }));
await build({ entryPoints: [path.join(extension, 'src/findServer.ts')], outfile: path.join(folder, 'findServer.mjs'), format: 'esm' });
const { findServer } = await import(path.join(folder, 'findServer.mjs'));

function program(file, status = 0) {
  fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
  fs.writeFileSync(path.join(folder, file), `#!/bin/sh\nexit ${status}\n`, { mode: 0o755 });
  return path.join(folder, file);
}

const [user, workspace, bundled, onPath] = ['user', 'workspace', 'bundle/linux-x64', 'bin'].map((name) => program(`${name}/grammar-lsp`));
const script = program('bundle/process.js');
const usual = { setting: {}, isTrusted: true, workspaceFolder: path.dirname(workspace), home: folder, bundleFolder: path.dirname(script), searchPath: path.dirname(onPath), platform: 'linux', architecture: 'x64' };
const find = (places) => findServer({ ...usual, ...places });

test('the setting comes first, then the bundle, then PATH', async () => {
  assert.deepEqual(await find({ setting: { user: '~/user/grammar-lsp' } }), { binary: user });
  assert.deepEqual(await find({ setting: { user, workspace: './grammar-lsp' } }), { binary: workspace });
  assert.deepEqual(await find({}), { binary: bundled });
  assert.deepEqual(await find({ bundleFolder: folder }), { binary: onPath });
});

test('another system gets WebAssembly, and never the bundled binary', async () => {
  assert.deepEqual(await find({ platform: 'darwin', searchPath: '' }), { script });
  assert.deepEqual(await find({ architecture: 'arm64', searchPath: '' }), { script });
});

test('a bundled binary that does not start gives way to WebAssembly', async () => {
  program('bundle/linux-riscv64/grammar-lsp', 127);
  assert.deepEqual(await find({ architecture: 'riscv64', searchPath: '' }), { script });
});

test('an untrusted workspace cannot choose the binary', async () => {
  assert.deepEqual(await find({ isTrusted: false, setting: { workspace } }), { binary: bundled });
  assert.ok((await find({ isTrusted: false, setting: { user: './grammar-lsp' } })).problem);
  assert.ok((await find({ isTrusted: false, bundleFolder: folder, searchPath: path.relative('.', path.dirname(workspace)) })).problem);
});

test('a missing server comes with advice', async () => {
  assert.match((await find({ bundleFolder: folder, searchPath: '' })).problem, /cargo install/);
  assert.match((await find({ setting: { user: '/no/such/file' } })).problem, /clear it/);
});

test('on Windows the setting needs no .exe', async () => {
  const other = program('bin/other.exe');
  for (const user of ['other', 'other.exe', other.slice(0, -4)]) {
    assert.deepEqual(await find({ platform: 'win32', setting: { user } }), { binary: other });
  }
  assert.ok((await find({ setting: { user: 'other' } })).problem);
});
