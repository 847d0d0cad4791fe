import assert from 'node:assert/strict';
import test from 'node:test';
import { randomGrammar } from './random.mjs';
import { PACKAGES, check, generatorsVerdict, grammarOf, ourVerdict, withoutIdleMarkers } from './tools.mjs';

const SEEDS = Number(process.env.SEEDS ?? 1000);

test('the grammars of the @lezer packages have no fault, also without the markers that we fade', () => {
  const texts = PACKAGES.map(grammarOf);
  const found = check(texts);
  const bare = check(texts.map((text, number) => withoutIdleMarkers(text, found[number])));
  const faults = (diagnostics) => diagnostics.filter(({ severity }) => ['error', 'warning'].includes(severity));
  PACKAGES.forEach((name, number) => assert.deepEqual(faults([...found[number], ...bare[number]]), [], name));
});

test('on random grammars with markers, the verdict is that of the generator', (context) => {
  const texts = Array.from({ length: SEEDS }, (_, seed) => randomGrammar(seed));
  const all = check(texts).map((diagnostics, seed) => ({ text: texts[seed], diagnostics, theirs: generatorsVerdict(texts[seed]) }));
  const having = (...verdicts) => all.filter(({ theirs }) => verdicts.includes(theirs));
  const missed = having('refused').filter(({ diagnostics }) => !diagnostics.some(({ severity }) => severity === 'error'));
  assert.deepEqual(missed.map(({ text }) => text), [], 'the generator refuses it, and we give no error');
  // A crash is no verdict to compare with, so it must stay rare.
  context.diagnostic(`The generator crashes on ${having('crashed').length}.`);
  assert.ok(having('crashed').length <= 0.02 * SEEDS);
  const cases = having('clean', 'conflict');
  const clean = having('clean');
  const savedByMarkers = clean.filter(({ text }) => generatorsVerdict(text.replace(/[!~][a-z]/g, '')) === 'conflict');
  const differing = cases.filter(({ diagnostics, theirs }) => ourVerdict(diagnostics) !== theirs);
  const needed = clean.filter(({ text, diagnostics }) => generatorsVerdict(withoutIdleMarkers(text, diagnostics)) === 'conflict');
  context.diagnostic(
    `${differing.length} of ${cases.length} verdicts differ. ${clean.length} are clean, ${savedByMarkers.length} through their markers.`,
  );
  assert.ok(cases.length > 0.9 * SEEDS && clean.length < 0.7 * SEEDS && savedByMarkers.length > 0.05 * SEEDS);
  assert.ok(differing.length <= 0.02 * cases.length);
  // Behind a rule that derives nothing, the generator has items with no lookahead, which we do not follow.
  const unexcused = differing.filter(({ diagnostics }) => !diagnostics.some(({ code }) => code === 'unproductive-rule'));
  assert.deepEqual(unexcused.map(({ text, theirs }) => `${theirs}: ${text}`), []);
  assert.deepEqual(needed.map(({ text }) => text), [], 'a faded marker is needed');
});
