// The extension in real VS Code. The tests share one window, and each opens a file of its own.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { eventually, root, screenshot } from './support/browser.mjs';
import { VsCode } from './support/vscode.mjs';

const example = (name) => fs.readFileSync(path.join(root, 'examples', name), 'utf8');
const code = new VsCode();
const shows = (locator, pattern) => eventually(async () => assert.match((await locator.allTextContents()).join('\n').replaceAll('\u00a0', ' '), pattern));
const counts = (locator, number) => eventually(async () => assert.equal(await locator.count(), number));

before(async () => {
  await code.start({
    'statements.grammar': example('statements.grammar'),
    'marks.grammar': 'S -> A "|" | "x" A "*" | "y" A "<b>" | "z" A "](" | "v" A "`" | "w" A "%20"\nA -> "a"\n',
    'comparison.grammar': 'C -> id == num | id != num\n',
    'doubt.grammar': 'List -> item Rest\nRest -> , item Rest | @\n',
    'panel.grammar': example('statements.grammar'),
    'brackets.bnf': 'S -> ( S ) S | ε\n',
  });
  await code.command('View: Toggle Primary Side Bar Visibility');
});
afterEach((context) => screenshot(code.page, `after-${context.name.split(' ').slice(0, 4).join('-')}`));
after(() => code.close());

test('a conflict is underlined, explained, and gone once edited away', async () => {
  await counts(code.squiggles, 1);
  await shows(code.status, /BNF · 1 conflict/);
  await code.hover('-> else', 'has two trees');
  await screenshot(code.page, 'conflict');
  await code.moveTo(2, 31);
  await code.page.keyboard.type(' end');
  await counts(code.squiggles, 0);
  await shows(code.status, /BNF · LL\(1\)/);
});

test('a FOLLOW link jumps to its one contributor, and lists several', async () => {
  let hover = await code.hover('( Expr', 'FOLLOW');
  await shows(hover, /FIRST id num \(\s*FOLLOW then .*\) \$[^]*A sum of terms/);
  await screenshot(code.page, 'hover');
  const link = hover.locator('a', { hasText: /^then$/ });
  assert.match(await link.getAttribute('title'), /`Expr` can be followed by `then`/);
  await link.click();
  await shows(code.cursor, /Ln 2, Col 12/);

  hover = await code.hover('Expr -> Term', 'FOLLOW');
  await hover.locator('a', { hasText: /^\+$/ }).click();
  await counts(code.page.locator('.peekview-widget .referenceMatch'), 2);
  await screenshot(code.page, 'peek');
  await code.page.keyboard.press('Escape');
});

test('the explanation of FOLLOW leads to each production', async () => {
  await code.moveTo(7, 1);
  await code.showActions('Explain FOLLOW(Sum)');
  await code.page.keyboard.press('Enter');
  const step = code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'can be followed by `then`' });
  await step.waitFor();
  await screenshot(code.page, 'explain');
  await step.click();
  await shows(code.cursor, /Ln 2, Col 12/);
});

test('tokens of Markdown show as themselves and still link', async () => {
  await code.open('marks.grammar');
  const hover = await code.hover('S -> A', 'FOLLOW');
  assert.deepEqual(await hover.locator('a').allTextContents(), ['a', '|', '*', '<b>', '](', '`', '%20']);
  await hover.locator('a', { hasText: '%20' }).click();
  await shows(code.cursor, /Ln 1, Col 69/);
});

test('links work in an untitled document', async () => {
  await code.command('File: New Untitled Text File');
  await code.page.locator('.tab.active', { hasText: 'Untitled' }).waitFor();
  await code.page.keyboard.insertText('Start -> open Item close\nItem -> word\n');
  await code.command('Grammar: Read This File as a Grammar');
  const hover = await code.hover('open Item', 'FOLLOW');
  await hover.locator('a', { hasText: 'close' }).click();
  await shows(code.cursor, /Ln 1, Col 15/);
});

