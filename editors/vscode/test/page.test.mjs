// The analysis page with the test as its editor, which can then choose when each answer arrives.
import { spawn } from 'node:child_process';
import { after, test } from 'node:test';
import rpc from 'vscode-jsonrpc/node.js';
import { binary, openBrowser, shows } from './support/browser.mjs';
import { largeGrammar } from './support/large-grammar.mjs';

const child = spawn(binary, { stdio: ['pipe', 'pipe', 'inherit'] });
const server = rpc.createMessageConnection(new rpc.StreamMessageReader(child.stdout), new rpc.StreamMessageWriter(child.stdin));
const browser = await openBrowser();
after(() => Promise.all([child.kill(), browser.close()]));
server.listen();

test('a cursor that moves while a file is first drawn is followed', async () => {
  const [uri, text] = ['untitled:large', largeGrammar()];
  await server.sendRequest('initialize', { capabilities: {} });
  await server.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId: 'grammar', version: 1, text } });
  const page = await browser.newPage();
  await page.evaluate(() => {
    const asked = (window.asked = []);
    window.acquireVsCodeApi = () => ({ getState() {}, setState() {}, postMessage: ({ view }) => asked.push(view) });
  });
  await page.setContent(await server.sendRequest('grammar/page', {}));
  const post = (data) => page.evaluate((data) => void window.dispatchEvent(new MessageEvent('message', { data })), data);
  async function answer() {
    const view = await page.evaluate(() => window.asked.shift());
    if (view) await post({ type: 'parts', parts: await server.sendRequest('grammar/pageParts', { uri, view }) });
  }

  await post({ type: 'cursor', line: 0, column: 0 });
  await answer();
  await post({ type: 'cursor', line: text.split('\n').findIndex((line) => line.startsWith('Call ')), column: 1 });
  for (let round = 0; round < 5; round++) await answer();
  await shows(page.locator('.shown .rule h2'), /^Call$/);
});
