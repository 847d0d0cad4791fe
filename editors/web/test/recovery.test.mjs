// A server that dies or is stuck is replaced. No grammar does either at will, so the tests break the worker from within.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { counts, eventually, openBrowser, screenshot, shows } from '../../vscode/test/support/browser.mjs';
import { Playground, linkTo, opener } from './playground.mjs';

const browser = await openBrowser();
after(() => browser.close());

/** The module's next message fails as a panic does: by an exception that unwinds it. */
const sabotage = (worker) =>
  worker.evaluate(() => {
    JSON.parse = () => {
      throw new WebAssembly.RuntimeError('unreachable');
    };
  });

const hang = (worker) =>
  worker.evaluate(() => {
    setTimeout(() => {
      for (;;);
    });
  });

async function append(web, text) {
  await web.page.locator('.cm-content').focus();
  await web.page.keyboard.press('Control+End');
  await web.page.keyboard.insertText(text);
}

test('an idle server is not taken for stuck', async () => {
  const web = await Playground.open(browser);
  const [first] = web.page.workers();
  await web.page.waitForTimeout(5000);
  await web.page.locator('#busy').waitFor({ state: 'hidden', timeout: 5000 });
  await append(web, 'Term -> later');
  await shows(web.analysis.locator('#sets'), /later/);
  assert.deepEqual(web.page.workers(), [first]);
  await web.close();
});

test('a dead server is replaced, and has all that was typed', async () => {
  const web = await Playground.open(browser, { url: linkTo(`# ${'long '.repeat(300)}\nS -> a`) });
  const [first] = web.page.workers();
  await sabotage(first);
  await append(web, ' | a b');
  await counts(web.squiggles, 1);
  assert.notEqual(web.page.workers().at(-1), first);
  await append(web, ' | Later');
  await shows(web.analysis.locator('#sets'), /Later/);
  await web.holds(/S -> a \| a b \| Later$/);
  await web.close();
});

test('a stuck server is replaced at the next edit', async () => {
  const web = await Playground.open(browser, { url: linkTo('S -> a') });
  await hang(web.page.workers()[0]);
  await web.page.locator('#busy').waitFor();
  await append(web, ' | a b');
  await counts(web.squiggles, 1);
  await web.page.locator('#busy').waitFor({ state: 'hidden' });
  await web.close();
});

test('a stuck server is replaced with no edit too, and the request that waited says so', async () => {
  const web = await Playground.open(browser, { url: linkTo('S -> a') });
  await hang(web.page.workers()[0]);
  await web.page.locator('#busy').waitFor();
  await web.button('Sets').click();
  await shows(web.notices, /was stopped before it had an answer/);
  await web.button('Sets').click();
  await shows(web.sheet, /FIRST a/);
  await web.close();
});

test('after two failures on one text no old result stands, and an edit starts again', async () => {
  const web = await Playground.open(browser, { url: linkTo('S -> a | a b') });
  await counts(web.squiggles, 1);
  await eventually(async () => {
    await Promise.allSettled(web.page.workers().map(sabotage));
    assert.match(await web.notices.textContent(), /failed twice/);
  });
  assert.equal(await web.status.textContent(), 'Not analysed');
  await counts(web.squiggles, 0);
  await screenshot(web.page, 'web-failed');
  await append(web, ' | Later');
  await shows(web.status, /1 conflict/);
  await shows(web.analysis.locator('#sets:visible'), /Later/);
  assert.doesNotMatch(await web.notices.textContent(), /failed/);
  await web.close();
});

test('a completion that comes after another grammar is shown is dropped', async (context) => {
  const web = await opener(browser)(context);
  await web.append('\nS -> Te');
  await web.page.keyboard.press('Escape');
  await web.page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      post.call(this, message);
      if (message.method === 'textDocument/completion') queueMicrotask(() => globalThis.document.getElementById('new').click());
    };
  });
  await web.page.keyboard.press('Control+Space');
  await eventually(async () => assert.doesNotMatch(await web.text(), /S -> Te/));
  await web.page.waitForTimeout(1000);
  assert.deepEqual([await web.page.locator('.cm-tooltip-autocomplete').count(), web.faults], [0, []]);
});
