// The extension in real VS Code. The tests share one window, and each opens a file of its own.
import assert from 'node:assert/strict';
import { after, afterEach, before, test } from 'node:test';
import { counts, eventually, example, screenshot, shows } from './support/browser.mjs';
import { BUILD, VsCode } from './support/vscode.mjs';

const code = new VsCode();

before(async () => {
  await code.start({
    'statements.grammar': example('statements.grammar'),
    'marks.grammar': 'S -> A "|" | "x" A "*" | "y" A "<b>" | "z" A "](" | "v" A "`" | "w" A "%20"\nA -> "a"\n',
    'comparison.grammar': 'C -> id == num | id != num\n',
    'doubt.grammar': 'List -> item Rest\nRest -> , item Rest | @\n',
    'extract.grammar': 'Call -> id ( Arg , Arg )\nArg -> num\n',
    'other.ebnf': 'list = "x", { "x" };\n',
    'tails.grammar': "E -> T\nT -> id\n",
    'calculator.y': example('calculator.y'),
    'lezer.grammar': example('lezer.grammar'),
    'choices.grammar': 'S -> a b | a c\n',
    'sums.grammar': 'E -> E + id | id\n',
    'guide [1].md': '# Sums\n\nA sum has terms.\n\n```ebnf\nsum ::= term "+" sum | term\n```\n\nEach term is a word.\n\n```ebnf\nterm ::= "x" | "(" sum ")"\nspare ::= "y"\n```\n',
    'long.grammar': ['Top -> Item end | open Item end | R0', ...Array.from({ length: 298 }, (_, n) => `R${n} -> t${n} ${n < 297 ? `R${n + 1}` : ''}`), 'Item -> x'].toSpliced(150, 0, 'R148 -> far Item end').join('\n'),
    'brackets.bnf': 'S -> ( S ) S | ε\n',
  });
  await code.command('View: Toggle Primary Side Bar Visibility');
});
afterEach((context) => screenshot(code.page, `after-${context.name.split(' ').slice(0, 4).join('-')}`));
after(() => code.close());

test('a conflict is underlined, explained, and gone once edited away', async () => {
  await counts(code.squiggles, 1);
  await shows(code.status, /BNF · 1 conflict/);
  await code.status.click();
  await shows(code.cursor, /Ln 3, Col 9/);
  await shows(code.page.locator('.editor-instance .monaco-hover:visible'), /has two trees/);
  await screenshot(code.page, 'conflict');
  await code.moveTo(2, 31);
  await code.page.keyboard.type(' end');
  await counts(code.squiggles, 0);
  await shows(code.status, /BNF · LL\(1\)/);
});

