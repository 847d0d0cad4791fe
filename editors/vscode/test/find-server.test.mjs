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

const [user, workspace, bundled, onPath] = ['user', 'workspace', 'bundle', 'bin'].map((name) => {
  fs.mkdirSync(path.join(folder, name));
  fs.writeFileSync(path.join(folder, name, 'grammar-lsp'), '', { mode: 0o755 });
  return path.join(folder, name, 'grammar-lsp');
});
const find = (places) =>
  findServer({ setting: {}, isTrusted: true, workspaceFolder: path.dirname(workspace), home: folder, bundleFolder: path.dirname(bundled), searchPath: path.dirname(onPath), platform: 'linux', ...places });

test('the setting comes first, then the bundle, then PATH', () => {
  assert.equal(find({ setting: { user: '~/user/grammar-lsp' } }).binary, user);
  assert.equal(find({ setting: { user, workspace: './grammar-lsp' } }).binary, workspace);
  assert.equal(find({}).binary, bundled);
  assert.equal(find({ bundleFolder: folder }).binary, onPath);
});

test('an untrusted workspace cannot choose the binary', () => {
  assert.equal(find({ isTrusted: false, setting: { workspace } }).binary, bundled);
  assert.equal(find({ isTrusted: false, setting: { user: './grammar-lsp' } }).binary, undefined);
  assert.equal(find({ isTrusted: false, bundleFolder: folder, searchPath: path.relative('.', path.dirname(workspace)) }).binary, undefined);
});

test('a missing server comes with advice', () => {
  assert.match(find({ bundleFolder: folder, searchPath: '' }).problem, /cargo install/);
  assert.match(find({ setting: { user: '/no/such/file' } }).problem, /clear it/);
});

test('on Windows the setting needs no .exe', () => {
  const program = path.join(path.dirname(onPath), 'other.exe');
  fs.writeFileSync(program, '', { mode: 0o755 });
  for (const user of ['other', 'other.exe', program.slice(0, -4)]) {
    assert.equal(find({ platform: 'win32', setting: { user } }).binary, program);
  }
  assert.equal(find({ setting: { user: 'other' } }).binary, undefined);
});
