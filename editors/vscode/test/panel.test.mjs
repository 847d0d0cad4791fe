// The analysis panel in real VS Code. The tests share one window and one panel, and go on from each other.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { after, afterEach, before, test } from 'node:test';
import { counts, eventually, example, screenshot, shows } from './support/browser.mjs';
import { largeGrammar } from './support/large-grammar.mjs';
import { BUILD, VsCode } from './support/vscode.mjs';

// LARGE_GRAMMAR names another file to try, in EBNF, with rules named by LARGE_RULES: a tall one, and one with a large FOLLOW.
const large = process.env.LARGE_GRAMMAR ? fs.readFileSync(process.env.LARGE_GRAMMAR, 'utf8') : largeGrammar();
const [tallRule, followedRule] = (process.env.LARGE_RULES ?? 'Call Variable').split(' ');
const lineOf = (rule) => large.split('\n').findIndex((line) => new RegExp(`\\b${rule}\\s*::=`).test(line)) + 1;

const code = new VsCode();
const inPanel = (...selection) => code.panel.locator(...selection);
const scrolled = () => inPanel('body').evaluate(() => window.scrollY);
const isInView = (locator) =>
  locator.evaluate((element) => {
    const { top, bottom, left, right, height } = element.getBoundingClientRect();
    return height > 0 && top >= 0 && left >= 0 && bottom <= window.innerHeight && right <= window.innerWidth;
  });
const copies = (pattern) => eventually(async () => assert.match(await code.clipboard(), pattern));

before(async () => {
  // Half of this window is a panel of 700 pixels.
  await code.start({ 'homework.grammar': '', 'statements.grammar': example('statements.grammar'), 'large.grammar': large, 'lr.grammar': '%check slr\nS -> L = R | R\nL -> * R | id\nR -> L\n', 'Statements.g4': example('Statements.g4'), 'json.abnf': example('json.abnf') }, { width: 1450, height: 820 });
  await code.command('View: Toggle Primary Side Bar Visibility');
});
afterEach((context) => screenshot(code.page, `panel-after-${context.name.split(' ').slice(0, 4).join('-')}`));
after(() => code.close());

