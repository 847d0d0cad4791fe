// The native and the WebAssembly server of the package must answer alike. MORE_GRAMMARS names another folder to try.
import assert from 'node:assert/strict';
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import rpc from 'vscode-jsonrpc/node.js';
import { binary, extension, root, temporaryFolder } from './support/browser.mjs';

const native = spawn(binary, { stdio: ['pipe', 'pipe', 'inherit'] });
const wasm = fork(path.join(extension, 'dist/process.js'), { execArgv: [] });
const servers = [
  rpc.createMessageConnection(new rpc.StreamMessageReader(native.stdout), new rpc.StreamMessageWriter(native.stdin)),
  rpc.createMessageConnection(new rpc.IPCMessageReader(wasm), new rpc.IPCMessageWriter(wasm)),
];
const folder = temporaryFolder();
after(() => {
  [native, wasm].forEach((child) => child.kill());
  fs.rmSync(folder, { recursive: true });
});
wasm.on('exit', () => servers[1].dispose());
servers.forEach((server) => server.listen());

const tell = (method, params) => Promise.all(servers.map((server) => server.sendNotification(method, params)));

/** Returns the answer that both give. */
async function ask(method, params, about = '') {
  const [expected, actual] = await Promise.all(servers.map((server) => server.sendRequest(method, params).catch(({ code, message }) => ({ code, message }))));
  assert.deepEqual(actual, expected, `${method} differs on ${about}`);
  return actual;
}

async function whileOpen(uri, text, work) {
  await tell('textDocument/didOpen', { textDocument: { uri, languageId: 'grammar', version: 1, text } });
  await work({ uri });
  await tell('textDocument/didClose', { textDocument: { uri } });
}

const codeAction = { codeActionLiteralSupport: {}, dataSupport: true, resolveSupport: { properties: ['edit'] } };
await ask('initialize', { capabilities: { textDocument: { diagnostic: { relatedInformation: true }, codeAction } } });

async function compareOn(file) {
  const { text } = await ask('grammar/decode', { base64: fs.readFileSync(file).toString('base64') }, file);
  await whileOpen(pathToFileURL(file).href, text, async (textDocument) => {
    const { slots } = await ask('grammar/pageParts', { ...textDocument, view: {} }, file);
    assert.ok(slots.sets.includes('FOLLOW') || !/nonterminals"\s*:\s*\[\s*\{/.test(answerOf(file)), `no sets were compared on ${file}`);
    await ask('grammar/status', textDocument, file);
    await ask('textDocument/formatting', { textDocument, options: { tabSize: 2, insertSpaces: true } }, file);
    const { items } = await ask('textDocument/diagnostic', { textDocument }, file);
    for (const { range } of items.slice(0, 2)) {
      await ask('textDocument/hover', { textDocument, position: range.start }, file);
      const actions = await ask('textDocument/codeAction', { textDocument, range, context: { diagnostics: [] } }, file);
      for (const action of actions) await ask('codeAction/resolve', action, file);
    }
  });
}

const answerOf = (file) => (fs.existsSync(`${file}.json`) ? fs.readFileSync(`${file}.json`, 'utf8') : '');

function grammarsUnder(top) {
  const names = fs.readdirSync(top, { recursive: true }).filter((name) => /\.(grammar|y|g4|abnf)$/.test(name));
  return names.sort().map((name) => path.join(top, name));
}

test('every case and example has the same sets, tables, diagnostics and repairs', async () => {
  const files = ['tests/cases', 'examples', process.env.MORE_GRAMMARS].filter(Boolean).flatMap((top) => grammarsUnder(path.resolve(root, top)));
  assert.ok(files.length > 100);
  for (const file of files) await compareOn(file);
});

test('the deepest nesting fits the stack', async () => {
  fs.writeFileSync(path.join(folder, 'deep.grammar'), `s -> s "x" | ${'( "a" '.repeat(95)}"+"${' )?'.repeat(95)}`);
  await compareOn(path.join(folder, 'deep.grammar'));
});

test('sizes that would overflow 32 bits meet the same limits', async () => {
  const doubling = Array.from({ length: 200 }, (_, n) => `R${n} -> R${n + 1} R${n + 1}\n`).join('');
  const texts = { 'doubling.grammar': `S -> R0 C\nC -> c | c d\n${doubling}R200 -> a`, 'counts.abnf': 'a = 65536(65536"x") 4294967297"y"\n' };
  for (const [name, text] of Object.entries(texts)) {
    fs.writeFileSync(path.join(folder, name), text);
    await compareOn(path.join(folder, name));
  }
});

test('an ANTLR grammar finds its lexer on the disk', async () => {
  const lexer = path.join(folder, 'a b', 'Words.g4');
  fs.mkdirSync(path.dirname(lexer));
  fs.writeFileSync(lexer, 'lexer grammar Words;\nWORD : [a-z]+ ;\n');
  await whileOpen(pathToFileURL(path.join(folder, 'a b', 'P.g4')).href, 'parser grammar P;\noptions { tokenVocab = Words; }\ns : WORD ;\n', async (textDocument) => {
    const [definition] = await ask('textDocument/definition', { textDocument, position: { line: 2, character: 5 } });
    assert.equal(definition.uri, pathToFileURL(lexer).href);
  });
});

test('both end at exit, with 0 after shutdown', async () => {
  const ends = [native, wasm].map((child) => once(child, 'exit'));
  await ask('shutdown', {});
  await tell('exit', {});
  assert.deepEqual((await Promise.all(ends)).map(([status]) => status), [0, 0]);
});
