// Removes one marker at a time from the grammars of the @lezer packages, and compares the verdicts. It takes minutes.
import { PACKAGES, check, dice, generatorsVerdict, grammarOf, ourVerdict } from './tools.mjs';

const SAMPLE = Number(process.argv[2] ?? 60);

// Strings, comments and sets of characters are matched so that what they hold is passed over.
const LEXEME = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\/|[!$]\[(?:\\.|[^\]\\])*\]|([!~][A-Za-z_]\w*)/g;

const markers = PACKAGES.flatMap((name) => [...grammarOf(name).matchAll(LEXEME)].filter((match) => match[1]).map((match) => ({ name, match })));
const roll = dice(1);
const tally = { conflict: 0, clean: 0, refused: 0, differing: 0 };
for (let left = SAMPLE; left > 0 && markers.length > 0; left--) {
  const [{ name, match }] = markers.splice(roll(markers.length), 1);
  const before = match.input.slice(0, match.index);
  const text = before + match.input.slice(match.index + match[0].length);
  const [theirs, ours] = [generatorsVerdict(text), ourVerdict(check([text])[0])];
  tally[theirs]++;
  tally.differing += Number((theirs === 'conflict') !== (ours === 'conflict'));
  console.log(`${name}:${before.split('\n').length} without ${match[0]}: the generator says ${theirs}, and we say ${ours}`);
}
console.log(tally);
process.exitCode = Number(tally.differing > 0);
