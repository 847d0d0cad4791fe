// Makes the icon and the pictures in docs/images anew. Build the playground and the package before it, and the package again after.
import fs from 'node:fs';
import path from 'node:path';
import { Playground } from '../../web/test/playground.mjs';
import { counts, example, extension, root, shows } from './support/browser.mjs';
import { VsCode } from './support/vscode.mjs';

const code = new VsCode();

/** The editors alone, without the window's bars. */
async function picture(name, size) {
  const box = await code.page.locator('.part.editor').boundingBox();
  await code.page.screenshot({ path: path.join(root, 'docs/images', `${name}.png`), clip: { ...box, ...size } });
}

try {
  await code.start({ 'statements.grammar': example('statements.grammar') }, { width: 1480, height: 780 });
  await code.command('View: Toggle Primary Side Bar Visibility');
  await code.configure({ 'breadcrumbs.enabled': false, 'editor.lightbulb.enabled': 'off', 'editor.renderLineHighlight': 'none' });
  await counts(code.squiggles, 1);
  await shows(code.lines, /on else/);
  // The server's colours come a moment after its hints.
  await code.page.waitForTimeout(2000);
  await picture('editor', { width: 660, height: 220 });
  await code.hover('( Expr', 'FOLLOW');
  await picture('hover', { width: 660, height: 320 });
  await code.hover('-> else', 'has two trees');
  await picture('conflict', { width: 1160, height: 350 });

  await code.command('Grammar: Show Analysis');
  await code.panel.locator('#sets tr[data-rule="Else"] td:last-child .member', { hasText: 'else' }).click();
  await counts(code.panel.locator('#reason li'), 3);
  await picture('panel', {});

  const web = await Playground.open(code.browser, { viewport: { width: 1480, height: 640 } });
  await web.notices.getByRole('button', { name: 'Close' }).click();
  await web.analysis.locator('#sets tr[data-rule="Else"] td:last-child .member', { hasText: 'else' }).click();
  await counts(web.analysis.locator('#reason li'), 3);
  await web.hover('Expr', 'FOLLOW', -1);
  await web.page.screenshot({ path: path.join(root, 'docs/images/playground.png') });

  const icon = await code.browser.newPage({ viewport: { width: 256, height: 256 } });
  await icon.setContent(`<body style="margin: 0; line-height: 0">${fs.readFileSync(path.join(extension, 'media/icon.svg'), 'utf8')}`);
  await icon.screenshot({ path: path.join(extension, 'media/icon.png'), omitBackground: true });
} finally {
  await code.close();
}
