// panel-speed.mjs [FILE]: in real VS Code, the time from a key in the panel's filter to the repainted list.
import fs from 'node:fs';
import { shows } from './support/browser.mjs';
import { largeGrammar } from './support/large-grammar.mjs';
import { VsCode } from './support/vscode.mjs';

const code = new VsCode();
try {
  await code.start({ 'large.grammar': process.argv[2] ? fs.readFileSync(process.argv[2], 'utf8') : largeGrammar() }, { width: 1450, height: 820 });
  await shows(code.status, /·/);
  await code.command('Grammar: Show Analysis');
  for (const view of ['sets', 'table', 'diagrams']) {
    await code.view(view);
    await shows(code.panel.locator(`#${view}`), /\w/);
    const times = await code.panel.locator(`#${view}`).evaluate(async (list) => {
      const filter = document.getElementById('filter');
      const times = [];
      for (let key = 0; key < 20; key++) {
        const start = performance.now();
        const refilled = new Promise((resolve) => new MutationObserver(resolve).observe(list, { childList: true }));
        filter.value = key % 2 === 0 ? 'a' : '';
        filter.dispatchEvent(new Event('input'));
        await refilled;
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        times.push(performance.now() - start);
      }
      return times.sort((one, other) => one - other);
    });
    console.log(`${view}: median ${times[10].toFixed(0)} ms, slowest ${times[19].toFixed(0)} ms`);
  }
} finally {
  await code.close();
}
