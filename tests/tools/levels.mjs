// Takes each precedence line out of yacc grammars, applies our first fix, and asks Bison whether the tables are as before.
//
//     node tests/tools/levels.mjs [--verbose] FILE...
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

import { Client, withEdit } from './client.mjs';

// A declaration goes on over the indented lines below it.
const LEVEL = /^[ \t]*%(?:left|right|nonassoc|precedence)\b(.*(?:\n[ \t]+[^\s%/].*)*)/gm;

/** Each state's actions, or `undefined` if Bison gives no report. States are named by their items, since numbers can change. */
function tablesOf(path) {
  const report = `${path}.output`;
  rmSync(report, { force: true });
  const options = ['-Wnone', '-Flr.default-reduction=accepting', '--report=state', `--report-file=${report}`, '-o', `${path}.c`];
  spawnSync('bison', [...options, path], { cwd: join(path, '..'), env: { ...process.env, LC_ALL: 'C' } });
  let states;
  try {
    states = readFileSync(report, 'utf8').split(/^State \d+\n/m).slice(1);
  } catch {
    return undefined;
  }
  const row = (state) => {
    const lines = state.split('\n').map((line) => line.trim().replace(/\s+/g, ' ').replace(/ state \d+$/, ''));
    return lines.filter(Boolean).sort().join('\n');
  };
  return states.map(row).sort().join('\n\n');
}

/** The text without each of its precedence lines in turn. The line becomes a `%token`, as it may be all that declares a name. */
function* removals(text) {
  const declarations = text.slice(0, text.search(/^%%/m));
  for (const { 0: line, 1: tokens, index } of declarations.matchAll(LEVEL)) {
    const isInComment = declarations.lastIndexOf('/*', index) > declarations.lastIndexOf('*/', index);
    // In `%token`, a string would become the alias of the name before it.
    const names = tokens.replace(/'(?:\\.|[^'])+'|\/\*.*?\*\/|("(?:\\.|[^"])*")/g, (all, string) => (string ? '' : all));
    const declaration = /[\w']/.test(names.replace(/\/\*.*?(\*\/|$)|\/\/.*|<\w+>/g, '')) ? `%token${names}` : names;
    if (!isInComment) yield [line.trim().replace(/\s+/g, ' '), text.slice(0, index) + declaration + text.slice(index + line.length)];
  }
}

/** The fixes on the first conflict that the whole file does not have. */
async function fixesFor(client, path, known) {
  const conflicts = (await client.diagnostics(path)).filter(({ code }) => /reduce-conflict$/.test(code));
  const conflict = conflicts.find(({ message }) => !known.has(message));
  const actions = conflict ? await client.actions(path, { start: conflict.range.start, end: conflict.range.start }) : [];
  return actions.filter(({ kind, title }) => kind === 'quickfix' && !title.startsWith('Expect'));
}

/** For each line that the tables depend on: whether the `first` fix gives them back, `another` one, or `none`. */
export async function measure(client, file) {
  const folder = mkdtempSync(join(tmpdir(), 'levels-'));
  const [path, results] = [join(folder, 'grammar.y'), []];
  // A stated number of conflicts could hide the new ones.
  const text = readFileSync(file, 'utf8').replace(/^%expect(-rr)?\s+\d+/gm, '');
  try {
    writeFileSync(path, text);
    const tables = tablesOf(path);
    if (!tables) return undefined;
    const known = new Set((await client.diagnostics(path)).map(({ message }) => message));
    for (const [line, without] of removals(text)) {
      writeFileSync(path, without);
      if (tablesOf(path) === tables) continue;
      const fixes = await fixesFor(client, path, known);
      let right = 0;
      while (right < fixes.length && (await withEdit(fixes[right].edit, () => tablesOf(path))) !== tables) right++;
      results.push({ line, title: fixes[0]?.title, outcome: right === fixes.length ? 'none' : right ? 'another' : 'first' });
    }
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function summary(results) {
  const times = (outcome) => results.filter((result) => result.outcome === outcome).length;
  return `${results.length} lines: the first fix is right for ${times('first')}, and another for ${times('another')}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [client, all] = [await Client.start(), []];
  for (const file of process.argv.slice(2).filter((argument) => argument !== '--verbose')) {
    const results = await measure(client, file);
    console.log(`${file}: ${results ? summary(results) : 'Bison does not build it'}`);
    all.push(...(results ?? []));
    const shown = process.argv.includes('--verbose') ? (results ?? []).filter(({ outcome }) => outcome !== 'first') : [];
    for (const { line, title, outcome } of shown) console.log(`  ${outcome}: ${line}\n    ${title ?? 'no fix'}`);
  }
  console.log(`In all, ${summary(all)}`);
  client.stop();
}
