// The page that `report` writes, in Chromium. It uses the server that packaging put in dist/.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { extension, openBrowser, root, screenshot, temporaryFolder } from './support/browser.mjs';

const [browser, folder] = [await openBrowser(), temporaryFolder()];
after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

/** Opens the report of a grammar, noting every error and every request for anything but the page. */
async function openReport(grammar) {
  const file = path.join(folder, 'report.html');
  execFileSync(path.join(extension, 'dist/grammar-lsp'), ['report', '-', '--output', file], { input: grammar });
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
  const faults = [];
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().endsWith('report.html') || faults.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, faults };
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
  await page.locator('#flow-rule').selectOption("a&b's");
  assert.match(await page.locator('#flow').textContent(), /<\/script>/);
  assert.equal(await page.locator('img').count(), 0);
  assert.equal(await page.locator('script').count(), 2);
  assert.deepEqual(faults, []);
});

test('the rounds, the filter and the links work offline', async () => {
  const { page, faults } = await openReport(fs.readFileSync(path.join(root, 'examples/expression.grammar')));
  const visibleFirstOfE = () => page.locator('#sets tr[data-rule="E"] .members').first().locator('.member:visible').count();
  assert.equal(await visibleFirstOfE(), 2);
  await page.locator('#round').fill('3');
  assert.match(await page.locator('#round-detail').textContent(), /FIRST, round 1[^]*F gains id/);
  assert.equal(await visibleFirstOfE(), 0);
  await screenshot(page, 'report');
  await page.locator('#round').press('End');
  assert.equal(await visibleFirstOfE(), 2);

  await page.locator('figure[data-rule="E"] .nonterminal').first().press('Enter');
  assert.equal(await page.locator('figure:focus').getAttribute('data-rule'), 'T');
  await page.locator('#sets tr[data-rule="F"] th button').click();
  assert.match(await page.locator('.listing li:focus').textContent(), /^F /);
  await page.locator('#filter').fill('t');
  assert.equal(await page.locator('#sets tbody tr:visible').count(), 2);
  assert.deepEqual(faults, []);
});

test('thousands of rules are not all drawn', async () => {
  const { page } = await openReport(Array.from({ length: 3000 }, (_, n) => `rule${n} -> x rule${n + 1} | y\n`).join('') + 'rule3000 -> y\n');
  assert.match(await page.locator('#extent').textContent(), /1000 of 3001 rules shown/);
  assert.equal(await page.locator('#diagrams figure').count(), 1000);
});
