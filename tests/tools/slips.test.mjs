// Blind slips in published grammars, judged by the real tools. `install.sh` brings what is not from npm or apt.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test, { after } from 'node:test';

import { pathOf } from '../lezer/tools.mjs';
import { Client } from './client.mjs';
import { inProject, stopOracles } from './oracles.mjs';
import { Survey } from './survey.mjs';

const SCALE = Number(process.env.SCALE ?? 1);
const BISONS_EXAMPLES = '/usr/share/doc/bison/examples';

function under(folder, pattern) {
  return readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name)).sort().map((name) => join(folder, name));
}

// The numbers are of slips and renames in each file.
const SAMPLES = [
  ['bison', under(BISONS_EXAMPLES, /\.yy?$/), 16, 4],
  ['lezer', ['json', 'lezer', 'xml', 'html'].map(pathOf), 70, 15],
  ['antlr', under(inProject('target/tools/g4'), /\.g4$/), 32, 6],
  ['byacc', [inProject('examples/calculator.y')], 200, 10],
  ['goyacc', under(inProject('target/tools/go/usr/share'), /\.y$/), 120, 15],
  ['jison', under(inProject('tests/tools/node_modules'), /\.y$/), 40, 8],
];

const client = await Client.start();
after(() => {
  client.stop();
  stopOracles();
});

for (const [tool, files, slips, renames] of SAMPLES) {
  test(`slips, fixes and renames in grammars for ${tool}`, async (context) => {
    const survey = new Survey(client, tool, process.env.SEED ?? 1);
    for (const file of files) await survey.tryFile(file, { slips: slips * SCALE, renames: renames * SCALE });
    context.diagnostic(survey.summary());
    const { refused, built, warned, fixes, renames: renamed } = survey.counts;
    assert.ok(refused >= 10 && built >= 10 && fixes > 0 && renamed > 0, 'too little was tried');
    assert.deepEqual([...survey.wronged, ...survey.badEdits], []);
    assert.ok(survey.missed.length <= 0.03 * refused, survey.missed.join('\n'));
    assert.ok(survey.falseErrors.length < 0.005 * built, survey.falseErrors.join('\n'));
    assert.ok(survey.missedWarnings.length <= Math.ceil(0.1 * warned), survey.missedWarnings.join('\n'));
  });
}
