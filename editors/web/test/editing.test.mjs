// The editor and the analysis in the playground.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { after, test } from 'node:test';
import { counts, eventually, openBrowser, screenshot, shows } from '../../vscode/test/support/browser.mjs';
import { largeGrammar } from '../../vscode/test/support/large-grammar.mjs';
import { decode, encode } from '../../wasm/src/base85.mjs';
import { Playground, file, linkTo } from './playground.mjs';

const browser = await openBrowser();
after(() => browser.close());

test('the file is under 5 MB', () => {
  assert.ok(fs.statSync(file).size < 5e6);
});

test('the server comes back from base 85 whatever its length, and cannot end its script element', () => {
  for (let length = 0; length < 600; length++) {
    const bytes = Uint8Array.from({ length }, (_, at) => (length % 7 ? (at * length * 31) % 256 : 255));
    assert.deepEqual(decode(encode(bytes)), bytes);
    assert.doesNotMatch(encode(bytes), /</);
  }
});

test('the page shows the notices of its libraries', async () => {
  const web = await Playground.open(browser);
  await web.page.getByRole('button', { name: 'Manage…' }).click();
  await web.page.getByText('Notices of the libraries').click();
  const notices = await web.page.locator('#libraries pre:visible').textContent();
  await screenshot(web.page, 'web-notices');
  const { dependencies } = JSON.parse(fs.readFileSync(new URL('../package.json', import.meta.url)));
  // The page takes only types from this one.
  delete dependencies['vscode-languageserver-protocol'];
  for (const library of [...Object.keys(dependencies), 'tower-lsp', 'wasm-bindgen']) {
    assert.match(notices, new RegExp(`^  ${library} \\d[^]*=\\n(.*, )?${library}(, .*)?\\n=+\\n\\n.`, 'm'));
  }
  await web.close();
});

