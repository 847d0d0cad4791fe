// The tools' side of `cases`, whose README has the format.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test, { after } from 'node:test';

import { Client } from './client.mjs';
import { ORACLES, inProject, stopOracles } from './oracles.mjs';
import { Survey } from './survey.mjs';

const [client, folder] = [await Client.start(), mkdtempSync(join(tmpdir(), 'cases-'))];
after(() => {
  client.stop();
  stopOracles();
  rmSync(folder, { recursive: true });
});

for (const tool of Object.keys(ORACLES)) {
  test(`${tool} does with each case what the case says, and with each fix what we say`, async () => {
    const lines = readFileSync(inProject(`tests/tools/cases/${tool}.txt`), 'utf8').split('\n').filter((line) => /^\w/.test(line));
    const [survey, path, wrong] = [new Survey(client, tool, 1), join(folder, { lezer: 'G.grammar', antlr: 'G.g4' }[tool] ?? 'G.y'), []];
    for (const line of lines) {
      const [, verdict, text] = /^(\w+)[^:]*: (.*)/.exec(line);
      writeFileSync(path, `${text.replaceAll('⏎', '\n').replace(/[‹›]/g, '')}\n`);
      const { builds, warns, said } = await ORACLES[tool](path);
      if (builds === (verdict === 'error') || (verdict === 'warning' && !warns)) wrong.push(`${line}\n${said}`);
      await survey.tryWhole(path, line, true);
    }
    assert.ok(lines.length > 0 && survey.counts.fixes > 0);
    assert.deepEqual([...wrong, ...survey.badEdits], []);
  });
}
