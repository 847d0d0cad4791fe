// What the trees of all three tools are compared with: our `parse`, on texts that we generate and then damage.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { BINARY } from './tools.mjs';

export const SEED = Number(process.env.SEED ?? 1);
export const SCALE = Number(process.env.SCALE ?? 1);

function run(command, input = '') {
  return new Promise((resolve, reject) => {
    const child = execFile(BINARY, [...command, '--format', 'json'], { maxBuffer: 1 << 30 }, (failure, output, said) => {
      if (failure && failure.code !== 1) reject(new Error(`${command.join(' ')}: ${said}`));
      else resolve(output ? JSON.parse(output) : { said });
    });
    child.stdin.on('error', () => {}).end(input);
  });
}

export const parseText = (path, text, ...flags) => run(['parse', path, '--text', '--file', '-', ...flags], text);

/** Up to `count` texts of the rules, and each again with one piece lost, doubled, or taken from another place. */
export async function textsOf(path, count, roll, flags = []) {
  const { texts = [] } = await run(['generate', path, '--text', '--seed', String(roll(1e6)), '--count', String(count), ...flags]);
  const pieces = (text) => text.match(roll(2) ? /[^]/gu : /\w+|[^]/gu) ?? [];
  const damaged = (text) => {
    const [own, others] = [pieces(text), pieces(texts[roll(texts.length)])];
    const [at, kind] = [roll(own.length + 1), roll(4)];
    own.splice(at, kind < 2 ? 1 : 0, ...[[], [others[roll(others.length || 1)]], [own[at]], [others[roll(others.length || 1)]]][kind]);
    return own.join('');
  };
  return [...new Set(texts.flatMap((text) => [text, damaged(text)]))];
}

export async function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'trees-'));
  const save = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  try {
    return await work(save, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Counts how often our `parser.printed` is the real parser's tree, or `null` where that rejects. */
export class Score {
  grammars = 0;
  texts = 0;
  accepted = 0;
  /** The parser chose among several trees, or rejected a sentence of the rules. */
  chosen = 0;
  wrong = [];
  /** We differ, and have said that we may. */
  unsure = [];
  /** The parser rejects a sentence of the rules, and we give no reason. */
  unexplained = [];

  async add(title, path, texts, trees, ...flags) {
    this.grammars += 1;
    for (const [index, text] of texts.entries()) {
      const { accepted, ambiguous, parser, notes, said } = await parseText(path, text, ...flags);
      const [ours, theirs] = [parser?.printed, trees[index]];
      const isLost = accepted && ours === null;
      this.texts += 1;
      this.accepted += theirs !== null;
      this.chosen += isLost || ambiguous === true;
      if (ours !== theirs) (parser?.certain === false ? this.unsure : this.wrong).push({ title, text, ours, theirs, said: said ?? notes });
      else if (isLost && !parser.choices.length && !parser.notes.length && parser.error.message.startsWith('Expected')) this.unexplained.push({ title, text });
    }
  }

  /** Fails unless this share of the texts agree. */
  judge(context, share) {
    const { texts, accepted, wrong, unsure, unexplained } = this;
    context.diagnostic(this.toString());
    if (process.env.SHOW) console.log(...[wrong, unsure, unexplained].map((list) => list.slice(0, Number(process.env.SHOW))));
    assert.ok(wrong.length + unsure.length <= (1 - share) * texts, JSON.stringify([...wrong, ...unsure].slice(0, 3), null, 1));
    assert.ok(accepted > texts / 10);
  }

  toString() {
    const { grammars, texts, accepted, chosen, wrong, unsure, unexplained } = this;
    const right = `${texts - wrong.length - unsure.length} of ${texts} texts agree, on ${grammars} grammars`;
    return `${right}; ${accepted} are accepted, and the parser has a say in ${chosen}. ${unsure.length} differ with a doubt. ${unexplained.length} have no reason.`;
  }
}
