// Real text, beside the parsers that the @lezer packages ship. PACKAGES=all tries the samples of every package.
import assert from 'node:assert/strict';
import test from 'node:test';
import { PACKAGES, dice, generate, parse, samplesOf } from './tools.mjs';

const WITHOUT_OUTSIDE_CODE = ['json', 'lezer', 'java'];

function accepts(parser, text) {
  try {
    parser.configure({ strict: true }).parse(text);
    return true;
  } catch {
    return false;
  }
}

for (const name of process.env.PACKAGES === 'all' ? PACKAGES : WITHOUT_OUTSIDE_CODE) {
  test(`${name}: a sure verdict is that of its parser, on its samples whole and with a character missing`, async (context) => {
    const { parser } = await import(`@lezer/${name}`);
    const roll = dice(1);
    const damaged = (text, at) => text.slice(0, at) + text.slice(at + 1);
    const texts = samplesOf(name).flatMap((text) => [text, damaged(text, roll(text.length + 1))]);
    const cases = texts.map((text) => ({ text, ours: parse(name, Object.keys(parser.topRules)[0], text), theirs: accepts(parser, text) }));
    const differing = cases.filter(({ ours, theirs }) => ours.accepted !== theirs);
    context.diagnostic(`${cases.length - differing.length} of ${cases.length} agree, and ${cases.filter(({ ours }) => ours.certain).length} are sure.`);
    assert.ok(!WITHOUT_OUTSIDE_CODE.includes(name) || cases.some(({ ours }) => ours.certain && ours.accepted));
    assert.deepEqual(differing.filter(({ ours }) => ours.certain).map(({ text, ours }) => [text, ours.error?.message]), []);
  });
}

test('the JSON that we generate uses every alternative, and is JSON', () => {
  const { texts, coverage } = generate('json');
  assert.deepEqual(coverage.unused, []);
  assert.ok(texts.length >= 20);
  texts.forEach((text) => JSON.parse(text));
});
