// Our cures for conflicts, judged by Bison and by the parsers that it makes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test, { after } from 'node:test';

import { Client, withEdit } from './client.mjs';
import { measure } from './levels.mjs';

const [client, folder] = [await Client.start(), mkdtempSync(join(tmpdir(), 'cures-'))];
after(() => {
  client.stop();
  rmSync(folder, { recursive: true });
});

const program = (declarations, rules) => `%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *message) { printf("%s", message); }
%}
%union { int n; double d; }
%token <n> DIGIT
${declarations}
%%
${rules}
%%
int yylex(void) { int c = getchar(); yylval.n = c - '0'; return c == EOF ? 0 : c >= '0' && c <= '9' ? DIGIT : c; }
int main(void) { yyparse(); return 0; }
`;

const CASES = [
  [
    'operators behind a rule',
    program(
      '%type <n> e op',
      `top: e { printf("%d", $1); };
e: e op e { $$ = $2 == 1 ? $1 - $3 : $1 * $3; } | DIGIT;
op: '-' { $$ = 1; } | '*' { $$ = 2; };`,
    ),
    { '9-2*3-1': '2', '2*3-4': '2' },
  ],
  [
    'an empty list that is reduced early',
    program(
      '%type <d> halves',
      `top: halves DIGIT '.' { printf("%g %d", 1 / $1, $2); } | DIGIT '!' { printf("%d!", $1); };
halves: %empty { $$ = 2; } | halves 'h' { $$ = $1 * 2; };`,
    ),
    { '7.': '0.5 7', 'hh7.': '0.125 7', '7!': '7!' },
  ],
  [
    'two rules that start alike',
    program(
      '%type <n> twice pair',
      `top: twice ',' 'a' { printf("%d", $1); } | pair ',' 'b' { printf("%d", $1); };
twice: DIGIT { $$ = $1 * 2; };
pair: DIGIT | DIGIT DIGIT { $$ = $1 + $2; };`,
    ),
    { '4,a': '8', '4,b': '4', '45,b': '9' },
  ],
];

for (const [name, text, outputs] of CASES) {
  test(`the first fix for ${name} gives a parser that computes the same`, async () => {
    const [path, source, parser] = ['grammar.y', 'parser.c', 'parser'].map((file) => join(folder, file));
    writeFileSync(path, text);
    const { range } = (await client.diagnostics(path)).find(({ code }) => code.endsWith('reduce-conflict'));
    const [{ edit }] = await client.actions(path, range);
    await withEdit(edit, () => execFileSync('bison', ['-Werror', '-o', source, path]));
    execFileSync('cc', ['-o', parser, source]);
    for (const [input, output] of Object.entries(outputs)) assert.equal(execFileSync(parser, { input, encoding: 'utf8' }), output);
  });
}

test("the first fix gives back each precedence line of Bison's calculator", async () => {
  const results = await measure(client, '/usr/share/doc/bison/examples/c/mfcalc/mfcalc.y');
  assert.deepEqual(results.map(({ outcome }) => outcome), Array(5).fill('first'));
});
