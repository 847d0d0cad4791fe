// Verdicts and trees beside the parsers of Bison and ANTLR. SHOW=5 prints some of those that differ.
import assert from 'node:assert/strict';
import test, { after } from 'node:test';

import { dice } from '../lezer/tools.mjs';
import { SCALE, SEED, Score, inFolder, textsOf } from '../lezer/trees.mjs';
import { inProject } from './oracles.mjs';
import { AntlrParsers, bisonsTrees, randomAntlr, randomYacc } from './parsers.mjs';

const antlr = new AntlrParsers();
after(() => antlr.stop());

test('random yacc grammars with precedence get the verdicts and the trees of the parsers that Bison generates', (context) =>
  inFolder(async (save) => {
    const [score, roll] = [new Score(), dice(SEED)];
    for (let seed = SEED * 1e6; score.grammars < 40 * SCALE; seed++) {
      const path = save('random.y', randomYacc(seed));
      const texts = await textsOf(path, 8, roll, ['--max-length', '14']);
      const trees = bisonsTrees(path, texts);
      if (trees) await score.add(seed, path, texts, trees);
    }
    score.judge(context, 0.99);
    assert.deepEqual(score.wrong, []);
    assert.ok(score.chosen > score.texts / 10);
  }));

test('random ANTLR grammars get the verdicts and the trees of its interpreter', (context) =>
  inFolder(async (save) => {
    const [score, roll] = [new Score(), dice(SEED)];
    for (let seed = SEED * 1e6; score.grammars < 50 * SCALE; seed++) {
      const path = save(`G${seed}.g4`, randomAntlr(seed, `G${seed}`));
      if (!(await antlr.trees(path, 's', ['']))) continue;
      const texts = await textsOf(path, 6, roll, ['--start', 's', '--max-length', '14']);
      const trees = await antlr.trees(path, 's', texts);
      if (trees) await score.add(seed, path, texts, trees, '--start', 's');
    }
    score.judge(context, 0.99);
    assert.ok(score.chosen > score.texts / 10);
  }));

test('published ANTLR grammars get the verdicts and the trees of its interpreter', async (context) => {
  const [score, roll] = [new Score(), dice(SEED)];
  for (const [name, start] of [['FHIRPath', 'entireExpression'], ['CommonRegex', 'parse']]) {
    const path = inProject(`target/tools/g4/${name}.g4`);
    const texts = await textsOf(path, 40 * SCALE, roll, ['--start', start]);
    await score.add(name, path, texts, await antlr.trees(path, start, texts), '--start', start);
  }
  score.judge(context, 0.99);
});