test('the server is the one that fits', async () => {
  await code.logs({ native: /server is \/.*grammar-lsp\./s, wasm: /WebAssembly in Node/, worker: /WebAssembly in a worker/ }[BUILD]);
  await code.focusEditor();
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

test('in a file of 300 lines the list opens in sight, wherever the cursor is', async () => {
  // A list that opens during a smooth scroll ends it midway.
  await code.configure({ 'editor.smoothScrolling': true, 'workbench.reduceMotion': 'off' });
  await code.open('long.grammar');
  for (const [cursor, scrolled, hovered] of [[1, 151, 'far Item'], [301, 1, 'Top -> Item'], [1, 301, 'Item']]) {
    await code.moveTo(cursor, 1);
    await code.scrollTo(scrolled);
    await code.page.waitForTimeout(500);
    const hover = await code.hover(hovered, 'FOLLOW');
    await hover.locator('a', { hasText: /^end$/ }).click();
    const matches = code.page.locator('.peekview-widget .referenceMatch');
    await counts(matches, 3);
    await code.page.waitForTimeout(1000);
    await screenshot(code.page, `peek-${scrolled}`);
    const editor = await code.page.locator('.editor-instance').boundingBox();
    for (const match of await matches.all()) {
      const box = await match.boundingBox();
      assert.ok(box && box.y > editor.y && box.y + box.height < editor.y + editor.height, `at line ${scrolled}: ${JSON.stringify(box)}`);
    }
    await shows(code.cursor, new RegExp(`Ln ${scrolled},`));
    await code.page.keyboard.press('Escape');
  }
  await code.configure({});
  await code.open('statements.grammar');
});

test('the explanation of FOLLOW leads to each production, and Escape leads back', async () => {
  const step = code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'can be followed by ‘then’' });
  // VS Code can drop a chosen action while the cursor settles.
  const explain = () =>
    eventually(async () => {
      await code.showActions('Explain FOLLOW(Sum)');
      await code.page.keyboard.press('Enter');
      await step.waitFor({ timeout: 8000 });
    });
  await code.moveTo(7, 1);
  await explain();
  assert.doesNotMatch(await code.page.locator('.quick-input-list').textContent(), /`/);
  await shows(code.cursor, /Ln 6/);
  await screenshot(code.page, 'explain');
  await code.page.keyboard.press('Escape');
  await shows(code.cursor, /Ln 7, Col 1$/);
  await explain();
  await step.click();
  await shows(code.cursor, /Ln 2, Col 12/);
});

test('extracting a rule ends in renaming it', async () => {
  await code.open('extract.grammar');
  await code.moveTo(1, 14);
  for (let selected = 0; selected < 'Arg , Arg'.length; selected++) await code.page.keyboard.press('Shift+ArrowRight');
  await code.page.keyboard.press('Control+Shift+R');
  await code.page.locator('.action-widget .monaco-list-row', { hasText: 'Extract the selection' }).waitFor();
  await code.page.keyboard.press('Enter');
  await code.page.locator('.rename-box input:focus').fill('Args');
  await code.page.keyboard.press('Enter');
  await shows(code.lines, /Call -> id \( Args \)[^]*Args -> Arg , Arg/);
});

test('typing a prime closes the list of completions', async () => {
  const list = code.page.locator('.suggest-widget.visible');
  await code.open('tails.grammar');
  await code.moveTo(1, 7);
  await code.page.keyboard.type(' E');
  await counts(list, 1);
  await code.page.keyboard.type("'");
  await counts(list, 0);
  await code.page.keyboard.press('Control+Space');
  await shows(list, /^No suggestions/);
  await code.page.keyboard.press('Escape');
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
  const offer = code.page.locator('.notification-toast');
  await code.open('brackets.bnf');
  await counts(code.status, 0);
  await shows(offer, /for .bnf and .ebnf files/);
  await screenshot(code.page, 'offer');
  await offer.getByRole('button', { name: 'This File' }).click();
  await shows(code.status, /^BNF · LL\(1\)/);
  await code.status.click();
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'EBNF' }).click();
  await shows(code.lines, /%notation ebnf/);
  await shows(code.status, /^EBNF/);

  await code.open('other.ebnf');
  await counts(code.status, 0);
  assert.equal(await offer.count(), 0, 'the offer is made only once');
  await code.contextMenu('Read This File as a Grammar');
  await shows(code.status, /^EBNF · LL\(1\)/);
});

test('a yacc file shows the conflicts of Bison, and quick fixes make them go', async () => {
  const hover = code.page.locator('.editor-instance .monaco-hover:visible');
  await code.open('calculator.y');
  await code.page.locator('.notification-toast', { hasText: "Bison's conflicts" }).getByRole('button', { name: 'This File' }).click();
  await shows(code.status, /^Yacc · 6 shift\/reduce conflicts in LALR\(1\)/);
  await counts(code.squiggles, 2);
  await code.status.click();
  await shows(hover, /can reduce[^]*or shift[^]*has two trees/);
  await screenshot(code.page, 'lr-conflict');
  await code.moveTo(13, 14);
  await code.showActions("%left '*'");
  await screenshot(code.page, 'lr-quick-fix');
  await code.page.keyboard.press('Enter');
  await counts(code.squiggles, 1);
  await code.moveTo(8, 14);
  await code.showActions('Shift `ELSE`: add `%precedence THEN`');
  await code.page.keyboard.press('Enter');
  await counts(code.squiggles, 0);
  await shows(code.status, /^Yacc · LALR\(1\) with precedence/);
  await code.moveTo(5, 3);
  await code.command('Show or Focus Hover');
  await shows(hover, /settles 5 conflicts/);
  await screenshot(code.page, 'lr-precedence');
});

test('a Lezer file shows the conflicts of its generator, and markers make them go', async () => {
  await code.open('lezer.grammar');
  await shows(code.status, /^Lezer · .*conflicts in LR\(1\)/);
  await code.moveTo(13, 12);
  await code.showActions('Add `!sum`, to read `a + (b * c)`');
  await screenshot(code.page, 'lezer-quick-fix');
  await code.page.keyboard.press('Enter');
  await shows(code.lines, /expression !sum "\+" expression/);
  await code.moveTo(7, 10);
  await code.showActions('Shift `else`');
  await code.page.keyboard.press('Enter');
  await shows(code.lines, /\(!if kw<"else">/);
  await shows(code.status, /^Lezer · LR\(1\) with markers/);
  await counts(code.squiggles, 0);
  await code.moveTo(12, 27);
  await code.command('Show or Focus Hover');
  await shows(code.page.locator('.editor-instance .monaco-hover:visible'), /times @left[^]*the parser reduces/);
  await screenshot(code.page, 'lezer-marker');
});

test('the status bar changes the method, and left recursion is then no error', async () => {
  await code.open('sums.grammar');
  await shows(code.status, /1 left recursion/);
  await code.page.locator('[id="grammar-lsp.grammar-lsp.method"]', { hasText: 'LL(1)' }).click();
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'SLR(1)' }).click();
  await shows(code.lines, /%check slr/);
  await shows(code.status, /^BNF · SLR\(1\)/);
  await counts(code.squiggles, 0);
});

test('the status bar changes the notation, though a click on the verdict goes to a conflict', async () => {
  await code.open('choices.grammar');
  await shows(code.status, /^BNF · 1 conflict/);
  await code.page.locator('[id="grammar-lsp.grammar-lsp.notation"]', { hasText: 'Read as: BNF' }).click();
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'Compact' }).click();
  await shows(code.lines, /%notation compact/);
  await shows(code.status, /^Compact/);
});

test('a document stays Markdown, and its blocks get squiggles, hovers and jumps until that is stopped', async () => {
  await code.open('guide [1].md');
  await code.command('Grammar: Read This File as a Grammar');
  await shows(code.status, /3 rules in 2 blocks · EBNF · no ambiguity found/);
  await shows(code.page.locator('.statusbar'), /Markdown/);
  await counts(code.squiggles, 1);
  await code.moveTo(6, 10);
  await code.command('Show or Focus Hover');
  const hover = code.page.locator('.editor-instance .monaco-hover:visible', { hasText: 'FOLLOW' });
  await hover.waitFor();
  await screenshot(code.page, 'document');
  await hover.locator('a', { hasText: /^\($/ }).click();
  await shows(code.cursor, /Ln 12, Col 16/);
  await code.moveTo(12, 27);
  await code.page.keyboard.type(' spare');
  await counts(code.squiggles, 0);
  await code.page.keyboard.press('Control+z');
  await counts(code.squiggles, 1);
  await code.command('Grammar: Stop Reading This Document');
  await counts(code.squiggles, 0);
  await counts(code.status.filter({ visible: true }), 0);
});

test('settings apply at once, and a missing server says what to do', async () => {
  await code.open('statements.grammar');
  await code.configure({ 'grammar.codeLens': true, 'grammar.endMarker': 'EOF' });
  await shows(code.page.locator('.codelens-decoration'), /FOLLOW \{ .*EOF \}/);
  await code.configure({ 'grammar.server.path': '/no/such/server' }, 'Workspace');
  await shows(code.page.locator('.notification-list-item-message'), /grammar.server.path names no program/);
  await code.configure({}, 'Workspace');
  await code.command('Notifications: Clear All Notifications');
});

test('the walkthrough starts a grammar and shows its analysis', async () => {
  await code.command('Welcome: Open Walkthrough');
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'Get Started with Grammars' }).click();
  const tour = code.page.locator('.gettingStartedSlideDetails');
  await eventually(async () => assert.ok(await tour.locator('.getting-started-media img').evaluate((image) => image.naturalWidth > 0)));
  await screenshot(code.page, 'walkthrough');
  await tour.getByRole('button', { name: 'New Grammar', exact: true }).click();
  await shows(code.lines, /List +-> \[ Items \]/);
  await shows(code.status, /^BNF · LL\(1\)\s*$/);
  await counts(code.squiggles, 0);
  await tour.getByText('Understand a conflict').click();
  await tour.getByRole('button', { name: 'Open a Grammar to Repair', exact: true }).click();
  await shows(code.status, /2 left recursions/);
  await tour.getByText('Ask why').click();
  await tour.getByRole('button', { name: 'Show Analysis', exact: true }).click();
  await shows(code.panel.locator('#verdict'), /2 left recursions/);
  await screenshot(code.page, 'walkthrough-done');
});
