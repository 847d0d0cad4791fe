// Small random Lezer grammars. About half have a conflict, and markers decide the verdict of many.
import { dice } from './tools.mjs';

const MARKERS = ['!p', '!q', '!r', '!p', '!q', '!c', '~g', '~g', '~h'];

export function randomGrammar(seed) {
  const roll = dice(seed);
  const pick = (choices) => choices[roll(choices.length)];
  const some = (least, most, make) => Array.from({ length: least + roll(most - least + 1) }, make);
  const names = [...'uvwx'].slice(0, 2 + roll(3)).map((name) => (roll(2) ? name : name.toUpperCase()));
  const token = () => `"${pick('abcdefg')}"`;
  const marker = () => (roll(4) ? '' : `${pick(MARKERS)} `);

  function element(depth) {
    const kind = roll(depth > 0 ? 20 : 17);
    if (kind < 11) return token();
    if (kind < 17) return pick(names);
    return [`(${choice(depth - 1)})`, `Node { ${choice(depth - 1)} }`, `list<${element(0)}>`][kind - 17];
  }
  const sequence = (depth) =>
    roll(14) ? some(1, 3, () => marker() + element(depth) + (roll(8) ? '' : pick('?*+'))).join(' ') + ` ${marker()}` : '""';
  const choice = (depth) => some(1, 2, () => sequence(depth)).join(' | ');
  const operator = (name) => ` | ${name} ${roll(6) ? pick(MARKERS) : ''} ${token()} ${roll(3) ? name : ''} ${marker()}`;
  const rule = (name) => `${name}${name >= 'a' && !roll(6) ? '[@inline]' : ''} { ${choice(1)}${roll(3) ? '' : operator(name)} }`;

  return [
    `@precedence { c @cut, ${[...'pqr'].map((name) => name + pick(['', ' @left', ' @left', ' @right'])).join(', ')} }`,
    `@top T { ${names[0]} }`,
    roll(6) ? '' : `@top Other { ${choice(0)} }`,
    roll(4) ? '' : pick(['@skip { " " }', '@skip { " " | "<" ("y" | "z"+) "y"? ">" }', '@skip { "<" "y"* "y"+ ">" }']),
    `list<item> { item (${marker()}"," item)* }`,
    ...names.map(rule),
  ].join('\n');
}
