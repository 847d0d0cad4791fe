// The real parsers of Bison and ANTLR, and random grammars for them. A tree is written as ANTLR's `toStringTree` does it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';

import { dice } from '../lezer/tools.mjs';
import { inProject } from './oracles.mjs';

function chance(seed) {
  const roll = dice(seed);
  const some = (least, most, make) => Array.from({ length: least + roll(most - least + 1) }, make);
  return { roll, some, pick: (choices) => choices[roll(choices.length)] };
}

const C_PROLOGUE = String.raw`%{
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
int yylex(void);
static void yyerror(const char *message) { (void) message; }
static char *tree;
static const char *next;
#define NODE(result, ...) (asprintf(&result, __VA_ARGS__), tree = result)
%}
%define api.value.type {char *}
`;

const C_EPILOGUE = String.raw`%%
int yylex(void) {
  while (*next == ' ') next++;
  asprintf(&yylval, "%c", *next);
  return *next ? *next++ : 0;
}
int main(int count, char **texts) {
  for (int index = 1; index < count; index++) {
    next = texts[index];
    puts(yyparse() ? "rejected" : tree);
  }
}
`;

/** Operators and other productions, with most tokens on some level. Its actions build the tree. */
export function randomYacc(seed) {
  const { roll, some, pick } = chance(seed);
  const [rules, operators] = [[...'efg'].slice(0, 1 + roll(3)), [...'+-*<?!'].map((operator) => `'${operator}'`)];
  const isGeneralised = roll(6) === 0;
  const levels = some(1, 4, () => [pick(['%left', '%left', '%right', '%nonassoc', '%precedence'])]);
  [...operators, "'a'", 'P'].filter((token) => token === 'P' || roll(5)).forEach((token) => pick(levels).push(token));
  const symbol = () => pick([pick(rules), pick(operators), `'${pick('abc')}'`]);
  const body = (rule) =>
    pick([
      [rule, pick(operators), pick([rule, rule, pick(rules)])],
      [rule, pick(operators), rule],
      [pick(operators), rule],
      [pick(rules), pick(operators)],
      some(isGeneralised ? 2 : 0, 4, symbol),
    ]);
  const alternative = (rule, symbols) => {
    const parts = symbols.flatMap((part, index) => (index > 0 && !roll(25) ? ['{}', part] : [part]));
    const values = parts.flatMap((part, index) => (part === '{}' ? [] : [`, $${index + 1}`]));
    const format = values.length ? `(${rule}${' %s'.repeat(values.length)})` : rule;
    const marks = (roll(6) ? '' : ` %prec ${pick(['P', ...operators])}`) + (isGeneralised && roll(4) ? ` %dprec ${1 + roll(4)}` : '');
    return `${parts.join(' ') || '%empty'}${marks} { NODE($$, "${format}"${values.join('')}); }`;
  };
  const rule = (name) => `${name}: ${[[`'${pick('abc')}'`], ...some(1, 4, () => body(name))].map((symbols) => alternative(name, symbols)).join('\n | ')};`;
  const options = (isGeneralised ? '%glr-parser\n' : '') + pick(['', '', '', '%define lr.type ielr\n', '%define lr.type canonical-lr\n']);
  const lines = levels.filter((level) => level.length > 1).map((level) => `${level.join(' ')}\n`);
  return `${C_PROLOGUE}${options}${lines.join('')}%%\n${rules.map(rule).join('\n')}\n${C_EPILOGUE}`;
}

/** `undefined` if Bison refuses the file, or its parser does not end. */
export function bisonsTrees(path, texts) {
  if (spawnSync('bison', ['-o', `${path}.c`, path]).status !== 0) return undefined;
  execFileSync('cc', ['-w', '-o', `${path}.out`, `${path}.c`]);
  const { status, stdout } = spawnSync(`${path}.out`, texts, { encoding: 'utf8', timeout: 1000 });
  return status === 0 ? stdout.split('\n').slice(0, -1).map((line) => (line === 'rejected' ? null : line)) : undefined;
}

/** Left recursion of each kind, options and loops of both sorts, wildcards, and now and then a start without `EOF`. */
export function randomAntlr(seed, name) {
  const { roll, some, pick } = chance(seed);
  const rules = [...'efg'].slice(0, 1 + roll(3));
  const [operator, letter] = [() => `'${pick('+-*<?!')}'`, () => pick(["'a'", "'b'", 'C'])];
  const element = (depth) => {
    const atoms = [letter, letter, operator, () => pick(rules), () => pick(rules), () => pick([letter(), '.', `~${letter()}`])];
    const group = () => `(${some(1, 2, () => sequence(depth - 1)).join(' | ')})`;
    return pick(depth > 0 ? [...atoms, group, group] : atoms)() + (roll(3) ? '' : pick(['?', '?', '*', '+', '??', '*?', '+?']));
  };
  const sequence = (depth) => some(1, 3, () => element(depth)).join(' ');
  const alternative = (rule) =>
    pick([
      `${roll(3) ? '' : '<assoc=right> '}${rule} ${operator()} ${rule}`,
      `${rule} ${operator()} ${pick([rule, `${rule} ${operator()} ${rule}`, sequence(1), ''])}`,
      `${operator()} ${rule}`,
      `${letter()} ${sequence(1)}`,
      sequence(1),
    ]);
  const rule = (head) => {
    const alternatives = some(1, 4, () => alternative(head));
    alternatives.splice(roll(alternatives.length + 1), 0, letter());
    return `${head}: ${alternatives.join(' | ')};`;
  };
  const start = `s: ${pick(['e', 'e', 'e+', `${pick(rules)} e?`])}${roll(5) ? ' EOF' : ''};`;
  return `grammar ${name};\n${start}\n${rules.map(rule).join('\n')}\nC: [c-d];\nSPACE: ' ' -> skip;\n`;
}

/** Java takes a second to start, so one process serves all grammars. */
export class AntlrParsers {
  constructor() {
    const options = ['-Xss64m', '-cp', inProject('target/tools/antlr/lib/antlr4.jar'), inProject('tests/tools/AntlrTrees.java')];
    this.java = spawn('java', options, { stdio: ['pipe', 'pipe', 'ignore'] });
    this.lines = createInterface({ input: this.java.stdout })[Symbol.asyncIterator]();
  }

  /** `undefined` if ANTLR refuses the file. */
  async trees(path, start, texts) {
    const trees = [];
    for (const text of texts) {
      this.java.stdin.write(`${path}\t${start}\t${Buffer.from(text).toString('base64')}\n`);
      const { value, done } = await this.lines.next();
      if (done) throw new Error('ANTLR did not start; see docs/accuracy.md.');
      if (value === 'refused') return undefined;
      trees.push(value === 'rejected' ? null : Buffer.from(value.slice('tree '.length), 'base64').toString());
    }
    return trees;
  }

  stop() {
    this.java.kill();
  }
}