test('a quick fix makes the squiggle go', async () => {
  await code.open('comparison.grammar');
  await counts(code.squiggles, 1);
  await code.moveTo(1, 19);
  await code.showActions('settles 1 conflict');
  await screenshot(code.page, 'quick-fix');
  await code.page.keyboard.press('Enter');
  await counts(code.squiggles, 0);
  await shows(code.lines, /C' -> == num/);
});

test('a doubt qualifies the verdict until a quick fix settles it', async () => {
  await code.open('doubt.grammar');
  await shows(code.status, /BNF · LL\(1\), if @ is ε/);
  await code.status.hover();
  await shows(code.page.locator('.workbench-hover'), /Assumed: `@` is ε \(%epsilon @\)/);
  await screenshot(code.page, 'assumed');
  await code.moveTo(2, 23);
  await code.showActions('%token @');
  await screenshot(code.page, 'doubt');
  await code.page.keyboard.press('Enter');
  await shows(code.lines, /%epsilon @/);
  await shows(code.status, /BNF · LL\(1\)\s*$/);
});

test('another file is ours only when asked, and the status bar pins its notation', async () => {
  await code.open('brackets.bnf');
  await counts(code.status, 0);
  await code.command('Grammar: Read This File as a Grammar');
  await shows(code.status, /^BNF · LL\(1\)/);
  await code.status.click();
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'EBNF' }).click();
  await shows(code.lines, /%notation ebnf/);
  await shows(code.status, /^EBNF/);
});

test('the panel follows edits, tries a sentence and clicks through', async () => {
  await code.open('panel.grammar');
  await code.page.getByRole('button', { name: 'Show Analysis' }).click();
  const { panel } = code;
  await shows(panel.locator('#verdict'), /is not LL\(1\)/);
  await counts(panel.locator('#problems svg.tree'), 2);
  await counts(panel.locator('#table .conflict'), 1);
  await screenshot(code.page, 'panel-problem');

  await panel.locator('#sentence').fill('id = num +');
  await shows(panel.locator('#trial'), /Rejected at token 5/);
  await panel.locator('#sentence').fill('id = num + id');
  await counts(panel.locator('#trial svg.tree'), 1);

  await code.focusEditor();
  await code.moveTo(2, 31);
  await code.page.keyboard.type(' end');
  await shows(panel.locator('#verdict'), /is LL\(1\)/);
  await counts(panel.locator('#table .conflict'), 0);
  await shows(panel.locator('#sets tr.current th'), /^Stmt$/);
  assert.equal(await panel.locator('#sentence').inputValue(), 'id = num + id');

  await panel.locator('#sets tr[data-rule="Sum"] .member', { hasText: 'then' }).press('Enter');
  await counts(panel.locator('.reason li'), 2);
  await panel.locator('.reason li button').last().click();
  await shows(code.cursor, /Ln 2, Col 12/);

  await panel.locator('[data-section="sets-section"]').click();
  const scrolled = () => panel.locator('body').evaluate(() => window.scrollY);
  const position = await scrolled();
  assert.ok(position > 0);
  await code.focusEditor();
  await code.moveTo(8, 9);
  await code.page.keyboard.type('text | ');
  await shows(panel.locator('#sets tr[data-rule="Term"]'), /text/);
  assert.equal(await scrolled(), position);
  await counts(panel.locator('.reason li'), 2);
  await screenshot(code.page, 'panel-light');

  // Hidden behind another tab, the page is unloaded. It comes back as it was.
  const tabs = code.page.locator('.tabs-container').last();
  await tabs.dblclick({ position: { x: 350, y: 15 } });
  await counts(code.page.locator('iframe.webview'), 0);
  await tabs.locator('.tab', { hasText: 'Analysis' }).click();
  await counts(panel.locator('#trial svg.tree'), 1);
  await eventually(async () => assert.equal(await scrolled(), position));
  for (const [theme, name] of [['Dark Modern', 'dark'], ['Default High Contrast', 'high-contrast']]) {
    await code.configure({ 'workbench.colorTheme': theme });
    await panel.locator(`body.vscode-${name}`).waitFor();
    await screenshot(code.page, `panel-${name}`);
  }
});

test('settings apply at once, and a missing server says what to do', async () => {
  await code.configure({ 'grammar.codeLens': true, 'grammar.endMarker': 'EOF' });
  await shows(code.page.locator('.codelens-decoration'), /FOLLOW \{ .*EOF \}/);
  await code.configure({ 'grammar.server.path': '/no/such/server' }, 'Workspace');
  await shows(code.page.locator('.notification-list-item-message'), /grammar.server.path names no program/);
});
