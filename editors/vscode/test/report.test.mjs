// The page that `report` writes, in Chromium.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { binary, counts, eventually, example, openBrowser, screenshot, shows, temporaryFolder } from './support/browser.mjs';
import { largeGrammar } from './support/large-grammar.mjs';

const [browser, folder] = [await openBrowser(), temporaryFolder()];
after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

/** Opens the report of a grammar, noting every error and every request for anything but the page. */
async function openReport(grammar, ...flags) {
  const file = path.join(folder, 'report.html');
  execFileSync(binary, ['report', '-', '--output', file, ...flags], { input: grammar });
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 }, permissions: ['clipboard-read', 'clipboard-write'] });
  const faults = [];
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().endsWith('report.html') || faults.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, faults, view: (name) => page.locator(`#tabs [data-view="${name}"]`).click() };
}

test('terminals that look like markup are shown as text', async () => {
  const tokens = ['</script>', '<img src=x onerror=alert(1)>', '<!--', '&amp;', '"', "'"];
  const quoted = tokens.map((token) => (token === '"' ? `'"'` : `"${token}"`));
  const { page, faults } = await openReport(`S -> ${quoted.map((token) => `<a&b's> ${token}`).join(' | ')}\n<a&b's> -> "</svg>"\n`);
  const follow = page.locator('#sets tbody tr').nth(1).locator('.members').last().locator('.member');
  assert.deepEqual(await follow.allTextContents(), [tokens[0], `"${tokens[1]}"`, ...tokens.slice(2)]);
  assert.ok((await page.locator('#diagrams .terminal text').allTextContents()).some((text) => text.trim() === '</script>'));
  await follow.first().click();
  assert.match(await page.locator('.reason').textContent(), /a&b's can be followed by <\/script>/);
  await page.locator('#sets tbody tr').first().getByRole('button', { name: 'why not' }).last().click();
  await page.locator('#tokens .member', { hasText: '<img' }).click();
  assert.match(await page.locator('.reason').textContent(), /^<img src=x onerror=alert\(1\)> is not in FOLLOW\(S\)/);
  await page.keyboard.press('Escape');
  await page.locator('#sets tbody tr').nth(1).locator('th button').click();
  assert.match(await page.locator('#flow').textContent(), /<\/script>/);
  assert.equal(await page.locator('img').count(), 0);
  assert.equal(await page.locator('script').count(), 2);
  assert.deepEqual(faults, []);
});

test('the rounds, the filter and the links work offline', async () => {
  const { page, faults, view } = await openReport(example('expression.grammar'));
  await screenshot(page, 'report');
  await page.locator('#filter').fill('t');
  assert.equal(await page.locator('#sets tbody tr:visible').count(), 2);
  await page.locator('#filter').fill('');

  await view('rounds');
  await page.getByRole('button', { name: /^FIRST/ }).click();
  assert.match(await page.locator('#round-detail').textContent(), /FIRST, round 1[^]*id by F → id/);
  await page.locator('#round').press('End');
  assert.ok(await page.locator('#next-round').isDisabled());

  await view('diagrams');
  await page.locator('figure[data-rule="E"] .nonterminal').first().press('Enter');
  assert.equal(await page.locator('.rule h2:visible').textContent(), 'T');
  await page.locator('.rule .line').click();
  assert.match(await page.locator('.listing li:focus').textContent(), /^T /);
  assert.deepEqual(faults, []);
});

test('an empty cell has its reason, and a table can be copied, with no server to ask', async () => {
  const { page, faults } = await openReport(example('expression.grammar'));
  await page.locator('.ll1 tr[data-rule="F"] td.filled').first().focus();
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('Enter');
  assert.match(await page.locator('#reason').textContent(), /^\* cannot start F/);
  await page.locator('#sets').getByRole('button', { name: 'Copy as CSV' }).click();
  await page.locator('#toast', { hasText: 'Copied' }).waitFor();
  const printed = execFileSync(binary, ['sets', '-', '--format', 'csv'], { input: example('expression.grammar'), encoding: 'utf8' });
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), printed);
  assert.deepEqual(faults, []);
});

test('a plain copy has all of a folded set', async () => {
  const { page, view } = await openReport(largeGrammar());
  await view('sets');
  await page.locator('#sets tr[data-rule="Call"]').evaluate((row) => document.getSelection().selectAllChildren(row));
  await page.keyboard.press('Control+c');
  const [name, nullable, first] = (await page.evaluate(() => navigator.clipboard.readText())).split('\t');
  assert.deepEqual([name, nullable, first.split(' ').length], ['Call', 'no', 60]);
});

test('a member whose reason is not carried is never said to be absent', async () => {
  const { page } = await openReport(`S -> ${Array.from({ length: 600 }, (_, n) => `'t${n}x'`).join(' | ')}\n`);
  await page.locator('#rule dd').first().getByRole('button', { name: 'why not' }).click();
  await page.locator('#token').fill('t599x');
  await page.keyboard.press('Enter');
  assert.match(await page.locator('#reason').textContent(), /past the limits of the page/);
});

test('thousands of rules are not all drawn', async () => {
  const { page } = await openReport(Array.from({ length: 3000 }, (_, n) => `rule${n} -> x rule${n + 1} | y\n`).join('') + 'rule3000 -> y\n');
  assert.match(await page.locator('#extent').textContent(), /1000 of 3001 rules shown/);
  assert.equal(await page.locator('#diagrams figure').count(), 1000);
});

test('the LR views of every method work offline, and show markup as text', async () => {
  const { page, faults, view } = await openReport('%check lalr\nE -> E "<img>" E | "x"\n');
  assert.match(await page.locator('.lr td.conflict').textContent(), /s3 r1/);
  await page.locator('#actions [data-method="lr0"]').click();
  await page.locator('#actions-detail').getByRole('button', { name: 'Copy as CSV' }).click();
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^State,<img>,x,\$,E\r\n[^]*2,r2,r2,r2,/);
  await view('automaton');
  await page.locator('svg.automaton .clashing').click();
  assert.match(await page.locator('.state.current').textContent(), /State 4[^]*Conflict on <img>/);
  await screenshot(page, 'report-automaton');
  assert.equal(await page.locator('img').count(), 0);
  assert.deepEqual(faults, []);
});

test('a copy has only the rows that the filter leaves, and Back returns to the view before', async () => {
  const { page, view } = await openReport(example('statements.grammar'));
  await page.locator('#filter').fill('m');
  for (const table of ['#sets', '#table']) {
    for (const format of ['Markdown', 'CSV', 'LaTeX']) {
      await page.locator(table).getByRole('button', { name: `Copy as ${format}` }).first().click();
      await shows(page.locator('#toast'), new RegExp(format));
      const copied = await page.evaluate(() => navigator.clipboard.readText());
      // A wide table in LaTeX has a row in each of its bands of columns.
      assert.deepEqual([...new Set(copied.match(/(?<=^[^\w&\n]*(texttt\W)?)(Stmt|Else|Expr|Sum|Term)\b/gm))], ['Stmt', 'Sum', 'Term'], copied);
      assert.equal(/\\end\{tabular\}\}?\n$/.test(copied), format === 'LaTeX');
    }
  }
  await view('classes');
  await page.goBack();
  await page.locator('#sets').waitFor();
  await page.locator('#verdict').getByRole('button', { name: '1 conflict' }).click();
  await counts(page.locator('#problems .problem:visible'), 1);
});

test('a LaTeX table in several parts is copied as the command prints it, or without the parts that the filter empties', async () => {
  const grammar = largeGrammar();
  const { page } = await openReport(grammar);
  const copied = async () => {
    await page.evaluate(() => navigator.clipboard.writeText(''));
    await page.locator('#sets').getByRole('button', { name: 'Copy as LaTeX' }).first().click();
    return eventually(async () => (await page.evaluate(() => navigator.clipboard.readText())) || assert.fail());
  };
  await page.locator('#tabs [data-view="sets"]').click();
  assert.equal(await copied(), execFileSync(binary, ['sets', '-', '--format', 'latex'], { input: grammar, encoding: 'utf8' }));
  await page.locator('#filter').fill('Clause49');
  const filtered = await copied();
  assert.deepEqual(filtered.match(/^\\texttt\{\w+|%/gm), ['\\texttt{Clause49']);
  // Its FOLLOW is too long for one part, and no part is left with only its heading.
  for (const part of filtered.split('\\bigskip')) assert.match(part, /\\begin[^]*\n\\hline\n.*\\texttt[^]*\\end\{tabular\}\}\s*$/);
});

test('a report is packed, and its largest views too', async () => {
  const rules = Array.from({ length: 400 }, (_, n) => `R${n} -> token${n} R${(n + 1) % 400} Any | 'stop'`);
  const { page, faults, view } = await openReport(`${rules.join('\n')}\nAny -> ${Array.from({ length: 80 }, (_, n) => `k${n}`).join(' | ')}\n`);
  const html = fs.readFileSync(path.join(folder, 'report.html'), 'utf8');
  assert.ok(html.length < 4e6 && html.includes('so large that it is packed'), `${html.length} bytes`);
  await view('sets');
  await counts(page.locator('#sets tr[data-rule]'), 401);
  await page.locator('#sets tr[data-rule="R7"] td:last-child .member', { hasText: /^k0$/ }).click();
  await shows(page.locator('#reason'), /Any/);
  assert.deepEqual(faults, []);
});

test('the conflict that the verdict counts is in a report whose filter leaves out its rule', async () => {
  const { page } = await openReport(example('statements.grammar'), '--filter', 'Term');
  await page.locator('#verdict').getByRole('button', { name: '1 conflict' }).click();
  await shows(page.locator('#problems .problem:visible'), /Else/);
});

test('a large report has the states with conflicts, and a way on from each', async () => {
  const commands = Array.from({ length: 300 }, (_, n) => `C${n} -> k${n} a b c d e E${n}\nE${n} -> ${n % 30 ? 'x' : `E${n} + E${n} | x`}\n`);
  const { page, view } = await openReport(`S -> ${commands.map((_, n) => `C${n}`).join(' | ')}\n${commands.join('')}`);
  await view('automaton');
  const links = page.locator('#automaton-detail [data-states] [data-state]');
  await counts(links, 10);
  for (const number of await links.allTextContents()) {
    await links.getByText(number, { exact: true }).click();
    await shows(page.locator(`#automaton-detail [data-shown-state="${number}"]`), /Conflict/);
  }
  await page.getByRole('button', { name: 'Back to the first states' }).click();
  await page.locator('#automaton-detail .pager').waitFor();
});
