// speed.mjs [FILE...]: in Chromium, the time until the playground is ready, and from an edit to its squiggles.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { example, openBrowser, root, shows } from '../../vscode/test/support/browser.mjs';
import { Playground } from './playground.mjs';

const median = (times) => times.sort((one, other) => one - other)[times.length >> 1].toFixed(0);

/** The grammar of the native benchmark. */
const generated = (rules) => execFileSync('python3', ['-B', '-c', `import speed; print(speed.grammar(${rules}), end="")`], { cwd: path.join(root, 'tests/bench'), encoding: 'utf8' });

/** Notes when the verdict and the analysis are first shown, and when each list of diagnostics is drawn. */
function observe() {
  if (window.top !== window) return;
  const check = () => {
    const verdict = document.querySelector('#page')?.contentDocument?.querySelector('#verdict')?.textContent;
    if (verdict && document.querySelector('.cm-lint-marker')) window.readyAt = performance.now();
    else requestAnimationFrame(check);
  };
  check();
  window.addEventListener('beforeinput', () => (window.editedAt = performance.now()), { capture: true });
  window.Worker = class extends Worker {
    set onmessage(handler) {
      super.onmessage = (event) => {
        handler(event);
        if (event.data.method === 'textDocument/publishDiagnostics') window.analysedAt = performance.now();
      };
    }
  };
}

const browser = await openBrowser();
try {
  const starts = [];
  for (let run = 0; run < 7; run++) {
    const web = await Playground.open(browser, { prepare: observe });
    starts.push(await (await web.page.waitForFunction(() => window.readyAt)).jsonValue());
    await web.close();
  }
  console.log(`ready: ${median(starts)} ms, slowest ${Math.max(...starts).toFixed(0)} ms`);

  const files = process.argv.slice(2).map((file) => [path.basename(file), fs.readFileSync(file)]);
  for (const [name, text] of [['example.grammar', example('statements.grammar')], ['1000.grammar', generated(1000)], ['10000.grammar', generated(10_000)], ...files]) {
    const web = await Playground.open(browser, { prepare: observe });
    await web.page.locator('#file').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
    await shows(web.page.locator('#drafts option:checked'), new RegExp(name));
    await web.page.locator('.cm-content').focus();
    await web.page.keyboard.press('Control+End');
    await web.page.keyboard.press('ArrowLeft');
    const times = [];
    for (let edit = 0; edit < 21; edit++) {
      await web.page.waitForTimeout(400);
      await web.page.keyboard.insertText(files.some(([file]) => file === name) ? ' ' : ` t${edit}`);
      times.push(await (await web.page.waitForFunction(() => window.analysedAt > window.editedAt && window.analysedAt - window.editedAt)).jsonValue());
    }
    console.log(`${name}: ${median(times)} ms, slowest ${Math.max(...times).toFixed(0)} ms`);
    await web.close();
  }
} finally {
  await browser.close();
}
