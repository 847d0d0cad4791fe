// The real tools. Each takes the path of a grammar, and tells whether it builds, whether it warns, and what it said.
import { execFile, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

import jison from 'jison';

import { generatorsReport } from '../lezer/tools.mjs';

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const command = (program, warning) => (path) =>
  new Promise((resolve, reject) => {
    // Most builds ask Bison for a header, which it does not make for Java or D.
    const header = program === 'bison' && !/^%(language "(java|d)"|skeleton ".*(java|d)")/im.test(readFileSync(path, 'utf8')) ? ['-d'] : [];
    execFile(program, [...header, '-o', 'parser.c', path], { cwd: dirname(path), timeout: 60_000 }, (failure, output, said) => {
      if (failure?.code === 'ENOENT') reject(new Error(`${program} is not installed; see docs/accuracy.md.`));
      // Without its skeleton Bison writes no parser, and yet ends as if all were well.
      resolve({ builds: !failure && !/m4.*cannot open/.test(said), warns: warning.test(output + said), said: output + said });
    });
  });

function askJison(path) {
  let said = '';
  jison.print = (...words) => (said += words.join(' '));
  try {
    new jison.Generator(readFileSync(path, 'utf8'), { print: jison.print }).generate();
    return { builds: true, warns: said !== '', said };
  } catch (failure) {
    return { builds: false, warns: false, said: failure.message };
  }
}

// Java takes a second to start, so one process serves all grammars.
let antlr;

async function askAntlr(path) {
  if (!antlr) {
    const options = ['-XX:TieredStopAtLevel=1', '-cp', inProject('target/tools/antlr/lib/antlr4.jar')];
    const java = spawn('java', [...options, inProject('tests/tools/AntlrOracle.java')], { stdio: ['pipe', 'pipe', 'ignore'] });
    antlr = { java, lines: createInterface({ input: java.stdout })[Symbol.asyncIterator]() };
  }
  // The lexer has to be built first, for its list of tokens.
  const vocabulary = /tokenVocab\s*=\s*'?(\w+)/.exec(readFileSync(path, 'utf8'))?.[1];
  const lexers = [join(dirname(path), `${vocabulary}.g4`)].filter((lexer) => lexer !== path && existsSync(lexer));
  const options = ['-no-listener', '-encoding', 'UTF-8', '-o', join(dirname(path), 'out'), '-lib', dirname(path)];
  antlr.java.stdin.write(`${[...options, ...lexers, path].join('\t')}\n`);
  const { value, done } = await antlr.lines.next();
  if (done) throw new Error('ANTLR did not start; see docs/accuracy.md.');
  const said = value.split('\t');
  const warns = said.some((line) => line.startsWith('warning') && !lexers.some((lexer) => line.includes(lexer)));
  return { builds: !said.some((line) => line.startsWith('error')), warns, said: said.join('\n') };
}

export function stopOracles() {
  antlr?.java.kill();
  antlr = undefined;
}

export const ORACLES = {
  bison: command('bison', /warning:/),
  byacc: command('byacc', /: w -|conflict/),
  goyacc: command(inProject('target/tools/go/usr/bin/goyacc'), /conflicts|never reduced/),
  jison: askJison,
  lezer: (path) => generatorsReport(readFileSync(path, 'utf8')),
  antlr: askAntlr,
};
