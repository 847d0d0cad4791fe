// Makes slips in real grammars, applies our fixes and renames, and holds each of our verdicts against the tool's.
//
// node tests/tools/survey.mjs TOOL SLIPS RENAMES FILE…   prints every disagreement. SEED=2 makes other slips.
import { copyFileSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

import { dice } from '../lezer/tools.mjs';
import { Client, isError, withEdit } from './client.mjs';
import { ORACLES, stopOracles } from './oracles.mjs';
import { placesOf, slip } from './slips.mjs';

/** Names that mean something to one of the tools or to its target language. */
const AWKWARD_NAMES = ['SKIP', 'HIDDEN', 'EOF', 'error', 'mode', 'options', '_', 'int', 'a-b', 'a.b', 'größe'];

export class Survey {
  counts = { files: 0, refused: 0, built: 0, unsure: 0, warned: 0, fixes: 0, renames: 0, refusedRenames: 0 };
  missed = [];
  falseErrors = [];
  missedWarnings = [];
  /** The files that build as they are, and get an error. */
  wronged = [];
  badEdits = [];

  constructor(client, tool, seed) {
    Object.assign(this, { client, tool, ask: ORACLES[tool], roll: dice(seed) });
  }

  /** Works on a copy, beside copies of the grammars that it may import. */
  async tryFile(source, { slips, renames, fixes = true }) {
    const folder = mkdtempSync(join(tmpdir(), 'slips-'));
    const names = readdirSync(dirname(source)).filter((name) => name.endsWith('.g4') && this.tool === 'antlr');
    for (const name of [basename(source), ...names]) copyFileSync(join(dirname(source), name), join(folder, name));
    const path = join(folder, basename(source));
    // A file in plain yacc has no mark of the tool that it is for.
    const pin = ['byacc', 'jison'].includes(this.tool) ? `/* %tool ${this.tool} */ ` : '';
    const text = readFileSync(source, 'utf8');
    try {
      writeFileSync(path, pin + text);
      if (!(await this.tryWhole(path, source, fixes))) return;
      for (let round = 0; round < renames; round++) await this.tryRename(path, source);
      for (let round = 0; round < slips; round++) {
        const made = slip(text, this.roll);
        writeFileSync(path, pin + made.text);
        await this.trySlip(path, `${source}, ${made.what}`, fixes);
      }
    } finally {
      rmSync(folder, { recursive: true, maxRetries: 5 });
    }
  }

  async verdicts(path) {
    const [ours, theirs] = await Promise.all([this.client.diagnostics(path), this.ask(path)]);
    const errors = ours.filter(isError);
    const said = `\n    we: ${errors[0]?.message ?? 'no error'}\n    it: ${theirs.said.trim().split('\n').slice(0, 3).join(' ') || 'builds'}`;
    return { ours, errors, theirs, said, agree: theirs.builds === (errors.length === 0) };
  }

  /** Says whether the file builds as it is. */
  async tryWhole(path, what, fixes) {
    const { ours, theirs, said, agree } = await this.verdicts(path);
    this.counts.files += Number(theirs.builds);
    this.counts.refused += Number(!theirs.builds);
    if (!agree) (theirs.builds ? this.wronged : this.missed).push(what + said);
    this.known = new Set(ours.map(({ message }) => message));
    this.warnsAlready = theirs.warns;
    if (fixes) for (const diagnostic of ours.slice(0, 3)) await this.tryFixes(path, what, diagnostic, theirs.builds);
    return theirs.builds;
  }

  async trySlip(path, what, fixes) {
    const { ours, errors, theirs, said, agree } = await this.verdicts(path);
    this.counts[theirs.builds ? 'built' : 'refused']++;
    // Jison runs the code of its lexer, and our verdict has to say that it has not checked that.
    if (!agree && this.tool === 'jison' && (await this.client.ask(path, 'grammar/status')).build?.builds === null) {
      this.counts[theirs.builds ? 'built' : 'refused']--;
      return this.counts.unsure++;
    }
    if (!agree) return (theirs.builds ? this.falseErrors : this.missed).push(what + said);
    if (theirs.builds && theirs.warns && !this.warnsAlready) {
      this.counts.warned++;
      if (!ours.some(({ severity }) => severity === 2)) this.missedWarnings.push(what + said);
    }
    const first = errors[0] ?? ours.find(({ message }) => !this.known.has(message));
    if (fixes && first) await this.tryFixes(path, what, first, theirs.builds);
  }

  /** After each fix the tool must do what we then say that it will, and a file that built must still build. */
  async tryFixes(path, what, diagnostic, built) {
    for (const { title, edit } of await this.client.actions(path, diagnostic.range)) {
      this.counts.fixes++;
      // This one says that the file is not for the tool at all.
      if (title.includes('%tool')) continue;
      const { theirs, said, agree } = await withEdit(edit, () => this.verdicts(path));
      if (!agree || (built && !theirs.builds)) this.badEdits.push(`${what}, then "${title}"${said}`);
    }
  }

  /** The new name is a fresh one, an awkward one, or another word of the file. */
  async tryRename(path, what) {
    const words = placesOf(/[A-Za-z_]\w*/g, readFileSync(path, 'utf8'));
    const pick = (list) => list[this.roll(list.length)];
    let { index, found } = pick(words);
    // Most words of a real file are code.
    for (let tries = 0; tries < 20 && !(await this.client.canRename(path, index)); tries++) ({ index, found } = pick(words));
    const name = pick([`${found}2`, `${found}_x`, found.toLowerCase(), pick(AWKWARD_NAMES), pick(words).found]);
    const edit = await this.client.rename(path, index, name);
    this.counts[edit ? 'renames' : 'refusedRenames']++;
    if (!edit?.changes) return;
    // A grammar that takes its tokens from this one must build too, and must not have to make any up.
    const users = readdirSync(dirname(path)).filter((file) => file.endsWith('.g4')).map((file) => join(dirname(path), file));
    for (const file of new Set([path, ...users.filter((user) => readFileSync(user, 'utf8').includes(basename(path, '.g4')))])) {
      const [before, after] = [await this.ask(file), await withEdit(edit, () => this.ask(file))];
      const madeUp = ({ said }) => said.split('implicit definition').length;
      if (before.builds && (!after.builds || madeUp(after) > madeUp(before))) this.badEdits.push(`${what}, ${found} renamed to ${name}: ${after.said}`);
    }
  }

  summary() {
    const { files, refused, built, unsure, warned, fixes, renames, refusedRenames } = this.counts;
    return (
      `${this.tool}: ${this.wronged.length} of ${files} files that build get an error. ` +
      `Errors for ${refused - this.missed.length} of ${refused} refused and ${this.falseErrors.length} of ${built} built slips, ` +
      (unsure > 0 ? `${unsure} more that we are unsure of, ` : '') +
      `warnings for ${warned - this.missedWarnings.length} of ${warned}. ` +
      `${this.badEdits.length} of ${fixes} fixes and ${renames} renames went wrong; ${refusedRenames} renames were refused.`
    );
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [tool, slips, renames, ...files] = process.argv.slice(2);
  const survey = new Survey(await Client.start(), tool, process.env.SEED ?? 1);
  for (const file of files) await survey.tryFile(file, { slips: Number(slips), renames: Number(renames), fixes: !process.env.NO_FIXES });
  for (const kind of ['wronged', 'missed', 'falseErrors', 'missedWarnings', 'badEdits']) {
    for (const line of survey[kind]) console.log(`${kind}: ${line}`);
  }
  console.log(survey.summary());
  survey.client.stop();
  stopOracles();
}
