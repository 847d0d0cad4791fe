// The extension as VS Code for the web runs it: in a worker of the browser, with no Node.js and no process.
import { after, before, test } from 'node:test';
import { counts, example, screenshot, shows } from './support/browser.mjs';
import { VsCode } from './support/vscode.mjs';

const code = new VsCode('worker');

before(() => code.start({ 'statements.grammar': example('statements.grammar') }));
after(() => code.close());

test('squiggles, FOLLOW links and the panel work', async () => {
  await counts(code.squiggles, 1);
  await code.logs(/WebAssembly in a worker/);
  const hover = await code.hover('( Expr', 'FOLLOW');
  await hover.locator('a', { hasText: /^then$/ }).click();
  await shows(code.cursor, /Ln 2, Col 12/);
  await code.command('Grammar: Show Analysis');
  await shows(code.panel.locator('#verdict'), /1 conflict/);
  await screenshot(code.page, 'web-host');
});

test('a new worker takes over the open documents', async () => {
  await code.focusEditor();
  await code.command('Grammar: Restart Server');
  await code.moveTo(2, 31);
  await code.page.keyboard.type(' end');
  await shows(code.status, /BNF · LL\(1\)/);
  await counts(code.squiggles, 0);
});