test('homework goes from an empty file to a copied table', async () => {
  await code.contextMenu('Show Analysis');
  await shows(inPanel('#verdict'), /no rules yet/);
  await code.focusEditor();
  await code.page.keyboard.type('E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n');
  await shows(code.status, /2 left recursions/);
  for (const remaining of [/1 left recursion/, /LL\(1\)/]) {
    await code.status.click();
    await code.showActions('Remove left recursion');
    await code.page.keyboard.press('Enter');
    await shows(code.status, remaining);
  }
  await shows(inPanel('#verdict'), /is LL\(1\)/);
  const followOfT = inPanel('#sets tr[data-rule="T"] td:last-child');
  assert.deepEqual(await followOfT.locator('.member').allTextContents(), ['+', ')', '$']);

  await followOfT.getByRole('button', { name: 'why not' }).click();
  await inPanel('#token:focus').fill('*');
  await counts(inPanel('#tokens .member:visible'), 1);
  await code.page.keyboard.press('Enter');
  await shows(inPanel('#reason'), /\* is not in FOLLOW\(T\)[^]*T is followed by \+/);
  await screenshot(code.page, 'panel-why-not');
  await code.page.keyboard.press('Escape');

  await inPanel('.ll1 tr[data-rule="T\'"] td').last().press('Enter');
  await shows(inPanel('#reason'), /With \$ next, the parser will take T' → ε/);
  await code.page.keyboard.press('Escape');
  await inPanel('.ll1 tr[data-rule="F"] td').first().click();
  await shows(inPanel('#reason'), /\+ cannot start F/);
  await code.page.keyboard.press('Escape');

  await inPanel('#table').getByRole('button', { name: 'Copy as Markdown' }).click();
  await copies(/^\| Rule \| `\+` \| `\*` \| `\(` \| `\)` \| `id` \| `\$` \|\n[^]*\| `F` \| +\| +\| `F` → `\( E \)` \| +\| `F` → `id` \| +\|\n$/);
  await inPanel('#table').getByRole('button', { name: 'Copy as LaTeX' }).click();
  await copies(/^.*\\begin\{tabular\}/);
  await inPanel('#sets').getByRole('button', { name: 'Copy as CSV' }).click();
  await copies(/^Rule,Nullable,FIRST,FOLLOW\r?\nE,no,\( id,\) \$/);
  await shows(inPanel('#toast'), /Copied as CSV/);
});

test('a plain copy of the table keeps its columns', async () => {
  await inPanel('.ll1').evaluate((table) => document.getSelection().selectAllChildren(table));
  await code.page.keyboard.press('Control+c');
  await copies(/^Rule\t\+\t\*\t\(\t\)\tid\t\$\nE\t\t\tT E'\t\tT E'\t\n/);
});

test('the rounds go back and forth', async () => {
  await code.view('rounds');
  await shows(inPanel('#round-detail'), /Nullable, round 1 of 2/);
  await inPanel('#next-round').click();
  await inPanel('#next-round').click();
  await shows(inPanel('#round-detail'), /FIRST, round 1 of 4[^]*by F → id/);
  await shows(inPanel('#round-count'), /^Step 3 of \d+$/);
  await inPanel('#previous-round').click();
  await shows(inPanel('#round-detail'), /adds nothing/);
});

test('the filter and the sentence belong to their file', async () => {
  await code.view('trial');
  await inPanel('#examples').getByRole('button', { name: 'id * id' }).click();
  await shows(inPanel('#trial'), /Accepted, with one tree[^]*match \*/);
  await code.view('sets');
  await inPanel('#filter').fill('t');
  await counts(inPanel('#sets tbody tr'), 2);

  await code.focusEditor();
  await code.open('statements.grammar');
  await counts(inPanel('#sets tbody tr'), 5);
  assert.deepEqual([await inPanel('#filter').inputValue(), await inPanel('#sentence').inputValue()], ['', '']);
  await code.open('homework.grammar');
  await counts(inPanel('#sets tbody tr'), 2);
  assert.deepEqual([await inPanel('#filter').inputValue(), await inPanel('#sentence').inputValue()], ['t', 'id * id']);
  await code.open('statements.grammar');
});

test('two trees stand side by side with their difference marked', async () => {
  await inPanel('#verdict').getByRole('button', { name: '1 conflict' }).click();
  const trees = inPanel('#problems svg.tree:visible');
  await counts(trees, 2);
  const [left, right] = [await trees.first().boundingBox(), await trees.last().boundingBox()];
  assert.ok(left.y === right.y && left.x + left.width <= right.x);
  assert.ok((await trees.first().locator('.marked').count()) > 0 && (await trees.first().locator('.fold').count()) > 0);
});

test('an open reason stays through an edit, and leads to the source', async () => {
  await code.view('sets');
  await inPanel('#sets tr[data-rule="Sum"] .member', { hasText: 'then' }).press('Enter');
  await counts(inPanel('#reason li'), 2);
  await inPanel('#reason li button').last().click();
  await shows(code.cursor, /Ln 2, Col 12/);
  await code.focusEditor();
  await code.moveTo(8, 9);
  await code.page.keyboard.type('text | ');
  await shows(inPanel('#sets tr.current'), /^Term[^]*text/);
  assert.ok(await isInView(inPanel('#card')));
  await counts(inPanel('#reason li:visible'), 2);
  await inPanel('#close-card').click();
});

test('the language is compared with the saved version, and with another file', async () => {
  await code.focusEditor();
  await code.pick('F1', '>Grammar: Compare Language', 'Compare Language');
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'The saved version' }).click();
  await shows(inPanel('#comparison'), /The languages differ[^]*Only this grammar has text[^]*Only this grammar accepts id = text[^]*Term → text/);
  await screenshot(code.page, 'panel-compare');
  await code.page.keyboard.press('Control+s');
  await shows(inPanel('#comparison-verdict'), /The languages are the same/);
  await code.pick('F1', '>Grammar: Compare Language', 'Compare Language');
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'homework.grammar' }).click();
  await shows(inPanel('#comparison'), /Only homework.grammar accepts id/);
});

