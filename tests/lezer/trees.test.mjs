// Verdicts and trees beside the parsers that the generator builds. GRAMMARS=a.grammar,b.grammar adds files of your own.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { runInNewContext } from 'node:vm';

import { buildParser } from '@lezer/generator';

import { randomLanguage } from './random-languages.mjs';
import { randomGrammar } from './random.mjs';
import { dice, pathOf, samplesOf } from './tools.mjs';
import { SCALE, SEED, Score, inFolder, textsOf } from './trees.mjs';

function parserOf(grammar) {
  try {
    const options = { warn() {}, externalPropSource: () => () => null, externalProp: () => ({ id: 1e3, deserialize: String }) };
    return buildParser(grammar, options).configure({ strict: true });
  } catch {
    return undefined;
  }
}

/** `undefined` where the parser does not end, as happens where a rule derives itself. */
function treeOf(parser, text) {
  try {
    return runInNewContext('parse()', { parse: () => parser.parse(text).toString() }, { timeout: 500 });
  } catch (failure) {
    return failure instanceof SyntaxError ? null : undefined;
  }
}

async function compare(score, title, path, parser, texts) {
  const ended = texts.map((text) => [text, treeOf(parser, text)]).filter(([, tree]) => tree !== undefined);
  await score.add(title, path, ended.map(([text]) => text), ended.map(([, tree]) => tree));
}

/** The texts that we generate have nothing to skip but spaces. */
const commented = (text, roll) => text.replaceAll(' ', () => [' ', ' ', ' ', ' ', '', '//a\n', '#[a b]', ' #(a) '][roll(8)]);

for (const [kind, make, count] of [['rules', randomGrammar, 60], ['languages', randomLanguage, 25]]) {
  test(`random ${kind} get the verdicts and the trees of their parsers`, (context) =>
    inFolder(async (save) => {
      const [score, roll] = [new Score(), dice(SEED)];
      for (let seed = SEED * 1e6; score.grammars < count * SCALE; seed++) {
        const parser = parserOf(make(seed));
        if (!parser) continue;
        const path = save('random.grammar', make(seed));
        const texts = await textsOf(path, 6, roll);
        const more = make === randomLanguage ? texts.slice(0, 4).map((text) => commented(text, roll)) : [];
        await compare(score, seed, path, parser, [...texts, ...more]);
      }
      score.judge(context, 0.99);
      assert.ok(score.chosen > score.texts / 50);
    }));
}

test('published grammars without outside tokenizers get the verdicts and the trees of their parsers', async (context) => {
  const [score, roll] = [new Score(), dice(SEED)];
  const packages = [['json', 20], ['lezer', 20], ['java', 3]].map(([name, count]) => [pathOf(name), count, samplesOf(name)]);
  for (const [path, count, samples] of [...packages, ...(process.env.GRAMMARS?.split(',') ?? []).map((path) => [path, 4, []])]) {
    const parser = parserOf(readFileSync(path, 'utf8'));
    if (parser) await compare(score, path, path, parser, [...samples.slice(0, count * SCALE), ...(await textsOf(path, count * SCALE, roll))]);
  }
  score.judge(context, 0.99);
  assert.ok(score.grammars >= packages.length);
});
