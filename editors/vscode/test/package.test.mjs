// What the .vsix holds.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { binary, extension } from './support/browser.mjs';

test('the package has the notices of the libraries in the extension and in both servers', () => {
  const read = 'import sys, zipfile; sys.stdout.buffer.write(zipfile.ZipFile(sys.argv[1]).read("extension/dist/ThirdPartyNotices.txt"))';
  const notices = execFileSync('python3', ['-c', read, path.join(extension, 'grammar-lsp.vsix')], { encoding: 'utf8' });
  assert.ok(notices.includes(execFileSync(binary, ['licenses'], { encoding: 'utf8' })));
  for (const library of ['vscode-languageclient', 'vscode-jsonrpc', 'minimatch', 'wasm-bindgen']) {
    assert.match(notices, new RegExp(`^  ${library} \\d[^]*=\\n(.*, )?${library}(, .*)?\\n=+\\n\\n.`, 'm'));
  }
});