test('a large grammar opens on the rule under the cursor, and a reason opens in view', async () => {
  await code.focusEditor();
  await code.open('large.grammar');
  const width = await inPanel('body').evaluate(() => window.innerWidth);
  assert.ok(Math.abs(width - 700) < 20, `the panel is ${width} wide`);
  for (const rule of [tallRule, followedRule]) {
    await code.moveTo(lineOf(rule), 2);
    await shows(inPanel('.shown .rule h2'), new RegExp(`^${rule}$`));
    const screens = await inPanel('body').evaluate((body) => body.scrollHeight / window.innerHeight);
    assert.ok(screens < 1.3, `${rule} takes ${screens} screens`);
    await screenshot(code.page, `panel-large-${rule}`);
  }
  const follow = inPanel('#rule dd').last();
  await counts(follow.locator('.member:visible'), 8);
  await follow.getByRole('button', { name: /all \d{3}/ }).click();
  await follow.locator('.member').nth(95).click();
  await shows(inPanel('#reason'), new RegExp(`is in FOLLOW\\(${followedRule}\\)`));
  assert.ok(await isInView(inPanel('#card')));
  await screenshot(code.page, 'panel-large-reason');

  // A step of the reason takes the cursor to another rule, and the panel stays with this one.
  await inPanel('#reason li button').first().click();
  await eventually(async () => assert.doesNotMatch(await code.cursor.textContent(), new RegExp(`Ln ${lineOf(followedRule)},`)));
  await inPanel('#reason li button').last().click();
  assert.equal(await inPanel('.rule h2').textContent(), followedRule);
  assert.ok(await isInView(inPanel('#card')));
  await inPanel('#close-card').click();
});

test('the lists of a large grammar go to the cursor, and come back as they were', async () => {
  await code.view('sets');
  await code.focusEditor();
  await code.moveTo(lineOf(tallRule), 2);
  await shows(inPanel('#sets tr.current th'), new RegExp(`^${tallRule}$`));
  await eventually(async () => assert.ok(await isInView(inPanel('#sets tr.current'))));
  const position = await scrolled();
  assert.ok(position > 0);

  // Hidden behind another tab, the page is unloaded.
  const tabs = code.page.locator('.tabs-container').last();
  await tabs.dblclick({ position: { x: 350, y: 15 } });
  await counts(code.page.locator('iframe.webview'), 0);
  await tabs.locator('.tab', { hasText: 'Analysis' }).click();
  await eventually(async () => assert.equal(await scrolled(), position));
  await inPanel('#filter').pressSequentially(followedRule);
  await shows(inPanel('#extent'), /^\d+ of \d{3} rules$/);
  await inPanel('#filter').fill('');
});

test('a large set in a hover opens in the panel', async () => {
  await code.focusEditor();
  await code.moveTo(lineOf(tallRule), large.split('\n')[lineOf(tallRule) - 1].indexOf(tallRule) + 2);
  await code.command('Show or Focus Hover');
  const hover = code.page.locator('.editor-instance .monaco-hover:visible');
  await shows(hover, /FIRST \(\d\d\)/);
  await screenshot(code.page, 'hover-large');
  await hover.locator('a', { hasText: /^\d+ more$/ }).first().click();
  await shows(inPanel('.shown .rule h2'), new RegExp(`^${tallRule}$`));
  await eventually(async () => assert.ok((await inPanel('#rule dd').first().locator('.member:visible').count()) >= 60));
});

