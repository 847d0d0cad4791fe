// Our trees beside those that antlr/grammars-v4 publishes, and beside ANTLR's interpreter on its other examples.
// Usage: node grammars-v4.mjs CHECKOUT [EXAMPLES_A_GRAMMAR]
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { Score } from '../lezer/trees.mjs';
import { AntlrParsers } from './parsers.mjs';

const MOST_BYTES = 100_000;
const [checkout, most = '10'] = process.argv.slice(2);
const read = (path) => readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
const under = (folder) => readdirSync(folder, { recursive: true }).sort().map((name) => join(folder, name));
const withoutText = (grammar) => grammar.replace(/\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\])*\]/g, ' ');

function isOneFileWithoutCode(path) {
  const bare = withoutText(read(path)).replace(/\b(options|tokens|channels)\s*\{[^}]*\}/g, (block) => (block.includes('superClass') ? '{' : ''));
  return !/\b(lexer|parser)\s+grammar\b|^\s*import\s|\{/m.test(bare);
}

/** As the repository's own tests find it: named in `desc.xml`, or else the first rule with `EOF`. */
function startOf(path) {
  const description = join(dirname(path), 'desc.xml');
  const named = existsSync(description) && /<entry-point>(\w+)/.exec(read(description))?.[1];
  return named || /(?:^|;|\})\s*([a-z]\w*)\s*:[^;]*\bEOF\b/.exec(withoutText(read(path)))?.[1];
}

const [published, interpreted, antlr] = [new Score(), new Score(), new AntlrParsers()];
for (const path of under(checkout).filter((path) => path.endsWith('.g4') && !path.includes('examples') && isOneFileWithoutCode(path))) {
  const [start, folder] = [startOf(path), join(dirname(path), 'examples')];
  if (!start || !existsSync(folder)) continue;
  const examples = under(folder).filter((file) => statSync(file).isFile() && !/\.(tree|errors)$/.test(file));
  const isForIt = readdirSync(dirname(path)).filter((name) => name.endsWith('.g4')).length === 1;
  const withTree = examples.filter((file) => isForIt && existsSync(`${file}.tree`));
  if (withTree.length) await published.add(path, path, withTree.map(read), withTree.map((file) => read(`${file}.tree`).replace(/\r?\n$/, '')), '--start', start);
  const texts = examples.filter((file) => statSync(file).size < MOST_BYTES).slice(0, Number(most)).map(read);
  const trees = await antlr.trees(path, start, texts);
  if (trees) await interpreted.add(path, path, texts, trees, '--start', start);
}
antlr.stop();
for (const [title, score] of [['Published trees', published], ["ANTLR's interpreter", interpreted]]) {
  console.log(`${title}: ${score}`);
  for (const { title: path, ours, theirs, said } of [...score.wrong, ...score.unsure]) {
    const from = Math.max(0, [...(ours ?? '')].findIndex((character, index) => character !== theirs?.[index]) - 40);
    console.log(`  ${path}\n    ours:   ${ours?.slice(from, from + 140) ?? `${ours} ${said}`}\n    theirs: ${theirs?.slice(from, from + 140)}`);
  }
}