test('offline: type a grammar, see its conflict, follow a FOLLOW link, repair it, and reopen its link', async () => {
  const web = await Playground.open(browser);
  const { page } = web;
  await screenshot(page, 'web-start');
  await web.button('New').click();
  await page.keyboard.type('Stmt -> if Test then go\nTest -> id == num | id != num');
  await counts(web.squiggles, 1);
  await shows(web.status, /BNF · 1 conflict/);
  await shows(web.analysis.locator('#verdict'), /1 conflict/);

  const hover = await web.hover('Test', 'FOLLOW');
  await screenshot(page, 'web-hover');
  await hover.getByRole('link', { name: 'then' }).click();
  await eventually(async () => assert.match(await web.selected(), /^1: Test/));

  await page.locator('.cm-lintRange').last().hover();
  await page.getByRole('button', { name: 'Quick fix…' }).waitFor();
  await screenshot(page, 'web-conflict');
  await page.getByRole('button', { name: 'Quick fix…' }).click();
  await web.sheet.waitFor();
  await screenshot(page, 'web-quick-fix');
  await web.sheet.getByRole('button', { name: /settles 1 conflict/ }).click();
  await web.holds(/Test' +-> == num/);
  await counts(web.squiggles, 0);
  await shows(web.analysis.locator('#sets'), /Test'/);

  await web.button('Copy link').click();
  await shows(web.notices, /The link is copied/);
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(decodeURIComponent(/#grammar=%EF%BB%BF([^&]*)/.exec(link)[1]), await web.text());
  const reader = await Playground.open(browser, { url: link });
  assert.equal(await reader.text(), await web.text());
  await shows(reader.status, /BNF · LL\(1\)/);
  assert.deepEqual([...web.faults, ...reader.faults], []);
  await Promise.all([web.close(), reader.close()]);
});

test('symbols, comments and directives have their colours', async () => {
  const web = await Playground.open(browser, { url: linkTo('%start S\nS -> a B // note\nB -> b | ε') });
  const classes = { '%start': 'directive', a: 'terminal', B: 'nullable', '// note': 'comment', ε: 'keyword', '->': 'operator' };
  for (const [text, name] of Object.entries(classes)) await web.page.locator(`.cm-line .${name}`, { hasText: text }).first().waitFor();
  await web.close();
});

test('the keyboard alone reaches the sets, their links, a rename, a completion and a repair', async () => {
  const web = await Playground.open(browser, { url: linkTo("S -> E' x | y E' x\nE' -> alpha | alpha b") });
  const { keyboard } = web.page;
  await web.moveTo(2, 1);
  await keyboard.press('Control+i');
  await shows(web.sheet, /FOLLOW x/);
  await keyboard.press('ArrowRight');
  await keyboard.press('Enter');
  await shows(web.sheet, /What puts x in FOLLOW\(E'\)/);
  await keyboard.press('ArrowDown');
  await keyboard.press('Enter');
  await eventually(async () => assert.match(await web.selected(), /^1: E'/));

  await keyboard.press('F2');
  await web.page.locator('[name="newName"]:focus').waitFor();
  await keyboard.type('Rest\n');
  await web.holds(/S -> Rest x \| y Rest x\nRest ->/);

  await keyboard.press('F8');
  await shows(web.sheet.locator('.problem'), /alpha/);
  await keyboard.press('Escape');
  await keyboard.press('Control+.');
  await shows(web.sheet.locator('button:focus'), /settles 1 conflict/);
  await keyboard.press('Enter');
  await counts(web.squiggles, 0);

  await keyboard.press('Control+End');
  await keyboard.type('\nS -> z al');
  await shows(web.page.locator('.cm-tooltip-autocomplete'), /alpha/);
  // CodeMirror takes no key for a list that has only just opened.
  await web.page.waitForTimeout(300);
  await keyboard.press('Tab');
  await web.holds(/z alpha$/);
  await keyboard.press('Tab');
  await web.page.locator('#status:focus').waitFor();
  assert.deepEqual(web.faults, []);
  await web.close();
});

test('a refused rename gives its reason, and an explanation leads to its productions', async () => {
  const web = await Playground.open(browser);
  await web.moveTo(3, 1);
  await web.button('Rename').click();
  await web.page.locator('[name="newName"]').fill('Expr');
  await web.page.keyboard.press('Enter');
  await shows(web.sheet.getByRole('alert'), /Expr/);
  assert.equal(await web.page.locator('[name="newName"]').inputValue(), 'Expr');
  await web.moveTo(7, 1);
  await web.button('Quick fix').click();
  await web.sheet.getByRole('button', { name: 'Explain FOLLOW(Sum)' }).click();
  await web.sheet.getByRole('button', { name: 'can be followed by ‘then’' }).click();
  await eventually(async () => assert.match(await web.selected(), /^2: Expr/));
  await web.close();
});

test('every view of the analysis has its content, and a reason leads to the source', async () => {
  const web = await Playground.open(browser);
  await web.analysis.locator('#sets tr[data-rule="Else"] td:last-child .member', { hasText: 'else' }).click();
  await counts(web.analysis.locator('#reason li'), 3);
  await screenshot(web.page, 'web-reason');
  await web.analysis.locator('#reason [data-at]').last().click();
  await eventually(async () => assert.match(await web.selected(), /^3: else/));
  const views = await web.analysis.locator('#tabs [data-view]').evaluateAll((tabs) => tabs.map((tab) => tab.dataset.view));
  assert.ok(views.length >= 9, views.join());
  for (const view of views) {
    await web.view(view);
    await shows(web.analysis.locator(`section[data-section="${view}"]:visible`), /Stmt|id = id|LALR|Choose a form/);
  }
  await web.view('trial');
  await web.analysis.locator('#sentence').fill('id = num + id');
  await shows(web.analysis.locator('#trial'), /Accepted/);

  await web.moveTo(8, 11);
  await web.page.keyboard.type(' id');
  await web.page.locator('#compare').selectOption('The text as it was opened');
  await shows(web.analysis.locator('#comparison:visible'), /differ/i);
  await web.page.locator('#method').selectOption('lalr');
  await web.holds(/%check lalr/);
  await shows(web.status, /LALR/);
  assert.deepEqual(web.faults, []);
  await web.close();
});

test('the notation can be chosen beside a verdict that has no doubt', async () => {
  const web = await Playground.open(browser);
  await shows(web.status, /^BNF · 1 conflict/);
  assert.equal(await web.page.locator('#notation').inputValue(), 'bnf');
  await web.page.locator('#notation').selectOption('ebnf');
  await web.holds(/%notation ebnf/);
  await shows(web.status, /^EBNF/);
  await web.close();
});

test("Try shows the parser's own tree, the line that chose it, and the tokens", async () => {
  const web = await Playground.open(browser);
  await web.write(`%token NUMBER\n%nonassoc '<' "<="\n%left '+'\n%left '*'\n%%\ne: e '<' e | e "<=" e | e '+' e | e '*' e | NUMBER;\n`);
  await web.view('trial');
  await web.analysis.locator('#sentence').fill('1 + 2 * 3 <= 4');
  await shows(web.analysis.locator('#trial'), /Bison's parser builds this one/);
  await shows(web.analysis.locator('#choices'), /column 7: %left '\*' binds tighter than %left '\+'/);
  await web.analysis.locator('#list-tokens').check();
  await shows(web.analysis.locator('#token-list'), /< matches too, but the longer match wins/);
  await screenshot(web.page, 'web-parser');
  await web.analysis.locator('#sentence').fill('1 < 2 < 3');
  await shows(web.analysis.locator('#trial'), /Rejected by Bison's parser at token 4, though the rules accept it.*%nonassoc/s);
  await screenshot(web.page, 'web-parser-rejects');
  assert.deepEqual(web.faults, []);
  await web.close();
});

test('each example is read in its own notation', async () => {
  const web = await Playground.open(browser);
  const notations = { 'json.grammar': /^EBNF/, 'calculator.y': /^Yacc · 6 shift/, 'lezer.grammar': /^Lezer/, 'Statements.g4': /^ANTLR/, 'json.abnf': /^ABNF/ };
  for (const [name, notation] of Object.entries(notations)) {
    await web.page.locator('#drafts').selectOption(`examples/${name}`);
    await shows(web.status, notation);
    await screenshot(web.page, `web-${name}`);
  }
  assert.deepEqual(web.faults, []);
  await web.close();
});

test('a large set in a hover opens in the analysis', async () => {
  const web = await Playground.open(browser, { url: linkTo(largeGrammar()), colorScheme: 'dark' });
  const hover = await web.hover('Statement', 'FOLLOW');
  await screenshot(web.page, 'web-large-dark');
  await hover.getByRole('link', { name: /more/ }).first().click();
  await shows(web.analysis.locator('#rule:visible'), /COMMAND49/);
  await web.close();
});

test('on a phone nothing is wider than the screen, and a finger reaches the sets', async () => {
  const web = await Playground.open(browser, { viewport: { width: 360, height: 700 }, isMobile: true, hasTouch: true, colorScheme: 'dark' });
  const fits = (body) => body.evaluate(() => document.documentElement.scrollWidth <= 360);
  await web.page.locator('.cm-line').getByText('Else', { exact: true }).last().tap();
  await web.button('Sets').tap();
  await shows(web.sheet, /FOLLOW else/);
  assert.ok(await fits(web.page.locator('body')));
  await screenshot(web.page, 'web-phone');
  await web.button('Analysis').tap();
  await web.analysis.locator('#sets tr[data-rule="Else"] td:last-child .member', { hasText: 'else' }).tap();
  await web.analysis.locator('#reason [data-at]').first().waitFor();
  assert.ok(await fits(web.analysis.locator('body')));
  assert.ok(await web.analysis.locator('#tabs').evaluate((tabs) => tabs.lastElementChild.getBoundingClientRect().bottom <= tabs.getBoundingClientRect().bottom));
  await screenshot(web.page, 'web-phone-analysis');
  await web.analysis.locator('#reason [data-at]').first().tap();
  await web.page.locator('.cm-focused').waitFor();
  await web.close();
});