test('no view is wider than the panel, in any theme', async () => {
  const themes = [['Light Modern', 'light'], ['Dark Modern', 'dark'], ['Default High Contrast', 'high-contrast']];
  // The server never learns the theme, so one is enough to see each view from its other build.
  for (const [theme, name] of BUILD === 'native' ? themes : themes.slice(0, 1)) {
    await code.configure({ 'workbench.colorTheme': theme });
    await inPanel(`body.vscode-${name}`).waitFor();
    for (const file of ['statements', 'large']) {
      await code.focusEditor();
      await code.open(`${file}.grammar`);
      await shows(inPanel('#verdict'), file === 'large' ? /EBNF/ : /This BNF/);
      for (const view of await inPanel('#tabs [data-view]').evaluateAll((tabs) => tabs.map((tab) => tab.dataset.view))) {
        await code.view(view);
        if (view === 'trial') await inPanel('.example').last().click();
        await eventually(async () => assert.notEqual(await inPanel(view === 'rounds' ? '#round-detail' : `#${view}`).textContent(), ''));
        assert.ok(await inPanel('html').evaluate((page) => page.scrollWidth <= page.clientWidth), `${view} of ${file}`);
        await screenshot(code.page.locator('iframe.webview'), `view-${name}-${file}-${view}`);
      }
    }
  }
});

test('an LR conflict leads to its state, and another method shows it gone', async () => {
  await code.focusEditor();
  await code.open('lr.grammar');
  await shows(inPanel('#verdict'), /1 shift\/reduce conflict in SLR\(1\)/);
  await shows(inPanel('.lr td.conflict'), /s6 r5/);
  await inPanel('.lr td.conflict').click();
  await shows(inPanel('#reason'), /State 2[^]*Conflict on =: shift 6 or reduce 5/);
  await screenshot(code.page, 'panel-lr-table');
  await inPanel('#reason').getByRole('button', { name: 'shift 6' }).click();
  await shows(inPanel('.state.current h3'), /State 6/);
  await inPanel('#automaton [data-method="lr1"]').click();
  await counts(inPanel('svg.automaton .box'), 14);
  await screenshot(code.page, 'panel-automaton');
  await code.view('classes');
  await shows(inPanel('.classes td:nth-child(2)'), /no[^]*no[^]*no[^]*yes[^]*yes/);
  await code.view('trial');
  await inPanel('#sentence').fill('* id = id');
  await shows(inPanel('#moves'), /shift-reduce parser[^]*reduce S → L = R[^]*accept/);
  await screenshot(code.page, 'panel-lr-trace');
});

test('real text of several lines is tried on an ANTLR grammar', async () => {
  await code.focusEditor();
  await code.open('Statements.g4');
  await code.page.getByRole('button', { name: 'This File' }).click();
  await shows(code.status, /^ANTLR · not LL\(1\), which ANTLR allows/);
  await counts(code.squiggles, 0);
  await shows(inPanel('#verdict'), /ANTLR grammar/);
  await code.view('trial');
  await inPanel('#sentence').fill('let a = 1;\nlet b = <i>;');
  await shows(inPanel('#trial'), /Rejected at token 9 \(line 2, column 9\)[^]*let b = <i>;/);
  await screenshot(code.page, 'panel-text-rejected');
  await inPanel('#sentence').fill('let total = /* twice */\n  2 * n;');
  await shows(inPanel('#trial svg.tree:visible'), /sum[^]*NUMBER ‹2›/);
  await inPanel('#compact').check();
  await counts(inPanel('#trial svg.tree:visible text', { hasText: /^sum$/ }), 0);
  await screenshot(code.page, 'panel-text-accepted');
});

test('an ABNF file shows ranges, and its examples are real text', async () => {
  await code.focusEditor();
  await code.open('json.abnf');
  await code.page.getByRole('button', { name: 'This File' }).click();
  await shows(code.status, /^ABNF · LL\(1\)/);
  await shows(inPanel('#verdict'), /ABNF grammar/);
  await code.view('trial');
  await inPanel('#examples').getByRole('button', { name: 'true', exact: true }).click();
  await shows(inPanel('#trial'), /Accepted, with one tree/);
  await code.view('sets');
  await shows(inPanel('#sets tr[data-rule="number"]'), /%x3\d-39/);
  await screenshot(code.page, 'panel-abnf');
});
