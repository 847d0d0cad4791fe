// The two judges of a Lezer grammar: the generator, and our `check`.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { GenError, buildParserFile } from '@lezer/generator';

export const BINARY = process.env.GRAMMAR_LSP ?? fileURLToPath(new URL('../../target/debug/grammar-lsp', import.meta.url));

export const PACKAGES = 'cpp css go html java javascript json lezer php python rust sass xml yaml'.split(' ');

export const folderOf = (name) => fileURLToPath(new URL(`node_modules/@lezer/${name}`, import.meta.url));

export const pathOf = (name) => join(folderOf(name), 'src', `${name}.grammar`);

/** The texts of a package's own tests. A title with braces asks for a dialect or another start. */
export function samplesOf(name) {
  const folder = join(folderOf(name), 'test');
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.txt')) : [];
  const cases = files.flatMap((file) => [...readFileSync(join(folder, file), 'utf8').matchAll(/^# (.*)\n([^]*?)\n==+>/gm)]);
  return cases.filter(([, title]) => !title.includes('{')).map(([, , text]) => text.trim());
}

export const grammarOf = (name) => readFileSync(pathOf(name), 'utf8');

/** Whether the generator builds the grammar, whether it warns or breaks down, and what it says. */
export function generatorsReport(text) {
  const warnings = [];
  try {
    buildParserFile(text, { warn: (warning) => warnings.push(warning) });
    return { builds: true, warns: warnings.length > 0, said: warnings.join('\n') };
  } catch (error) {
    return { builds: false, crashes: !(error instanceof GenError), said: error.message };
  }
}

/** `conflict`, `clean`, `refused` for another of its own errors, or `crashed` where the generator itself breaks. */
export function generatorsVerdict(text) {
  const { builds, crashes, said } = generatorsReport(text);
  if (builds || crashes) return builds ? 'clean' : 'crashed';
  return /conflict between/.test(said) ? 'conflict' : 'refused';
}

/** The diagnostics of each text. */
export function check(texts) {
  const folder = mkdtempSync(join(tmpdir(), 'lezer-'));
  try {
    const paths = texts.map((text, number) => join(folder, `${String(number).padStart(6, '0')}.grammar`));
    paths.forEach((path, number) => writeFileSync(path, texts[number]));
    return run('check', folder, '--format', 'json').map((file) => file.diagnostics);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function run(...command) {
  const done = spawnSync(BINARY, command, { encoding: 'utf8', maxBuffer: 1 << 30 });
  if (done.error || done.status > 1 || !done.stdout) throw done.error ?? new Error(done.stderr);
  return JSON.parse(done.stdout);
}

/** What `parse` says of a real text, by the grammar of a package. */
export const parse = (name, top, text) => run('parse', pathOf(name), '--start', top, '--text', `--input=${text}`, '--format', 'json');

export const generate = (name) => run('generate', pathOf(name), '--text', '--random', '--format', 'json');

export const ourVerdict = (diagnostics) => (diagnostics.some(({ code }) => code.endsWith('-reduce-conflict')) ? 'conflict' : 'clean');

/** The text without the markers that we fade. */
export function withoutIdleMarkers(text, diagnostics) {
  const lines = text.split('\n').map((line) => [...line]);
  for (const { code, line, column, endColumn } of diagnostics) {
    if (code === 'unused-precedence') lines[line - 1].fill(' ', column - 1, endColumn - 1);
  }
  return lines.map((line) => line.join('')).join('\n');
}

/** A function that gives whole numbers below its argument, the same ones for the same seed. */
export function dice(seed) {
  let state = BigInt(seed);
  return (sides) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 33n) % sides;
  };
}
